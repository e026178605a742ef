import { HttpClient } from '@angular/common/http';
import { inject } from '@angular/core';
import { signalStore, type, withState } from '@ngrx/signals';
import { withReset, withStatus, withTransient } from 'ngrx-snap';
import { asyncMutation, asyncProcess, withAsyncProcess } from 'ngrx-snap/async';
import { withCallState } from 'ngrx-snap/call-state';
import { restSource, withCrud } from 'ngrx-snap/crud';
import { withDevtools } from 'ngrx-snap/devtools';
import { guarded, withGuardedState } from 'ngrx-snap/guards';
import { withUndoRedo } from 'ngrx-snap/history';
import { withMirror } from 'ngrx-snap/mirror';
import { payload, withRedux } from 'ngrx-snap/redux';
import { LocalStorageProvider, withStorage } from 'ngrx-snap/storage';

export interface Book {
  id: number;
  title: string;
}

export const UserStore = signalStore({ providedIn: 'root' }, withState({ user: 'Reader' }));

export const ShopStore = signalStore(
  { providedIn: 'root' },
  withState({ cart: [] as number[], draft: '' }),
  withGuardedState({ discount: guarded(0, { guard: (next) => Math.min(next, 50) }) }),
  withTransient('draft'),
  withCallState(),
  withCrud({ entity: type<Book>(), source: () => restSource<Book>({ url: '/api/books' }) }),
  withAsyncProcess((store, http = inject(HttpClient)) => ({
    price: asyncProcess({
      run: (count: number) => http.get<number>('/api/price', { params: { count } }),
      params: () => store.cart().length,
    }),
    order: asyncMutation({ run: (cart: number[]) => http.post<void>('/api/orders', cart) }),
  })),
  withRedux({
    actions: { add: payload<{ id: number }>() },
    reducer(actions, on) {
      on(actions.add, (store, { id }) => ({ cart: [...store.cart(), id], discount: 80 }));
    },
  }),
  withMirror(UserStore, ['user']),
  withStorage('shop', LocalStorageProvider, { pick: ['cart'] }),
  withUndoRedo(),
  withReset(),
  withStatus(),
  withDevtools('shop'),
);
