import { type } from '@ngrx/signals';
import { withCrud } from 'ngrx-snap/crud';
import { withOutbox } from 'ngrx-snap/outbox';
import { MemoryStorageProvider } from 'ngrx-snap/storage';
import { idOf, openStore, range, rowsOf, same } from './fixtures.mjs';

/** A store over a server that can be cut off. `patch(from, to)` edits those rows in one call. */
function offlineStore(bench) {
  const { create, key, scale } = bench;
  const rows = rowsOf(bench, 1_000 * scale);
  const server = { isUp: false, patched: new Set() };
  const source = {
    getAll: async () => rows,
    patch: async (id) => (server.isUp ? void server.patched.add(id) : Promise.reject({ status: 0 })),
  };
  const Store = openStore(
    withCrud({ entity: type(), source: () => source }),
    withOutbox(key, MemoryStorageProvider),
  );
  const open = () => create(Store);
  const patch = (store, from, to) =>
    store.patchMany(rows.slice(from, to).map(({ id }) => ({ id, price: -1 })));
  return { server, open, patch, count: 1_000 * scale };
}

/** Stores of series and of their books, over a server that can be cut off. */
function offlineFamily(bench) {
  const server = { isUp: false, rows: [] };
  const source = {
    idempotent: true,
    async create(draft) {
      if (!server.isUp) throw { status: 0 };
      server.rows.push({ ...draft, id: idOf(bench, server.rows.length + 1) });
      return server.rows.at(-1);
    },
  };
  const openOne = (name, references) =>
    bench.create(
      openStore(
        withCrud({ entity: type(), source: () => source, references: () => references }),
        withOutbox(`${bench.key}-${name}`, MemoryStorageProvider),
      ),
    );
  function open() {
    const series = openOne('series', {});
    return { series, books: openOne('books', { seriesId: series }) };
  }
  return { server, open };
}

const steps = {
  async queue(bench) {
    const { open, patch, count } = offlineStore(bench);
    const store = open();
    await store.getAll();
    return {
      run: () => patch(store, 0, count),
      check: () => same(store.outbox.waiting().length, count, 'the waiting writes'),
    };
  },

  async 'queue one more'(bench) {
    const { open, patch, count } = offlineStore(bench);
    const store = open();
    await patch(store, 0, count - 100);
    return {
      operations: 100,
      async run() {
        for (const index of range(100, (index) => count - 100 + index)) await patch(store, index, index + 1);
      },
      check: () => same(store.outbox.waiting().length, count, 'the waiting writes'),
    };
  },

  async 'reload and send'(bench) {
    const { server, open, patch, count } = offlineStore(bench);
    const first = open();
    await patch(first, 0, count);
    bench.destroy(first);
    server.isUp = true;
    return {
      run: () => open().outbox.flush(),
      check: () => same(server.patched.size, count, 'the rows that the server got'),
    };
  },

  async 'reload and send creates'(bench) {
    const { server, open } = offlineFamily(bench);
    const pairs = 500 * bench.scale;
    const { series, books } = open();
    await series.createMany(range(pairs, (index) => ({ title: `The series number ${index}` })));
    await books.createMany(series.ids().map((seriesId) => ({ title: 'The first book', seriesId })));
    [books, series].forEach(bench.destroy);
    server.isUp = true;
    return {
      run: () => open().books.outbox.flush(),
      check() {
        const ids = new Set(server.rows.map(({ id }) => id));
        const children = server.rows.filter(({ seriesId }) => ids.has(seriesId));
        same(
          [ids.size, children.length],
          [2 * pairs, pairs],
          'the rows that the server got, and its children',
        );
      },
    };
  },
};

export const outboxLines = {
  offline: {
    title: 'An outbox in memory, with 1,000 writes',
    targets: [
      { work: 'Queuing 1,000 writes in one call, stored in memory' },
      { side: 'snap, queue one more', work: 'Queuing one more' },
      { side: 'snap, reload and send', work: 'Reloading and sending them' },
      {
        side: 'snap, reload and send creates',
        work: 'The same for creates, half of them children of the others',
      },
    ],
    constant: ['snap, queue one more'],
    sides: Object.fromEntries(Object.entries(steps).map(([name, step]) => [`snap, ${name}`, step])),
  },
};
