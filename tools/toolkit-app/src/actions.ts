import * as toolkit from '@angular-architects/ngrx-toolkit';
import {
  createReduxState,
  mapAction,
  reduxMethod,
  withActionMappers,
} from '@angular-architects/ngrx-toolkit/redux-connector';
import { patchState, signalStore, withMethods, withState } from '@ngrx/signals';
import { createAction, props } from '@ngrx/store';
import { map, tap } from 'rxjs';

export const CounterStore = signalStore(
  { providedIn: 'root' },
  withState({ count: 0 }),
  toolkit.withRedux({
    actions: { public: { ask: toolkit.noPayload }, private: { answer: toolkit.payload<{ by: number }>() } },
    reducer(actions, on) {
      on(actions.answer, (store, { by }) => patchState(store, ({ count }) => ({ count: count + by })));
    },
    effects: (actions, create) => ({ ask$: create(actions.ask).pipe(tap(() => actions.answer({ by: 5 }))) }),
  }),
);

export const greet = createAction('[greeting] greet', props<{ name: string }>());

const GreetingStore = signalStore(
  { providedIn: 'root' },
  withState({ greeting: '' }),
  withMethods((store) => ({
    word: reduxMethod<{ name: string }, string>(
      map(({ name }) => `Hello, ${name}`),
      () => undefined,
    ),
    show: (greeting: string) => patchState(store, { greeting }),
  })),
);

export const { provideGreetingStore, injectGreetingStore } = createReduxState(
  'greeting',
  GreetingStore,
  (store) => withActionMappers(mapAction(greet, (action) => store.word(action, store.show))),
);
