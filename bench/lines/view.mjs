import { computed } from '@angular/core';
import { patchState } from '@ngrx/signals';
import { setAllEntities, updateEntity, withEntities } from '@ngrx/signals/entities';
import {
  BTreeIndex,
  createCollection,
  createLiveQueryCollection,
  eq,
  localOnlyCollectionOptions,
} from '@tanstack/db';
import { withEntityView } from 'ngrx-snap/view';
import { idOf, openStore, range, same } from './fixtures.mjs';

const PAGE = 50;
const byPrice = (a, b) => a.price - b.price;

/** A quarter match, and no two have one price. */
function rowsFor(bench) {
  const row = (index) => ({
    id: idOf(bench, index),
    genre: index % 4 ? 'other' : 'poetry',
    price: (index * 7919) % 100_003,
  });
  return JSON.parse(JSON.stringify(range(100_000 * bench.scale, row)));
}

function inStore(features, pageOf) {
  return ({ create }, rows) => {
    const store = create(openStore(withEntities(), ...features));
    patchState(store, setAllEntities(rows));
    // Both sides need `entities()`, which is NgRx's work and counts with the patch.
    store.entities();
    return {
      page: pageOf(store),
      patch(id, price) {
        patchState(store, updateEntity({ id, changes: { price } }));
        store.entities();
      },
    };
  };
}

const inTanStackDb =
  ({ hasIndex }) =>
  async (_, rows) => {
    const books = createCollection(
      localOnlyCollectionOptions({ getKey: ({ id }) => id, initialData: rows, autoIndex: 'off' }),
    );
    await books.preload();
    if (hasIndex) books.createIndex(({ price }) => price, { indexType: BTreeIndex });
    const query = (q) =>
      q
        .from({ book: books })
        .where(({ book }) => eq(book.genre, 'poetry'))
        .orderBy(({ book }) => book.price)
        .limit(PAGE);
    let live;
    return { page: () => (live ??= createLiveQueryCollection({ query, startSync: true })).toArray };
  };

const libraries = {
  snap: inStore(
    [
      withEntityView({
        as: 'table',
        matches: ({ genre }) => genre === 'poetry',
        sort: { field: 'price', direction: 'asc' },
        pageSize: PAGE,
      }),
    ],
    (store) => store.table.rows,
  ),
  computed: inStore([], (store) =>
    computed(() =>
      store
        .entities()
        .filter(({ genre }) => genre === 'poetry')
        .sort(byPrice)
        .slice(0, PAGE),
    ),
  ),
  'TanStack DB, no index': inTanStackDb({ hasIndex: false }),
  'TanStack DB, index built': inTanStackDb({ hasIndex: true }),
};

const checkPage = (rows) => (page) =>
  same(
    page.map(({ id }) => id),
    rows
      .filter(({ genre }) => genre === 'poetry')
      .sort(byPrice)
      .slice(0, PAGE)
      .map(({ id }) => id),
    'the page',
  );

const firstPage = (open) => async (bench) => {
  const rows = rowsFor(bench);
  return { run: (await open(bench, rows)).page, check: checkPage(rows) };
};

const afterChange = (open) => (bench) => {
  const rows = rowsFor(bench);
  const { page, patch } = open(bench, rows);
  page();
  patch(rows[400].id, -1);
  return { run: page, check: checkPage(rows.with(400, { ...rows[400], price: -1 })) };
};

const sides = (names, measure) => Object.fromEntries(names.map((name) => [name, measure(libraries[name])]));

/** The line's size is the larger one, as a browser seldom holds a million rows. */
const scales = [0.1, 1];

export const viewLines = {
  'view-first': {
    title: "A view's first page of 100,000 rows: a quarter match, sorted, 50 shown",
    scales,
    targets: [
      { against: 'TanStack DB, no index', atMost: 1 / 20, headline: "A view's first page" },
      { against: 'TanStack DB, index built', headline: "A view's first page" },
      { against: 'computed', atMost: 1 },
    ],
    sides: sides(Object.keys(libraries), firstPage),
  },

  'view-change': {
    title: 'That view after one row changed, without the patch',
    scales,
    targets: [{ against: 'computed', atMost: 1 / 2 }],
    sides: sides(['snap', 'computed'], afterChange),
  },
};
