import { z } from 'zod';
import { deferred, flushMicrotasks } from '../../spec/support/promises';
import { recordChanges } from '../../spec/support/stores';
import { books, codeOf, loaded, setUp, titles } from './support';

/** Makes the source's next list one that the test answers. */
function slowList(source: any) {
  const list = deferred<any>();
  jest.spyOn(source, 'getAll').mockReturnValueOnce(list.promise);
  return list;
}

describe('getAll', () => {
  it('lets the newest call win', async () => {
    const { store, source } = setUp({ filter: { q: '' } });
    const list = slowList(source);
    const [older, newer] = [store.getAll(), store.updateFilter({ q: '2' })];
    expect([store.isLoading(), store.filter()]).toEqual([true, { q: '2' }]);
    await newer;
    list.resolve(books());
    await flushMicrotasks();
    expect([codeOf(await older), store.ids(), store.isLoading()]).toEqual(['aborted', [2], false]);
  });

  it('keeps the identity of rows that did not change, and patches nothing if none did', async () => {
    const { store, source } = await loaded();
    const [before, changes] = [store.entities(), recordChanges(store)];
    source.release();
    await store.getAll();
    expect(changes).toEqual([]);
    source.rows = [source.rows[0], { id: 2, title: 'New' }];
    await store.getAll();
    expect(store.entities().map((row: any) => before.includes(row))).toEqual([true, false]);
  });

  it('does not take back the writes that were confirmed after it was requested', async () => {
    const { store, source } = await loaded();
    const list = slowList(source);
    const run = store.getAll();
    source.release();
    await Promise.all([
      store.patchOne({ id: 1, title: 'One' }),
      store.deleteOne(2),
      store.createOne({ title: 'New' }),
    ]);
    list.resolve({ items: books(), total: 3 });
    await run;
    expect([titles(store), store.total()]).toEqual([['One', 'Book 3', 'New'], 3]);
  });

  it('applies a write that was confirmed by 204 to a row that it brings for the first time', async () => {
    const list = deferred<any>();
    const { store } = setUp({ source: () => ({ getAll: () => list.promise, patch: async () => undefined }) });
    const run = store.getAll();
    await store.patchOne({ id: 1, price: 1 });
    list.resolve(books(1));
    expect(await run.unwrap()).toEqual([{ id: 1, title: 'Book 1', price: 1 }]);
  });

  it('shows a new row under an id that the server has used before', async () => {
    const { store, source } = await loaded({ fake: { nextId: () => 3 } });
    const list = slowList(source);
    const run = store.getAll();
    source.release();
    await Promise.all([store.deleteOne(3), store.createOne({ title: 'New' })]);
    list.resolve(books());
    await run;
    expect(titles(store)).toEqual(['Book 1', 'Book 2', 'New']);
  });

  it('shows a repeated id once, in its first place and with its last value', async () => {
    const { store } = await loaded({ rows: [...books(2), { id: '1', title: 'Last' }] });
    expect([titles(store), store.total()]).toEqual([['Last', 'Book 2'], 2]);
  });

  it.each([[[{ title: 'No id' }]], [[null]], ['<html>'], [undefined], [{ rows: [] }]])(
    'fails on %j and changes nothing',
    async (answer) => {
      const { store, source } = await loaded();
      slowList(source).resolve(answer);
      expect(codeOf(await store.getAll())).toBe('invalid-output');
      expect([store.entities(), store.lastError().code]).toEqual([books(), 'invalid-output']);
    },
  );

  it.each([false, true])(
    'shows what the schema parses, and nothing of a list that fails it (async: %s)',
    async (slow) => {
      const shape = z.object({ id: z.coerce.number(), title: z.string().trim() });
      const schema = slow ? shape.refine(async () => true) : shape;
      const { store, source } = await loaded({ schema, rows: [{ id: '1', title: ' One ' }] });
      slowList(source).resolve([...books(), { id: 4 }, { id: 5 }]);
      const { error } = await store.getAll();
      expect([error.code, error.issues[0].path]).toEqual(['invalid-output', ['title']]);
      expect(store.entities()).toEqual([{ id: 1, title: 'One' }]);
    },
  );
});

describe('the query', () => {
  const paged = async (options = {}) => {
    const context = await loaded({ rows: books(5), pageSize: 2, filter: { q: '' }, ...options });
    context.source.release();
    return context;
  };
  const paging = (store: any) => [
    store.ids(),
    store.page(),
    store.pageCount(),
    store.total(),
    store.hasNextPage(),
  ];

  it('pages, and goes back to page 1 for a new filter or sort', async () => {
    const { store, source } = await paged();
    expect(paging(store)).toEqual([[1, 2], 1, 3, 5, true]);
    await store.gotoPage(3);
    expect(paging(store)).toEqual([[5], 3, 3, 5, false]);
    await store.setSort({ field: 'id', direction: 'desc' });
    expect([store.ids(), store.page()]).toEqual([[5, 4], 1]);
    await store.gotoPage(2);
    await store.updateFilter({ q: 'nothing' });
    expect(paging(store)).toEqual([[], 1, 1, 0, false]);
    expect(source.calls.at(-1)!.args).toEqual([
      { filter: { q: 'nothing' }, sort: store.sort(), page: 1, pageSize: 2 },
    ]);
  });

  it.each([0, -1, 1.5, NaN, '2'])('refuses the page %j', async (page) => {
    const { store } = await paged();
    expect([codeOf(await store.gotoPage(page)), store.page()]).toEqual(['invalid-input', 1]);
  });

  it('falls back on the last page when the one it shows has emptied', async () => {
    const { store } = await paged();
    await store.gotoPage(3);
    await store.deleteOne(5);
    await store.getAll();
    expect(paging(store)).toEqual([[3, 4], 2, 2, 4, false]);
  });

  it('appends with loadMore, skips no page after a failure, and starts over with getAll', async () => {
    const { store, source } = await paged();
    await store.getOne(5);
    await store.getAll();
    source.failNext();
    await store.loadMore();
    const [first, second] = [store.loadMore(), store.loadMore()];
    expect([codeOf(await first), codeOf(await second)]).toEqual(['success', 'skipped']);
    await store.loadMore();
    expect(paging(store)).toEqual([[1, 2, 3, 4, 5], 3, 3, 5, false]);
    expect(codeOf(await store.loadMore())).toBe('skipped');
    await store.getAll();
    expect(paging(store)).toEqual([[1, 2], 1, 3, 5, true]);
  });

  it('takes a full page to have a successor if the source does not count', async () => {
    const getAll = async ({ page }: any) => books(3).slice(page * 2 - 2, page * 2);
    const { store } = await paged({ source: () => ({ getAll }) });
    expect(paging(store)).toEqual([[1, 2], 1, 2, 2, true]);
    await store.gotoPage(2);
    expect(paging(store)).toEqual([[3], 2, 2, 3, false]);
  });

  it('stays as asked when its list fails, so that getAll tries it again, but not when it is aborted', async () => {
    const { store, source } = await paged();
    store.gotoPage(3).abort();
    expect(store.page()).toBe(1);
    source.failNext();
    await store.gotoPage(2);
    await store.getAll();
    expect(store.ids()).toEqual([3, 4]);
  });

  it('does not carry an edited row over to another page', async () => {
    const { store, source } = await paged();
    source.hold('patch');
    const runs = [store.patchOne({ id: 1, price: 1 }), store.patchOne({ id: 5, price: 1 })];
    await store.gotoPage(2);
    source.release();
    await Promise.all(runs);
    expect(store.ids()).toEqual([3, 4]);
  });
});

describe('reading by id', () => {
  it('makes the row of the last getOne current, whichever answers last', async () => {
    const { store, source } = setUp();
    source.hold();
    const runs = [store.getOne(1), store.getOne('2')];
    source
      .held()
      .reverse()
      .forEach((call) => call.release());
    await Promise.all(runs);
    expect(store.current()).toEqual(books()[1]);
  });

  it('keeps the current row through a list that was on its way, and counts it once', async () => {
    const { store, source } = setUp({ pageSize: 1 });
    source.hold('getAll');
    const list = store.getAll();
    await store.getOne(3);
    source.release();
    await list;
    expect([store.current().id, store.total()]).toEqual([3, 3]);
  });

  it('neither brings back a deleted row nor replaces a newer one', async () => {
    const { store, source } = await loaded();
    const answer = deferred();
    source.getOne = (id) => answer.promise.then(() => books()[+id - 1]);
    const run = store.getMany([1, 2]);
    source.release();
    source.rows = source.rows.map((row) => ({ ...row, title: 'New' }));
    await Promise.all([store.deleteOne(1), store.getAll()]);
    answer.resolve();
    await run;
    expect(titles(store)).toEqual(['New', 'New']);
  });

  it.each([false, true])('reports the rows that are missing (bulk: %s)', async (bulk) => {
    const { store } = setUp({ fake: { bulk } });
    const { error } = await store.getMany([1, 9]);
    expect([error.code, error.failures.map(({ id }: any) => id)]).toEqual(['partial', [9]]);
    expect([store.ids(), store.errorOf(9).code]).toEqual([[1], 'not-found']);
  });
});

describe('the selection', () => {
  it('follows the rows through edits, deletes and lists', async () => {
    const { store, source } = await loaded({ pageSize: 3, rows: books(4) });
    [1, 2, 3, 9].forEach((id) => store.setSelected(id));
    store.setSelected(3, false);
    store.patchOne({ id: 1, price: 1 });
    const run = store.deleteOne(2);
    expect(store.selectedEntities()).toEqual([{ id: 1, title: 'Book 1', price: 1 }]);
    source.held('delete')[0].fail();
    await run;
    expect(store.selectedIds()).toEqual([1, 2]);

    source.release();
    await store.gotoPage(2);
    await store.gotoPage(1);
    expect(store.selectedIds()).toEqual([]);
    store.setSelected(1);
    store.clearSelection();
    expect(store.selectedIds()).toEqual([]);
  });
});
