import { withStorageSync } from '@angular-architects/ngrx-toolkit';
import { withSyncToWebStorage } from '@ngrx-traits/signals';
import { getState, patchState, withState } from '@ngrx/signals';
import { withStorage } from 'ngrx-snap/storage';
import { counterStore, countTo, numberedRows, openStore, same, toolkitShare } from './fixtures.mjs';

const checkState = (state, count, scale) => same(state, { count, rows: numberedRows(scale) }, 'the state');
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
    const store = await hydrated(counterStore(bench.scale, feature));
    return setUp(store, () => hydrated(emptyStore(feature)), bench.scale);
  };
  return { snap: side('localStorage'), 'snap, IndexedDB': side('IndexedDB') };
}

/** Peers and baselines that write the state to localStorage as plain JSON. */
function checkPlainRecord({ key, scale }, count) {
  checkState(JSON.parse(localStorage.getItem(key)), count, scale);
}

export const storageLines = {
  'stored-patches': {
    title: '1,000 counter patches beside 10,000 rows, stored, final save included',
    inChromium: true,
    targets: [
      { against: 'toolkit', atMost: 1 / 100 },
      { against: 'traits', atMost: 1 },
    ],
    sides: {
      ...snapSides((store, load, scale) => ({
        async run() {
          countTo(store, 1_000);
          await store.saveToStorage();
        },
        check: async () => checkState(getState(await load()), 1_000, scale),
      })),
      bare({ create, scale }) {
        const store = create(counterStore(scale));
        return { run: () => countTo(store, 1_000), check: () => checkState(getState(store), 1_000, scale) };
      },
      toolkit(bench) {
        bench.storage('localStorage');
        const { patches, share } = toolkitShare(bench.scale);
        const store = bench.create(counterStore(bench.scale, withStorageSync(bench.key)));
        return { share, run: () => countTo(store, patches), check: () => checkPlainRecord(bench, patches) };
      },
      // Its best case: no change detection runs between the patches.
      traits(bench) {
        bench.storage('localStorage');
        // Its timer outlives the store, and would save in the middle of another side's turn.
        const options = { key: bench.key, type: 'local', saveStateChangesAfterMs: 3_600_000 };
        const store = bench.create(counterStore(bench.scale, withSyncToWebStorage(options)));
        return {
          run() {
            countTo(store, 1_000);
            store.saveToStorage();
          },
          check: () => checkPlainRecord(bench, 1_000),
        };
      },
    },
  },

  // jsdom's localStorage keeps the string it is given and never reads it. What a real write costs shows in Chromium.
  'save-again': {
    title: 'Saving that store again after only the counter changed',
    inChromium: true,
    targets: [{ against: 'JSON.stringify', atMost: 1 / 3 }],
    sides: {
      ...snapSides(async (store, load, scale) => {
        patchState(store, { count: -1 });
        await store.saveToStorage();
        return {
          run() {
            patchState(store, { count: 1 });
            return store.saveToStorage();
          },
          check: async () => checkState(getState(await load()), 1, scale),
        };
      }),
      'JSON.stringify': (bench) => stringifySide(bench, () => {}),
      'stringify, setItem'(bench) {
        bench.storage('localStorage');
        return stringifySide(bench, (text) => localStorage.setItem(bench.key, text));
      },
    },
  },

  load: {
    title: 'Loading those 10,000 rows',
    inChromium: true,
    targets: [{ against: 'JSON.parse', atMost: 2.5 }],
    sides: {
      ...snapSides(async (store, load, scale) => {
        patchState(store, { count: 1 });
        await store.saveToStorage();
        return { run: load, check: (loaded) => checkState(getState(loaded), 1, scale) };
      }),
      'JSON.parse'({ scale }) {
        const text = JSON.stringify({ count: 1, rows: numberedRows(scale) });
        return { run: () => JSON.parse(text), check: (state) => checkState(state, 1, scale) };
      },
    },
  },
};

function stringifySide({ create, scale }, write) {
  const store = create(counterStore(scale));
  return {
    run() {
      patchState(store, { count: 1 });
      const text = JSON.stringify(getState(store));
      write(text);
      return text;
    },
    check: (text) => checkState(JSON.parse(text), 1, scale),
  };
}
