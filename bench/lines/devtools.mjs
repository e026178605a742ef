import * as toolkit from '@angular-architects/ngrx-toolkit';
import { ApplicationRef, DestroyRef } from '@angular/core';
import { patchState, withState } from '@ngrx/signals';
import { withDevtools } from 'ngrx-snap/devtools';
import { withUndoRedo } from 'ngrx-snap/history';
import { withStorage } from 'ngrx-snap/storage';
import { counterStore, countTo, openStore, range, same } from './fixtures.mjs';

const PATCHES = 20_000;

/**
 * Stands in for the extension, which serialises whatever it is sent even while no monitor is open.
 * Returns a function that opens the monitor and gives the last state shown there.
 */
function installExtension({ injector }) {
  let text;
  let listener;
  // Of a whole history, which comes only once the monitor is open and the clock has stopped, the last row will do.
  const show = (sent) => (text = JSON.stringify(sent.computedStates?.at(-1).state ?? sent));
  window.__REDUX_DEVTOOLS_EXTENSION__ = {
    connect: () => ({
      init: show,
      send: (_, sent) => show(sent),
      subscribe: (next) => (listener = next),
      unsubscribe() {},
      // Its notices, such as that a long history was cut short. The checks say whether the last row came.
      error() {},
    }),
  };
  // Its listener would keep this round's stores alive into the next.
  injector.get(DestroyRef).onDestroy(() => delete window.__REDUX_DEVTOOLS_EXTENSION__);
  return () => {
    listener?.({ type: 'START' });
    return JSON.parse(text);
  };
}

function monitoredSide(bench, feature) {
  const openMonitor = installExtension(bench);
  const store = bench.create(counterStore(bench, feature));
  return {
    run() {
      countTo(store, 1_000);
      bench.injector.get(ApplicationRef).tick();
    },
    check: () => same(openMonitor().counter.count, 1_000, 'the count in the monitor'),
  };
}

const allThree = (bench, name) => [
  withStorage(`${bench.key}-${name}`, bench.storage('localStorage')),
  withUndoRedo(),
  withDevtools(name),
];

async function checkAllThree(bench, name, store, shown, count) {
  same(shown[name].count, count, 'the count in the monitor');
  await store.saveToStorage();
  same(JSON.parse(localStorage.getItem(`${bench.key}-${name}`)).state.count, count, 'the stored count');
  store.undo();
  same(store.count(), count - 1, 'the count after undo');
}

function manyStores({ create, scale }, featuresOf) {
  return range(100 * scale, (index) => {
    const store = create(openStore(withState({ count: 0 }), ...featuresOf(`store${index}`)));
    patchState(store, { count: 1 });
    return store;
  });
}

export const devtoolsLines = {
  'devtools-patches': {
    title: '1,000 counter patches, monitor closed',
    targets: [
      { against: 'toolkit, glitch tracking', atMost: 1 / 100, headline: 'Counter patches with DevTools' },
      { against: 'toolkit', headline: 'Counter patches with DevTools' },
    ],
    sides: {
      snap: (bench) => monitoredSide(bench, withDevtools('counter')),
      // By default it logs one row for all 1,000 patches. With glitch tracking it has a row for each, as we do.
      toolkit: (bench) => monitoredSide(bench, toolkit.withDevtools('counter')),
      'toolkit, glitch tracking': (bench) =>
        monitoredSide(bench, toolkit.withDevtools('counter', toolkit.withGlitchTracking())),
    },
  },

  'one-patch': {
    title: 'One patch with storage, undo and DevTools',
    targets: [{ against: 'bare', atMost: 3 }],
    sides: {
      snap(bench) {
        const openMonitor = installExtension(bench);
        const store = bench.create(counterStore(bench, ...allThree(bench, 'counter')));
        return {
          operations: PATCHES,
          run: () => countTo(store, PATCHES),
          check: () => checkAllThree(bench, 'counter', store, openMonitor(), PATCHES),
        };
      },
      bare(bench) {
        const store = bench.create(counterStore(bench));
        return {
          operations: PATCHES,
          run: () => countTo(store, PATCHES),
          check: () => same(store.count(), PATCHES, 'the count'),
        };
      },
    },
  },

  stores: {
    hasRows: false,
    title: 'Creating and patching 100 stores with those three',
    targets: [{ against: 'bare', headline: 'Creating stores with three features' }],
    sides: {
      snap(bench) {
        const openMonitor = installExtension(bench);
        return {
          run: () => manyStores(bench, (name) => allThree(bench, name)),
          check: (stores) =>
            checkAllThree(bench, `store${stores.length - 1}`, stores.at(-1), openMonitor(), 1),
        };
      },
      bare: (bench) => ({
        run: () => manyStores(bench, () => []),
        check: (stores) => same(stores.at(-1).count(), 1, 'the count'),
      }),
    },
  },
};
