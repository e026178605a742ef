import { HttpClient } from '@angular/common/http';
import { inject } from '@angular/core';
import { Router } from '@angular/router';
import { signalStore, withComputed, withState } from '@ngrx/signals';
import { Dispatcher } from '@ngrx/signals/events';
import { withReset } from 'ngrx-snap';
import { trackCall, withCallState } from 'ngrx-snap/call-state';
import { withDevtools } from 'ngrx-snap/devtools';
import { noPayload, payload, withRedux } from 'ngrx-snap/redux';
import { SessionStorageProvider, withStorage } from 'ngrx-snap/storage';
import { catchError, EMPTY, exhaustMap, merge, takeUntil, tap } from 'rxjs';
import { totalOf } from '../cart/cart-line';
import { type Order, orderPlaced } from '../orders/order';
import { UserStore, userSwitched } from '../users/user-store';
import { withFlow } from './with-flow';

export const STEPS = ['Address', 'Delivery', 'Review'] as const;
export const DELIVERY_PRICES = { Standard: 0, Express: 6 };

export const CheckoutStore = signalStore(
  withState({
    returnUrl: '/',
    step: 0,
    address: { name: '', street: '', city: '' },
    delivery: 'Standard' as Order['delivery'],
  }),
  withFlow(),
  withComputed(({ lines, delivery }) => ({ total: () => totalOf(lines()) + DELIVERY_PRICES[delivery()] })),
  withStorage(({ flow }) => `checkout:${flow()}`, SessionStorageProvider),
  withCallState({ collection: 'order' }),
  withReset(),
  withRedux({
    actions: {
      public: {
        start: payload<{ returnUrl: string }>(),
        editAddress: payload<Partial<Order['address']>>(),
        chooseDelivery: payload<Order['delivery']>(),
        next: noPayload,
        back: noPayload,
        cancel: noPayload,
        place: noPayload,
      },
      private: { placed: payload<Order>() },
    },
    reducer(actions, on) {
      on(actions.start, (_, { returnUrl }) => ({ returnUrl }));
      on(actions.editAddress, (store, fields) => ({ address: { ...store.address(), ...fields } }));
      on(actions.chooseDelivery, (_, delivery) => ({ delivery }));
      on(actions.next, (store) => ({ step: Math.min(store.step() + 1, STEPS.length - 1) }));
      on(actions.back, (store) => ({ step: Math.max(store.step() - 1, 0) }));
    },
    effects(actions, create, store) {
      const [http, router, dispatcher] = [inject(HttpClient), inject(Router), inject(Dispatcher)];
      const { user } = inject(UserStore);
      const { flow, address, delivery, lines, total } = store;
      const send = () =>
        http.post<Order>('/api/orders', {
          user: user(),
          flow: flow(),
          address: address(),
          delivery: delivery(),
          lines: lines(),
          total: total(),
        });

      return {
        place$: create(actions.place).pipe(
          exhaustMap(() =>
            trackCall(store, send(), 'order').pipe(
              catchError(() => EMPTY), // orderError() has it.
              takeUntil(create(userSwitched)),
            ),
          ),
          tap((order) => actions.placed(order)),
        ),
        announce$: create(actions.placed).pipe(tap((order) => dispatcher.dispatch(orderPlaced(order)))),
        leave$: merge(create(actions.placed), create(actions.cancel)).pipe(
          tap(() => {
            store.clearStorage();
            router.navigateByUrl(store.returnUrl());
          }),
        ),
      };
    },
  }),
  withDevtools('checkout'),
);
