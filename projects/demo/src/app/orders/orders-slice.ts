import { HttpClient } from '@angular/common/http';
import { inject } from '@angular/core';
import { Actions, createEffect, ofType, ROOT_EFFECTS_INIT } from '@ngrx/effects';
import { createFeature, createReducer, on } from '@ngrx/store';
import { catchError, map, of, switchMap } from 'rxjs';
import { UserStore, userSwitched } from '../users/user-store';
import { type Order, orderPlaced, ordersActions } from './order';

const initialState = { orders: [] as Order[], failed: false };

/** A classic @ngrx/store slice, as an app that is moving to SignalStore would still have. */
export const ordersFeature = createFeature({
  name: 'orders',
  reducer: createReducer(
    initialState,
    on(ordersActions.loaded, (_, { orders }) => ({ orders, failed: false })),
    on(ordersActions.failed, (state) => ({ ...state, failed: true })),
    on(orderPlaced, (state, { payload }) => ({ ...state, orders: [payload, ...state.orders] })),
    on(userSwitched, () => initialState),
  ),
});

export const loadOrders = createEffect(
  (actions = inject(Actions), http = inject(HttpClient), { user } = inject(UserStore)) =>
    actions.pipe(
      ofType(ROOT_EFFECTS_INIT, userSwitched, ordersActions.retried),
      switchMap(() =>
        http.get<Order[]>('/api/orders', { params: { user: user(), _sort: 'id', _order: 'desc' } }).pipe(
          map((orders) => ordersActions.loaded({ orders })),
          catchError(() => of(ordersActions.failed())),
        ),
      ),
    ),
  { functional: true },
);
