import type { Signal } from '@angular/core';
import { patchState, signalStore, signalStoreFeature, type, withComputed, withState } from '@ngrx/signals';
import { event } from '@ngrx/signals/events';
import { createAction, props } from '@ngrx/store';
import { expectTypeOf } from 'expect-type';
import { setLoaded, withCallState } from 'ngrx-snap/call-state';
import { createEffects, createReducer, noPayload, payload, withRedux } from 'ngrx-snap/redux';
import type { Observable } from 'rxjs';

const renamed = event('renamed', type<string>());
const paid = createAction('paid', props<{ sum: number }>());

export const Books = signalStore(
  withState({ books: [] as string[], page: 1 }),
  withCallState(),
  withComputed(({ books }) => ({ count: () => books().length })),
  withRedux({
    actions: {
      public: { load: payload<{ query: string }>(), clear: noPayload, toggle: payload<boolean>() },
      private: { loaded: payload<string[]>(), found: payload<{ type: 'novel' }>() },
    },
    reducer(actions, on) {
      on(actions.loaded, (store, books) => {
        expectTypeOf(books).toEqualTypeOf<string[]>();
        expectTypeOf(store.count()).toEqualTypeOf<number>();
        patchState(store, { books });
      });
      on(actions.found, (_, found) => void expectTypeOf(found).toEqualTypeOf<{ type: 'novel' }>());
      on(renamed, (_, action) => void expectTypeOf(action.payload).toEqualTypeOf<string>());
      on(paid, (_, { sum }) => ({ page: sum }));
      on([actions.clear, renamed], () => [{ books: [] }, setLoaded(), ({ page }) => ({ page: page + 1 })]);
      // @ts-expect-error a misspelt slice
      on(actions.clear, () => ({ boks: [] }));
      // @ts-expect-error a wrong value
      on(actions.clear, () => ({ page: '1' }));
      // @ts-expect-error an action in place of its creator
      on(renamed('a'), () => ({}));
    },
    effects(actions, create, store) {
      expectTypeOf(create(actions.load)).toEqualTypeOf<Observable<{ query: string }>>();
      expectTypeOf(create([actions.toggle, actions.loaded])).toEqualTypeOf<Observable<boolean | string[]>>();
      expectTypeOf(store.page()).toEqualTypeOf<number>();
      return {};
    },
  }),
);

const books = new Books();
books.clear();
books.toggle(true);
// @ts-expect-error the payload is missing
books.load();
// @ts-expect-error there is no payload
books.clear(1);
expectTypeOf(books).not.toHaveProperty('found');

const actions = { init: noPayload, set: payload<{ value: boolean }>() };
export const reducer = createReducer<{ on: boolean }, typeof actions>((actions, on) => {
  on(actions.set, (state, { value }) => patchState(state, { on: value }));
  on(actions.init, (store) => ({ on: !store.on() }));
});
export const effects = createEffects(actions, (actions, create) => ({ init$: create(actions.init) }));
const needsUser = createEffects(actions, (_, __, _store: { user: Signal<string> }) => ({}));

export const Split = signalStore(withState({ on: false, more: 1 }), withRedux({ actions, reducer, effects }));
new Split().set({ value: true });
signalStore(withState({ user: '' }), withRedux({ actions, effects: needsUser }));
// @ts-expect-error the store lacks what the effects need
signalStore(withState({ on: false }), withRedux({ actions, effects: needsUser }));
// @ts-expect-error the store lacks the reducer's slice
signalStore(withState({ other: 1 }), withRedux({ actions, reducer }));

export const withSwitch = () => signalStoreFeature(withState({ on: false }), withRedux({ actions, reducer }));
new (signalStore(withSwitch()))().init();
new (signalStore(withRedux({ actions })))().init();
expectTypeOf(new (signalStore(withRedux({ actions: { private: actions } })))()).not.toHaveProperty('init');
signalStore(withState({ name: '' }), withRedux({ reducer: (_, on) => on(renamed, () => ({ name: '' })) }));
// @ts-expect-error `payload` is not called
withRedux({ actions: { load: payload } });
