import type { Routes } from '@angular/router';
import { CartPage } from './cart/cart-page';
import { CataloguePage } from './catalogue/catalogue-page';
import type { CheckoutPage } from './checkout/checkout-page';

export const routes: Routes = [
  { path: '', title: 'Snap Books', component: CataloguePage },
  { path: 'cart', title: 'Cart · Snap Books', component: CartPage },
  {
    path: 'books/:id',
    title: 'Book · Snap Books',
    loadComponent: async () => (await import('./books/book-page')).BookPage,
  },
  {
    path: 'checkout/:flow',
    title: 'Checkout · Snap Books',
    loadComponent: async () => (await import('./checkout/checkout-page')).CheckoutPage,
    // Leaving would end the store, and with it the wait for the server's answer.
    canDeactivate: [(page: CheckoutPage) => !page.checkout.orderLoading()],
  },
  {
    path: 'orders',
    title: 'Orders · Snap Books',
    loadComponent: async () => (await import('./orders/orders-page')).OrdersPage,
  },
  { path: '**', redirectTo: '' },
];
