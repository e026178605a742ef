import { LOCALE_ID, signal } from '@angular/core';
import { patchState, signalStore, type } from '@ngrx/signals';
import { addEntity, removeEntity, setAllEntities, updateEntity, withEntities } from '@ngrx/signals/entities';
import fc from 'fast-check';
import { withUndoRedo } from 'ngrx-snap/history';
import { MemoryStorageProvider, withStorage } from 'ngrx-snap/storage';
import { withEntityView } from 'ngrx-snap/view';
import { books, listed } from '../../crud/spec/support';
import { createStore } from '../../spec/support/stores';
import { Disk } from '../../storage/spec/support';

const view = (options: object = {}) => withEntityView<any, any>({ as: 'table', ...options });
const idsOf = (table: any) => table.rows().map(({ id }: any) => id);

function open(rows: any[], options: object = {}, { more = [] as unknown[], providers = [] as any[] } = {}) {
  const { store, destroy } = createStore<any>(
    (signalStore as any)({ protectedState: false }, withEntities(), view(options), ...more),
    providers,
  );
  if (rows.length) patchState(store, setAllEntities(rows));
  return { store, destroy, table: store.table };
}

function sorted(values: unknown[], direction: string, options = {}, providers: any[] = []) {
  const { table } = open(
    values.map((value, id) => ({ id, value })),
    { sort: { field: 'value', direction }, ...options },
    { providers },
  );
  return table.rows().map(({ value }: any) => value);
}

it('filters, sorts and pages, and leaves ids alone', () => {
  const { store, table } = open(books(12), {
    filter: { q: '' },
    matches: (book: any, { q }: any) => book.title.includes(q),
    pageSize: 3,
  });
  table.gotoPage(2);
  expect([idsOf(table), table.total(), table.pageCount()]).toEqual([[4, 5, 6], 12, 4]);
  table.setSort({ field: 'title', direction: 'desc' });
  expect([idsOf(table), table.page()]).toEqual([[12, 11, 10], 1]);
  table.gotoPage(3, 2);
  table.updateFilter({ q: '1' });
  expect([idsOf(table), table.total(), table.page.size(), table.filter()]).toEqual([
    [12, 11],
    4,
    2,
    { q: '1' },
  ]);
  table.gotoPage(9);
  expect([idsOf(table), table.page(), store.ids().length]).toEqual([[10, 1], 2, 12]);
  expect(() => table.gotoPage(0)).toThrow('whole numbers');
});

it.each([
  ['asc', [1, 2, 10]],
  ['desc', [10, 2, 1]],
])('puts missing values and NaN last (%s)', (direction, numbers) => {
  expect(sorted([null, 2, NaN, 10, undefined, 1], direction)).toEqual([...numbers, null, NaN, undefined]);
});

it.each([
  ['en', ['a2', 'a10', 'ö', 'Z']],
  ['sv', ['a2', 'a10', 'Z', 'ö']],
])('sorts text as %s does, with numbers by value', (locale, expected) => {
  expect(sorted(['ö', 'a10', 'Z', 'a2'], 'asc', {}, [{ provide: LOCALE_ID, useValue: locale }])).toEqual(
    expected,
  );
});

it('gives a field its own order', () => {
  const sizes = ['S', 'M', 'L'];
  const compare = { value: (a: string, b: string) => sizes.indexOf(a) - sizes.indexOf(b) };
  expect(sorted(['M', null, 'S', 'L'], 'desc', { compare })).toEqual(['L', 'M', 'S', null]);
});

it('neither filters nor sorts again to turn a page, and follows the signals that matches reads', () => {
  const least = signal(0);
  const matches = jest.fn(({ id }) => id > least());
  const compare = { id: jest.fn((a, b) => a - b) };
  const { table } = open(books(6), {
    matches,
    compare,
    sort: { field: 'id', direction: 'asc' },
    pageSize: 2,
  });
  table.rows();
  jest.clearAllMocks();
  table.gotoPage(2);
  expect([idsOf(table), matches.mock.calls, compare.id.mock.calls]).toEqual([[3, 4], [], []]);
  least.set(1);
  expect(idsOf(table)).toEqual([4, 5]);
});

it('stores its query, and makes no undo step of it', () => {
  const setup = {
    more: [withUndoRedo(), withStorage('table', Disk)],
    providers: [{ provide: Disk, useValue: new Disk() }],
  };
  const first = open(books(6), { pageSize: 2 }, setup);
  first.table.gotoPage(2);
  first.store.undo();
  expect([first.store.canUndo(), first.store.tableQuery().page]).toEqual([false, 2]);
  first.store.redo();
  first.destroy();
  expect(idsOf(open([], { pageSize: 2 }, setup).table)).toEqual([3, 4]);
});

it("follows another tab's rows, and not its query", async () => {
  const setup = { more: [withStorage('table', MemoryStorageProvider)] };
  const mine = open(books(3), { pageSize: 2 }, setup);
  await mine.store.saveToStorage();
  const theirs = open([], { pageSize: 2 }, setup);
  theirs.table.gotoPage(2);
  patchState(theirs.store, removeEntity(1), addEntity({ id: 4 }));
  await theirs.store.saveToStorage();
  expect([idsOf(mine.table), idsOf(theirs.table)]).toEqual([[2, 3], [4]]);
});

it('stands beside others, over a named CRUD collection with pending writes', async () => {
  const after = [
    view({ collection: 'book', sort: { field: 'title', direction: 'asc' } }),
    view({ as: 'first', collection: 'book', pageSize: 1 }),
  ];
  const { store } = await listed({ collection: 'book', after });
  store.book.patchOne({ id: 3, title: 'A' });
  expect([idsOf(store.table), idsOf(store.first)]).toEqual([[3, 1, 2], [1]]);
});

it('needs its collection before it', () => {
  const Store = (signalStore as any)(withEntities({ entity: type<{ id: 1 }>(), collection: 'book' }), view());
  expect(() => createStore(Store)).toThrow('needs a withEntities');
});

it('always equals a plain filter, sort and slice', () => {
  const value = fc.oneof(fc.nat(5), fc.constantFrom(null, NaN));
  const step = fc.record({
    action: fc.constantFrom('add', 'add', 'edit', 'edit', 'remove', 'reverse', 'filter', 'sort', 'page'),
    pick: fc.nat(200),
    value,
  });

  fc.assert(
    fc.property(
      fc.array(value, { maxLength: 150, size: 'max' }),
      fc.array(step, { maxLength: 30, size: 'max' }),
      (values, steps) => {
        const matches = ({ value }: any, { not }: any) => value !== not;
        const { store, table, destroy } = open(
          values.map((value, id) => ({ id, value })),
          { filter: { not: 0 }, matches, pageSize: 40, sort: { field: 'value', direction: 'asc' } },
        );
        steps.forEach(({ action, pick, value }, index) => {
          const id = store.ids()[pick % store.ids().length] ?? 0;
          if (action === 'add') patchState(store, addEntity({ id: 1000 + index, value }));
          if (action === 'edit') patchState(store, updateEntity({ id, changes: { value } as any }));
          if (action === 'remove') patchState(store, removeEntity(id));
          if (action === 'reverse') patchState(store, { ids: [...store.ids()].reverse() });
          if (action === 'filter') table.updateFilter({ not: value });
          if (action === 'sort')
            table.setSort(pick % 3 ? { field: 'value', direction: pick % 2 ? 'asc' : 'desc' } : undefined);
          if (action === 'page') table.gotoPage(1 + (pick % 4));

          const sign = table.sort()?.direction === 'desc' ? -1 : 1;
          const rank = ({ value }: any) =>
            !table.sort() ? 0 : value === null || Number.isNaN(value) ? 99 : sign * value;
          const all = store
            .entities()
            .filter((row: any) => matches(row, table.filter()))
            .sort((a: any, b: any) => rank(a) - rank(b));
          const page = Math.min(store.tableQuery().page, Math.ceil(all.length / 40) || 1);
          expect([String(idsOf(table)), table.total()]).toEqual([
            String(all.slice(page * 40 - 40, page * 40).map(({ id }: any) => id)),
            all.length,
          ]);
        });
        destroy();
      },
    ),
  );
});
