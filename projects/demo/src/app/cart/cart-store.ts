import { signalStore, withComputed, withMethods } from '@ngrx/signals';
import { updateState, withReset } from 'ngrx-snap';
import { withDevtools } from 'ngrx-snap/devtools';
import { guarded, withFrozenState, withGuardedState } from 'ngrx-snap/guards';
import { withRedux } from 'ngrx-snap/redux';
import { withStorage } from 'ngrx-snap/storage';
import * as z from 'zod';
import type { Book } from '../books/book';
import { orderPlaced, ordersActions } from '../orders/order';
import { addLines, CartLine, totalOf, withinLimits } from './cart-line';
import { CartStorage } from './cart-storage';

export const CartStore = signalStore(
  { providedIn: 'root' },
  withGuardedState({ lines: guarded<CartLine[]>([], { guard: withinLimits }) }),
  withComputed(({ lines }) => ({
    count: () => lines().reduce((count, { quantity }) => count + quantity, 0),
    total: () => totalOf(lines()),
  })),
  withMethods((store) => ({
    add: (book: Book | CartLine) => updateState(store, 'add', addLines([{ ...book, quantity: 1 }])),
    removeOne: (line: CartLine) => updateState(store, 'remove one', addLines([{ ...line, quantity: 1 }], -1)),
    remove: (line: CartLine) => updateState(store, 'remove', addLines([line], -1)),
  })),
  withRedux({
    reducer(_, on) {
      on(ordersActions.orderAgain, (_, { lines }) => addLines(lines));
      on(orderPlaced, (store, { payload: { flow, lines } }) => {
        // The server has the order, so this is no step to undo.
        if (flow === 'cart') updateState(store, { label: 'ordered', origin: 'remote' }, addLines(lines, -1));
      });
    },
  }),
  withStorage('cart', CartStorage, {
    schema: z.object({ lines: z.array(CartLine) }),
    keepGuestChanges: true,
  }),
  withReset(),
  withFrozenState(),
  withDevtools('cart'),
);
