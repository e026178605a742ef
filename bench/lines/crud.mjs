import { patchState, type } from '@ngrx/signals';
import { setAllEntities, updateEntities, updateEntity, withEntities } from '@ngrx/signals/entities';
import { withCrud } from 'ngrx-snap/crud';
import { withStorage } from 'ngrx-snap/storage';
import { openStore, same, uuidRows } from './fixtures.mjs';

const PRICE = -1;

function checkPrices(rows, ids, what) {
  const changed = [...rows].filter(({ price, inStock }) => price === PRICE && inStock).map(({ id }) => id);
  same(changed, ids, what);
}

/** `write` changes the first `count` rows. The server is in memory and answers at once, with a new row. */
const snapSide =
  (countOf, write, { bulk, storage } = {}) =>
  async (bench) => {
    const stored = storage ? [withStorage(bench.key, bench.storage(storage))] : [];
    const rows = uuidRows(bench.scale);
    const ids = rows.slice(0, countOf(bench.scale)).map(({ id }) => id);
    const server = new Map(rows.map((row) => [row.id, row]));
    const save = (id, changes) => server.set(id, { ...server.get(id), ...changes }).get(id);
    const source = {
      getAll: async () => rows,
      patch: async (id, changes) => save(id, changes),
      ...(bulk && { patchMany: async (patches) => patches.map(({ id, changes }) => save(id, changes)) }),
    };
    const Store = openStore(withCrud({ entity: type(), source: () => source }), ...stored);
    const store = bench.create(Store);
    await store.getAll().unwrap();
    await store.saveToStorage?.();

    return {
      async run() {
        await write(store, ids).unwrap();
        await store.saveToStorage?.();
      },
      async check() {
        checkPrices(store.entities(), ids, 'the changed rows in the store');
        checkPrices(server.values(), ids, 'the changed rows on the server');
        if (!storage) return;
        const next = bench.create(Store);
        await next.whenHydrated();
        checkPrices(next.entities(), ids, 'the changed rows in storage');
      },
    };
  };

const bareSide = (countOf, write) => (bench) => {
  const rows = uuidRows(bench.scale);
  const ids = rows.slice(0, countOf(bench.scale)).map(({ id }) => id);
  const store = bench.create(openStore(withEntities()));
  patchState(store, setAllEntities(rows));
  return {
    run: () => write(store, ids),
    check: () => checkPrices(store.entities(), ids, 'the changed rows'),
  };
};

/** With the save included. */
const storedSides = (countOf, write, options) => ({
  'snap, localStorage': snapSide(countOf, write, { ...options, storage: 'localStorage' }),
  'snap, IndexedDB': snapSide(countOf, write, { ...options, storage: 'IndexedDB' }),
});

const one = () => 1;
const patchOne = (store, [id]) => store.patchOne({ id, price: PRICE });

const aTenth = (scale) => 1_000 * scale;
const patchMany = (store, ids) => store.patchMany(ids.map((id) => ({ id, price: PRICE })));

export const crudLines = {
  'patch-one': {
    title: 'patchOne there and back, 10,000 UUID rows, against two updateEntity calls',
    inChromium: true,
    targets: [{ against: 'bare', atMost: 1 }],
    sides: {
      snap: snapSide(one, patchOne),
      ...storedSides(one, patchOne),
      bare: bareSide(one, (store, [id]) => {
        patchState(store, updateEntity({ id, changes: { price: 0 } }));
        patchState(store, updateEntity({ id, changes: { price: PRICE } }));
      }),
    },
  },

  'patch-many': {
    title: 'patchMany of 1,000 of those rows, against one updateEntities call',
    inChromium: true,
    targets: [
      { against: 'bare', atMost: 5 },
      { side: 'snap, no bulk route', against: 'bare', atMost: 5 },
    ],
    sides: {
      snap: snapSide(aTenth, patchMany, { bulk: true }),
      'snap, no bulk route': snapSide(aTenth, patchMany),
      ...storedSides(aTenth, patchMany, { bulk: true }),
      bare: bareSide(aTenth, (store, ids) =>
        patchState(store, updateEntities({ ids, changes: { price: PRICE } })),
      ),
    },
  },
};
