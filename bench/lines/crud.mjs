import { patchState, type } from '@ngrx/signals';
import {
  addEntity,
  setAllEntities,
  updateEntities,
  updateEntity,
  withEntities,
} from '@ngrx/signals/entities';
import { withCrud } from 'ngrx-snap/crud';
import { withStorage } from 'ngrx-snap/storage';
import { openStore, range, rowsOf, same } from './fixtures.mjs';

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
    const rows = rowsOf(bench);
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
  const rows = rowsOf(bench);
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

const LOOP = 3_000;

/** Writes in a loop, until all are confirmed. The collection starts with `LOOP` rows, or with one for creates. */
function loopLine(kind, title) {
  const count = (scale) => LOOP * scale;
  const startRows = (all, scale) => all.slice(0, kind === 'create' ? 1 : count(scale));
  const idAt = (rows, index) => rows[kind === 'one row' ? 0 : index].id;
  const check = (rows, scale) => {
    const written = rows.filter(({ price }) => price < 0);
    same(written.length, kind === 'one row' ? 1 : count(scale), 'the written rows');
    same(written.at(-1).price, -count(scale), 'the last price');
  };

  return {
    title,
    // Each write copies the entity map, on both sides, so ten times as many would take minutes.
    scales: [0.1, 1],
    targets: [{ against: 'bare', atMost: 5, headline: kind === 'create' && 'Creates in a loop' }],
    sides: {
      async snap(bench) {
        const { scale, create } = bench;
        const all = rowsOf(bench);
        const rows = startRows(all, scale);
        const server = new Map(rows.map((row) => [row.id, row]));
        const save = (id, changes) => server.set(id, { ...server.get(id), ...changes, id }).get(id);
        const source = {
          getAll: async () => rows,
          create: async (draft) => save(all[server.size].id, draft),
          patch: async (id, changes) => save(id, changes),
        };
        const store = create(openStore(withCrud({ entity: type(), source: () => source })));
        await store.getAll().unwrap();
        const write = (index) =>
          kind === 'create'
            ? store.createOne({ title: 'New', price: -1 - index })
            : store.patchOne({ id: idAt(rows, index), price: -1 - index });
        return {
          run: () => Promise.all(range(count(scale), write)),
          check(outcomes) {
            same(
              outcomes.filter(({ status }) => status === 'success').length,
              count(scale),
              'the confirmed writes',
            );
            check(store.entities(), scale);
            check([...server.values()], scale);
          },
        };
      },
      bare(bench) {
        const { scale, create } = bench;
        const all = rowsOf(bench);
        const rows = startRows(all, scale);
        const store = create(openStore(withEntities()));
        patchState(store, setAllEntities(rows));
        const idOf = (index) => (kind === 'create' ? all[index + 1].id : idAt(rows, index));
        const update = (index, price) =>
          patchState(store, updateEntity({ id: idOf(index), changes: { price } }));
        const add = (index) => patchState(store, addEntity({ id: idOf(index), title: 'New', price: 0 }));
        const show = kind === 'create' ? add : (index) => update(index, index);
        const indexes = range(count(scale), (index) => index);
        return {
          run() {
            for (const index of indexes) show(index);
            for (const index of indexes) update(index, -1 - index);
          },
          check: () => check(store.entities(), scale),
        };
      },
    },
  };
}

export const crudLines = {
  'create-loop': loopLine('create', '3,000 createOne'),
  'patch-loop': loopLine('rows', '3,000 patchOne of different rows'),
  'one-row-loop': loopLine('one row', 'The same, of one row'),

  'patch-one': {
    title: 'patchOne until confirmed',
    inChromium: true,
    targets: [
      { against: 'bare', atMost: 1 },
      {
        side: 'snap, IndexedDB',
        work: 'The longest task of saving it to IndexedDB, in Chromium',
        metric: 'longestTask',
        atMost: 16,
      },
    ],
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
    title: 'patchMany of 1,000 rows',
    inChromium: true,
    targets: [
      { against: 'bare', atMost: 5, headline: 'Patching 1,000 rows at once' },
      { side: 'snap, no bulk route', work: 'Without a bulk route', against: 'bare', atMost: 5 },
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
