// One store made of every feature, in any order, with the world around it.
import { inject, InjectionToken } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { patchState, signalStore, type, withState } from '@ngrx/signals';
import { event } from '@ngrx/signals/events';
import { withReset, withStatus, withTransient } from 'ngrx-snap';
import { asyncMutation, asyncProcess, withAsyncProcess } from 'ngrx-snap/async';
import { withCallState } from 'ngrx-snap/call-state';
import { withCrud } from 'ngrx-snap/crud';
import { withDevtools, withLogger, withStats } from 'ngrx-snap/devtools';
import { guarded, withFrozenState, withGuardedState } from 'ngrx-snap/guards';
import { withUndoRedo } from 'ngrx-snap/history';
import { withMirror } from 'ngrx-snap/mirror';
import { payload, withRedux } from 'ngrx-snap/redux';
import { LocalStorageProvider, withStorage, withTransferState } from 'ngrx-snap/storage';
import { fakeSource } from 'ngrx-snap/testing';
import { tap } from 'rxjs';
import { flushMicrotasks } from '../support/promises';

export type Book = { id: number; title: string };

export const books = (): Book[] => [1, 2, 3].map((id) => ({ id, title: `Book ${id}` }));
export const SOURCE = new InjectionToken('source', { factory: () => fakeSource(books()) });
export const API = new InjectionToken('api', {
  factory: () => ({ quote: jest.fn(async (amount: number) => amount * 2) }),
});
export const Session = signalStore(
  { providedIn: 'root', protectedState: false },
  withState({ user: 'guest' }),
);
export const renamed = event('[Session] renamed', type<string>());

/** The features that need no slice declared before them. */
export const features = {
  state: () => withState({ count: 0, note: '', tags: [] as string[], price: 0, hover: false }),
  transient: () => withTransient<any>('hover'),
  storage: () => withStorage('shop', LocalStorageProvider),
  callState: () => withCallState(),
  async: () =>
    withAsyncProcess((store: any, api = inject(API)) => ({
      quote: asyncProcess({
        run: (amount: number) => api.quote(amount),
        callState: true,
        onSuccess: (price) => patchState(store, { price }),
      }),
    })),
  crud: () => withCrud({ entity: type<Book>(), source: () => inject(SOURCE), name: 'books' }),
  redux: () =>
    withRedux({
      actions: {
        public: { tag: payload<string>(), ask: payload<number>() },
        private: { answered: payload<number>() },
      },
      reducer(actions, on) {
        on(actions.tag, (_, tag) => ({ tags }: any) => ({ tags: [...tags, tag] }));
        on(actions.answered, (_, price) => ({ price }));
        on(renamed, (_, action) => ({ note: action.payload }));
      },
      effects: (actions, create) => ({
        ask$: create(actions.ask).pipe(tap((amount) => actions.answered(amount * 3))),
      }),
    }),
  undo: () => withUndoRedo<any>({ collections: [''] }),
  reset: () => withReset(),
  devtools: () => withDevtools('shop'),
  frozen: () => withFrozenState(),
};

/** The rest, among them all that hold a timer or a listener. They follow `features.state`. */
export const moreFeatures = {
  guards: () => withGuardedState({ percent: guarded(50, { guard: (next) => Math.min(next, 100) }) }),
  mirror: () => withMirror(Session, ['user']),
  status: () => withStatus(),
  stats: () => withStats(),
  logger: () => withLogger('shop', { log: () => undefined }),
  transfer: () => withTransferState('shop'),
  live: () =>
    withAsyncProcess((store: any, api = inject(API)) => ({
      rate: asyncProcess({
        run: (count: number) => api.quote(count),
        params: () => store.count(),
        refreshEvery: 60_000,
        refreshOn: ['focus', 'reconnect', renamed],
      }),
      search: asyncProcess({ run: (text: string) => text, debounceTime: 300 }),
      save: asyncMutation({ run: (amount: number) => api.quote(amount) }),
    })),
};

export function shopOf(...parts: (() => unknown)[]) {
  return (signalStore as any)({ protectedState: false }, ...parts.map((part) => part())) as new () => any;
}

export const wholeShop = () => shopOf(...Object.values(features), ...Object.values(moreFeatures));

export const record = (state) => JSON.stringify({ snap: 1, version: 0, savedAt: Date.now(), state });
export const stored = () => JSON.parse(localStorage.getItem('shop') ?? '{}').state;

/** Runs effects, answers and the debounced save. Needs fake timers. */
export async function settle() {
  await flushMicrotasks();
  TestBed.tick();
  await jest.advanceTimersByTimeAsync(300);
}
