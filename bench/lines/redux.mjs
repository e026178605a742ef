import * as toolkit from '@angular-architects/ngrx-toolkit';
import { patchState, type, withMethods, withState } from '@ngrx/signals';
import { Dispatcher, event, on, withReducer } from '@ngrx/signals/events';
import * as snap from 'ngrx-snap/redux';
import { openStore, range, same } from './fixtures.mjs';

const actionNames = (scale) => range(100 * scale, (index) => `add${index}`);
const byName = (names, value) => Object.fromEntries(names.map((name) => [name, value]));
const add = (store, { amount }) => patchState(store, ({ count }) => ({ count: count + amount }));

/** Makes each of the calls in turn, `operations` in all, and each must add one. */
function side(store, calls, operations) {
  return {
    operations,
    run() {
      for (let index = 0; index < operations; index++) calls[index % calls.length]({ amount: 1 });
    },
    check: () => same(store.count(), operations, 'the count'),
  };
}

function ownActionSide({ create, scale }, featureOf) {
  const names = actionNames(scale);
  const store = create(openStore(withState({ count: 0 }), featureOf(names)));
  const methods = names.map((name) => store[name]);
  return side(store, methods, 100_000);
}

/** The same store serves both libraries. */
const reduxOf = (library) => (names) =>
  library.withRedux({
    actions: byName(names, library.payload()),
    reducer: (actions, on) => names.forEach((name) => on(actions[name], add)),
    effects: () => ({}),
  });

function sharedEventSide({ create, injector, scale }, featureOf) {
  const events = actionNames(scale).map((name) => event(name, type()));
  const store = create(openStore(withState({ count: 0 }), featureOf(events)));
  const dispatcher = injector.get(Dispatcher);
  const calls = events.map((creator) => (payload) => dispatcher.dispatch(creator(payload)));
  return side(store, calls, 10_000);
}

export const reduxLines = {
  'own-action': {
    title: "A store's own action, 100 declared",
    targets: [{ against: 'toolkit', atMost: 1.3 }],
    sides: {
      snap: (bench) => ownActionSide(bench, reduxOf(snap)),
      bare: (bench) =>
        ownActionSide(bench, (names) =>
          withMethods((store) => byName(names, (payload) => add(store, payload))),
        ),
      toolkit: (bench) => ownActionSide(bench, reduxOf(toolkit)),
    },
  },

  'shared-event': {
    title: 'A shared event, 100 cases',
    targets: [{ against: 'withReducer', atMost: 1 / 3 }],
    sides: {
      snap: (bench) =>
        sharedEventSide(bench, (events) =>
          snap.withRedux({
            reducer(_, on) {
              for (const each of events)
                on(each, (store, { payload }) => ({ count: store.count() + payload.amount }));
            },
          }),
        ),
      withReducer: (bench) =>
        sharedEventSide(bench, (events) =>
          withReducer(
            ...events.map((each) =>
              on(each, ({ payload }, { count }) => ({ count: count + payload.amount })),
            ),
          ),
        ),
    },
  },
};
