import type { Signal } from '@angular/core';
import { patchState, signalStore, withMethods, withState } from '@ngrx/signals';
import { createActionGroup, createFeatureSelector, createSelector, emptyProps, props } from '@ngrx/store';
import { expectTypeOf } from 'expect-type';
import { createReduxState, mapAction, reduxMethod, withActionMappers, withSelectors } from 'ngrx-snap/store';
import { map, pipe } from 'rxjs';

const selectUser = createSelector(createFeatureSelector<{ user: string }>('auth'), (auth) => auth.user);
const actions = createActionGroup({
  source: 'Books',
  events: {
    load: props<{ query: string }>(),
    loaded: props<{ books: string[] }>(),
    found: props<{ books: string[]; author: string }>(),
    clear: emptyProps(),
  },
});

export const BookStore = signalStore(
  withState({ books: [] as string[], filter: { query: '' } }),
  withSelectors({ user: selectUser, ready: (state: { ready: boolean }) => state.ready }),
  withMethods((store) => ({
    setBooks: ({ books }: { books: string[] }) => patchState(store, { books }),
    clear: () => patchState(store, { books: [] }),
  })),
  withMethods((store) => ({
    load: reduxMethod<{ query: string }, { books: string[] }>(map(({ query }) => ({ books: [query] }))),
    loadAndSet: reduxMethod<{ query: string }, { books: string[] }>(
      pipe(map(({ query }) => ({ books: [query] }))),
      store.setBooks,
    ),
  })),
);

export const { provideBookStore, injectBookStore } = createReduxState('book', BookStore, (store) => {
  // @ts-expect-error the action lacks what the method needs
  mapAction(actions.clear, store.setBooks);
  // @ts-expect-error the result does not fit the result action
  mapAction(actions.load, store.load, actions.found);
  // @ts-expect-error there is no action to map
  mapAction(store.clear);

  return withActionMappers(
    mapAction(actions.load, store.load, actions.loaded),
    mapAction(actions.load, store.loadAndSet),
    mapAction(actions.loaded, actions.found, store.setBooks),
    mapAction(actions.clear, store.clear),
    mapAction(actions.load, (action) => expectTypeOf(action.query).toEqualTypeOf<string>()),
  );
});

const books = injectBookStore();
provideBookStore(true);
expectTypeOf(books.user).toEqualTypeOf<Signal<string>>();
expectTypeOf(books.ready).toEqualTypeOf<Signal<boolean>>();
expectTypeOf(books.filter.query()).toEqualTypeOf<string>();
expectTypeOf(books).not.toHaveProperty('setBooks');
books.dispatch(actions.clear()).unsubscribe();
// @ts-expect-error not an action
books.dispatch({ query: '' });
// @ts-expect-error not a selector
withSelectors({ user: 'user' });
