import { withStorageSync } from '@angular-architects/ngrx-toolkit';
import { ApplicationRef } from '@angular/core';
import { withSyncToWebStorage } from '@ngrx-traits/signals';
import { getState, patchState, withState } from '@ngrx/signals';
import { withStorage } from 'ngrx-snap/storage';
import { counterStore, countTo, openStore, rowsOf, same } from './fixtures.mjs';

const checkState = (state, count, bench) => same(state, { count, rows: rowsOf(bench) }, 'the state');
const emptyStore = (...features) => openStore(withState({ count: 0, rows: [] }), ...features);

/** Our side of a line, once for each kind of storage. `setUp` gets a hydrated store, and a way to read it back. */
function snapSides(setUp) {
  const side = (kind) => async (bench) => {
    const feature = withStorage(bench.key, bench.storage(kind));
    const hydrated = async (Store) => {
      const store = bench.create(Store);
      await store.whenHydrated();
      return store;
    };
    const store = await hydrated(counterStore(bench, feature));
    return setUp(store, () => hydrated(emptyStore(feature)), bench);
  };
  return { 'snap, localStorage': side('localStorage'), 'snap, IndexedDB': side('IndexedDB') };
}

/** Peers and baselines that write the state to localStorage as plain JSON. */
function checkPlainRecord(bench, count) {
  checkState(JSON.parse(localStorage.getItem(bench.key)), count, bench);
}

/** The sides that make 1,000 counter patches. `count` makes them. */
const patchSides = (count) => ({
  ...snapSides((store, load, bench) => ({
    async run() {
      count(store, 1_000, bench);
      await store.saveToStorage();
    },
    check: async () => checkState(getState(await load()), 1_000, bench),
  })),
  bare(bench) {
    const store = bench.create(counterStore(bench));
    return { run: () => count(store, 1_000, bench), check: () => checkState(getState(store), 1_000, bench) };
  },
  'bare + JSON.stringify'(bench) {
    const store = bench.create(counterStore(bench));
    return {
      run: () => (count(store, 1_000, bench), JSON.stringify(getState(store))),
      check: (text) => checkState(JSON.parse(text), 1_000, bench),
    };
  },
  traits(bench) {
    bench.storage('localStorage');
    // Its timer outlives the store, and would save in the middle of another side's turn.
    const options = { key: bench.key, type: 'local', saveStateChangesAfterMs: 3_600_000 };
    const store = bench.create(counterStore(bench, withSyncToWebStorage(options)));
    return {
      run() {
        count(store, 1_000, bench);
        store.saveToStorage();
      },
      check: () => checkPlainRecord(bench, 1_000),
    };
  },
});

function countWithTicks(store, patches, { injector }) {
  const app = injector.get(ApplicationRef);
  for (let count = 1; count <= patches; count++) {
    patchState(store, { count });
    app.tick();
  }
}

export const storageLines = {
  'stored-patches': {
    title: '1,000 counter patches and their save',
    inChromium: true,
    targets: [
      { against: 'toolkit', atMost: 1 / 100, headline: 'Stored counter patches' },
      { against: 'traits', headline: 'Stored counter patches' },
    ],
    sides: {
      ...patchSides(countTo),
      toolkit(bench) {
        bench.storage('localStorage');
        const store = bench.create(counterStore(bench, withStorageSync(bench.key)));
        return { run: () => countTo(store, 1_000), check: () => checkPlainRecord(bench, 1_000) };
      },
    },
  },

  'stored-ticks': {
    title: 'The same, with change detection after each',
    targets: [
      { against: 'traits', atMost: 1 },
      { against: 'bare', atMost: 1.5 },
      { against: 'bare + JSON.stringify' },
    ],
    sides: patchSides(countWithTicks),
  },

  // jsdom's localStorage keeps the string it is given and never reads it. What a real write costs shows in Chromium.
  'save-again': {
    title: 'Saving after only the counter changed',
    inChromium: true,
    targets: [{ against: 'JSON.stringify', atMost: 1 / 3 }],
    sides: {
      ...snapSides(async (store, load, bench) => {
        patchState(store, { count: -1 });
        await store.saveToStorage();
        return {
          run() {
            patchState(store, { count: 1 });
            return store.saveToStorage();
          },
          check: async () => checkState(getState(await load()), 1, bench),
        };
      }),
      'JSON.stringify': (bench) => stringifySide(bench, () => {}),
      'stringify + setItem'(bench) {
        bench.storage('localStorage');
        return stringifySide(bench, (text) => localStorage.setItem(bench.key, text));
      },
    },
  },

  load: {
    title: 'Loading the rows',
    inChromium: true,
    targets: [{ against: 'JSON.parse', atMost: 2.5 }],
    sides: {
      ...snapSides(async (store, load, bench) => {
        patchState(store, { count: 1 });
        await store.saveToStorage();
        return { run: load, check: (loaded) => checkState(getState(loaded), 1, bench) };
      }),
      'JSON.parse'(bench) {
        const text = JSON.stringify({ count: 1, rows: rowsOf(bench) });
        return { run: () => JSON.parse(text), check: (state) => checkState(state, 1, bench) };
      },
    },
  },
};

function stringifySide(bench, write) {
  const store = bench.create(counterStore(bench));
  return {
    run() {
      patchState(store, { count: 1 });
      const text = JSON.stringify(getState(store));
      write(text);
      return text;
    },
    check: (text) => checkState(JSON.parse(text), 1, bench),
  };
}
