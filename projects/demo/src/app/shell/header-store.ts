import { signalStore } from '@ngrx/signals';
import { withMirror } from 'ngrx-snap/mirror';
import { withSelectors } from 'ngrx-snap/store';
import { CartStore } from '../cart/cart-store';
import { ordersFeature } from '../orders/orders-slice';

/** What the header shows of the cart and of the classic store, without the means to change either. */
export const HeaderStore = signalStore(
  withMirror(CartStore, { cartCount: 'count', cartTotal: 'total', cartError: 'storageError' }),
  withSelectors({ orders: ordersFeature.selectOrders }),
);
