import { type } from '@ngrx/signals';
import { event } from '@ngrx/signals/events';
import { createActionGroup, emptyProps, props } from '@ngrx/store';
import type { CartLine } from '../cart/cart-line';

export interface Order {
  id: number;
  user: string;
  /** The checkout that made it: `cart`, or `book-7` for "Buy now". */
  flow: string;
  address: { name: string; street: string; city: string };
  delivery: 'Standard' | 'Express';
  lines: CartLine[];
  total: number;
}

/** A SignalStore event, which the bridge takes to the classic store. */
export const orderPlaced = event('[Checkout] order placed', type<Order>());

/** Classic actions, which the bridge takes to the SignalStores. */
export const ordersActions = createActionGroup({
  source: 'Orders',
  events: {
    loaded: props<{ orders: Order[] }>(),
    failed: emptyProps(),
    retried: emptyProps(),
    orderAgain: props<{ lines: CartLine[] }>(),
  },
});
