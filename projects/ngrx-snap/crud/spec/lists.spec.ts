import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { getState, type } from '@ngrx/signals';
import { Dispatcher, event } from '@ngrx/signals/events';
import { withReset } from 'ngrx-snap';
import { asyncMutation } from 'ngrx-snap/async';
import { withStorage } from 'ngrx-snap/storage';
import { fakeSource } from 'ngrx-snap/testing';
import { flushMicrotasks } from '../../spec/support/promises';
import { recordChanges } from '../../spec/support/stores';
import { Disk } from '../../storage/spec/support';
import { books, codeOf, idsTo, listed, scrollToEnd, setUp, titles } from './support';

describe.each(['page', 'cursor'])('scrolling by %s', (paging) => {
  const nine = (options = {}) => listed({ rows: books(9), pageSize: 3, fake: { paging }, ...options });

  it.each([[[2]], [[1, 2]], [[1, 2, 3]]])('skips no row after deleting %j', async (ids) => {
    const { store } = await nine();
    await store.deleteMany(ids);
    await scrollToEnd(store);
    expect([store.ids(), store.total()]).toEqual([
      idsTo(9).filter((id) => !ids.includes(id)),
      9 - ids.length,
    ]);
  });

  it.each(['before', 'after', 'never'])('skips no row if a delete is answered %s the page', async (when) => {
    const { store, source } = await nine();
    source.hold();
    const runs = [store.deleteOne(2).then(codeOf), store.loadMore()];
    const [remove] = source.held('delete');
    if (when === 'before') remove.release();
    if (when === 'never') remove.loseAnswer();
    source.release('getAll');
    await runs[1];
    source.release();
    await Promise.all(runs);
    await scrollToEnd(store);
    expect(store.ids().filter((id: number) => id !== 2)).toEqual([1, 3, 4, 5, 6, 7, 8, 9]);
  });

  it('brings new rows with each call, though created ones fill whole pages ahead', async () => {
    const { store } = await nine({ sort: { field: 'id', direction: 'desc' }, insert: 'start' });
    for (let count = 0; count < 7; count++) await store.createOne({ title: 'New' });
    await store.loadMore();
    expect(store.ids().length).toBeGreaterThan(10);
    await scrollToEnd(store);
    expect([store.ids(), store.total()]).toEqual([idsTo(16).reverse(), 16]);
  });

  it('skips no row after an edit has taken one out of the filter', async () => {
    const { store } = await nine({ filter: { title: 'Book' } });
    await store.patchOne({ id: 2, title: 'Other' });
    await scrollToEnd(store);
    expect(store.ids()).toEqual(idsTo(9));
  });

  it('skips no row that another user has moved forward', async () => {
    const { store, source } = await nine();
    source.rows = source.rows.slice(2);
    await scrollToEnd(store);
    expect(store.ids()).toEqual(idsTo(9));
  });

  it.each([100, undefined])(
    'shows all rows of a server that caps pages, with the size %s',
    async (pageSize) => {
      const { store } = await listed({ rows: books(120), pageSize, fake: { paging, maxPageSize: 50 } });
      await scrollToEnd(store);
      expect([store.ids(), store.total(), store.pageCount()]).toEqual([idsTo(120), 120, 3]);
    },
  );

  it('goes on where a stored list has stopped', async () => {
    const options = {
      providers: [{ provide: Disk, useValue: new Disk() }],
      after: [withStorage('books', Disk)],
    };
    const first = await nine(options);
    await first.store.deleteOne(2);
    first.destroy();
    const { store } = setUp({ ...options, pageSize: 3, source: () => first.source });
    await scrollToEnd(store);
    expect(store.ids()).toEqual([1, 3, 4, 5, 6, 7, 8, 9]);
  });

  it('keepPages reloads all gathered pages, and shows them in one patch', async () => {
    const { store, source } = await nine();
    await store.loadMore();
    source.rows = source.rows.slice(1).map((row) => ({ ...row, title: 'New' }));
    const changes = recordChanges(store);
    await store.getAll({ keepPages: true });
    expect([store.ids(), new Set(titles(store)).size, store.page()]).toEqual([[2, 3, 4, 5, 6, 7], 1, 2]);
    expect(changes).toHaveLength(1);
  });
});

describe('the size of a page', () => {
  it('is learnt from a server that counts pages in its own', async () => {
    const getAll = async ({ page }: any) => ({
      items: books(120).slice(page * 50 - 50, page * 50),
      total: 120,
    });
    const { store } = setUp({ pageSize: 100, source: () => ({ getAll }) });
    await store.gotoPage(2);
    expect([store.ids()[0], store.page.size(), store.pageCount()]).toEqual([51, 50, 3]);
  });

  it.each([
    [25, undefined],
    [25, 25],
    [5, undefined],
  ])('is all %i rows of a server that ignores paging (total: %s)', async (count, total) => {
    const { store } = await listed({
      pageSize: 5,
      source: () => ({ getAll: async () => ({ items: books(count), total }) }),
    });
    await scrollToEnd(store);
    expect([store.ids(), store.total(), store.page(), store.pageCount()]).toEqual([
      idsTo(count),
      count,
      1,
      1,
    ]);
  });

  it('is stored if the user chose it, and not if it is the option', async () => {
    const options = {
      rows: books(9),
      providers: [{ provide: Disk, useValue: new Disk() }],
      after: [withStorage('books', Disk)],
    };
    (await listed({ ...options, pageSize: 2 })).destroy();
    const second = setUp({ ...options, pageSize: 3 });
    expect(second.store.page.size()).toBe(3);
    await second.store.getAll({ pageSize: 4 });
    second.destroy();
    expect(setUp({ ...options, pageSize: 3 }).store.page.size()).toBe(4);
  });
});

describe('getAll with options', () => {
  const paged = () => listed({ rows: books(9), pageSize: 2, filter: { q: '', price: null } });
  const sort = { field: 'id', direction: 'desc' };

  it('sets them all with one request', async () => {
    const { store, source } = await paged();
    await store.getAll({ filter: { q: 'Book' }, sort, page: 2, pageSize: 3 });
    expect(source.calls.slice(1).map(({ args }) => args)).toEqual([
      [{ filter: { q: 'Book', price: null }, sort, page: 2, pageSize: 3 }],
    ]);
    expect([store.ids(), store.page(), store.page.size()]).toEqual([[6, 5, 4], 2, 3]);
  });

  it.each([
    [{ filter: { q: 'Book' } }, 1],
    [{ sort }, 1],
    [{ pageSize: 3 }, 1],
    [{ filter: { q: '' } }, 3],
    [{}, 3],
  ])('%j on page 3 loads page %i', async (options, page) => {
    const { store } = await paged();
    await store.gotoPage(3);
    await store.getAll(options);
    expect(store.page()).toBe(page);
  });

  it.each([[new Event('click')], [7], [[1]], [{ type: 'saved', page: 3 }]])(
    'ignores %p, as a callback would get it',
    async (given) => {
      const { store } = await paged();
      expect([codeOf(await store.getAll(given)), store.page()]).toEqual(['success', 1]);
    },
  );

  it.each([0, 1.5, '2'])('refuses the page size %j', async (pageSize) => {
    const { store } = await paged();
    expect([codeOf(await store.getAll({ pageSize })), store.page.size()]).toEqual(['invalid-input', 2]);
  });
});

describe('cursors', () => {
  it('are handed back, and decide whether there is a next page', async () => {
    const getAll = jest.fn(async ({ cursor }: any) =>
      cursor === undefined ? { items: [], next: 0 } : { items: books(), next: null },
    );
    const { store } = await listed({ source: () => ({ getAll }) });
    expect(store.hasNextPage()).toBe(true);
    await store.loadMore();
    expect([getAll.mock.calls[1][0].cursor, store.ids(), store.hasNextPage()]).toEqual([0, [1, 2, 3], false]);
  });

  it('reach the pages that have been seen and the next one', async () => {
    const { store } = await listed({ rows: books(9), pageSize: 2, fake: { paging: 'cursor' } });
    const outcomes = [];
    for (const page of [3, 2, 3, 1, 4, 6])
      outcomes.push([codeOf(await store.gotoPage(page)), store.ids()[0]]);
    expect(outcomes.join(' ')).toBe('unsupported,1 success,3 success,5 success,1 success,7 unsupported,7');
  });

  it('do not pass the first page off as a later one', async () => {
    const { store } = setUp({ rows: books(9), pageSize: 2, fake: { paging: 'cursor' } });
    expect(codeOf(await store.gotoPage(3))).toBe('unsupported');
    await store.getAll();
    expect([store.page(), store.ids()]).toEqual([1, [1, 2]]);
  });
});

describe('a new row', () => {
  const comments = [1, 2].map((issueId) => ({ id: issueId, issueId }));

  it("stands first with insert: 'start', also through a list that is on its way", async () => {
    const { store, source } = await listed({ insert: 'start' });
    source.hold('create');
    store.createOne({ title: 'New' });
    await store.getAll();
    expect(store.ids()).toEqual([-1, 1, 2, 3]);
  });

  it.each(['before', 'after'])(
    'belongs to the filter that it was made under, answered %s the list',
    async (when) => {
      const { store, source } = await listed({ rows: comments, filter: { issueId: 1 } });
      source.hold();
      const runs = [store.createOne({ issueId: 1 }), store.updateFilter({ issueId: 2 })];
      source.release(when === 'before' ? 'create' : 'getAll');
      await flushMicrotasks();
      source.release();
      await Promise.all(runs);
      expect([store.ids(), store.total()]).toEqual([[2], 1]);
    },
  );

  it('shows again when its filter comes back', async () => {
    const { store, source } = await listed({ rows: comments, filter: { issueId: 1 } });
    source.hold('create');
    store.createOne({ issueId: 1, title: 'New' });
    await store.updateFilter({ issueId: 2 });
    await store.updateFilter({ issueId: 1 });
    expect(store.ids()).toEqual([1, -1]);
  });

  it('is told from an edited one by isPending', async () => {
    const { store, source } = await listed();
    source.hold();
    store.createOne({ title: 'New' });
    store.patchOne({ id: 2, price: 1 });
    expect(store.ids().filter((id: number) => store.isPending(id, 'create'))).toEqual([-1]);
    expect(store.ids().filter(store.isPending)).toEqual([2, -1]);
  });
});

it("shows no rows of the last parent when the next one's fail to load, also after a reload", async () => {
  const parent = signal(1);
  const source = Object.assign(fakeSource(books()), { ɵurl: () => `/shelves/${parent()}` });
  const options = {
    source: () => source,
    providers: [{ provide: Disk, useValue: new Disk() }],
    after: [withStorage('books', Disk)],
  };
  (await listed(options)).destroy();
  const { store } = setUp(options);
  parent.set(2);
  source.failNext();
  expect([codeOf(await store.getAll()), store.ids(), store.total()]).toEqual(['error', [], 0]);
});

describe('refreshOn', () => {
  const online = async () => {
    window.dispatchEvent(new Event('online'));
    await flushMicrotasks();
  };

  it('reloads all pages, but only once a list has been asked for and until a reset', async () => {
    const { store, source, destroy } = setUp({
      rows: books(9),
      pageSize: 3,
      refreshOn: ['reconnect'],
      after: [withReset()],
    });
    await online();
    expect(source.calls).toEqual([]);
    await store.getAll();
    await store.loadMore();
    source.rows = source.rows.slice(1);
    await online();
    expect(store.ids()).toEqual([2, 3, 4, 5, 6, 7]);
    store.resetState();
    await online();
    destroy();
    await online();
    expect(source.calls).toHaveLength(4);
  });

  it('waits for a list that is loading', async () => {
    const { store, source } = await listed({ rows: books(9), pageSize: 3, refreshOn: 'reconnect' });
    source.hold();
    const run = store.loadMore();
    await online();
    source.release();
    expect(codeOf(await run)).toBe('success');
    await flushMicrotasks();
    expect(source.calls.map(({ args }: any) => args[0].page)).toEqual([1, 2, 1, 2]);
  });

  it('takes events and mutations', async () => {
    const imported = event('imported', type<void>());
    const save = TestBed.runInInjectionContext(() => asyncMutation({ run: () => 1 }));
    const { source } = await listed({ refreshOn: [imported, save] });
    TestBed.inject(Dispatcher).dispatch(imported());
    await flushMicrotasks();
    await save();
    await flushMicrotasks();
    expect(source.calls).toHaveLength(3);
  });
});

it('adds no slice to those of a collection without pages', async () => {
  const { store } = await listed();
  expect(getState<any>(store).crudTotal).toEqual({ unloaded: 0, exact: true });
});
