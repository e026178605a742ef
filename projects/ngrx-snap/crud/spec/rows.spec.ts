import { patchState, withState } from '@ngrx/signals';
import { addEntity, removeEntity, setEntity, updateEntity } from '@ngrx/signals/entities';
import { transaction } from 'ngrx-snap';
import { provideAsyncDefaults } from 'ngrx-snap/async';
import { withUndoRedo } from 'ngrx-snap/history';
import { withStorage } from 'ngrx-snap/storage';
import { fakeSource } from 'ngrx-snap/testing';
import { deferred, flushMicrotasks } from '../../spec/support/promises';
import { Disk, SlowDisk } from '../../storage/spec/support';
import { books, codeOf, listed, loaded, setUp, titles } from './support';

const push = (store: any, id: number, changes: object) => patchState(store, updateEntity({ id, changes }));

/** Has the source work out its next answer at once, and gives the function that delivers it. */
function delayAnswer(source: any, name: string) {
  const gate = deferred();
  const original = source[name];
  jest.spyOn(source, name).mockImplementationOnce(async (...args) => {
    const answer = await original(...args);
    await gate.promise;
    return answer;
  });
  return () => gate.resolve();
}

describe('a row outside the list', () => {
  const paged = () => listed({ rows: books(9), pageSize: 2 });

  it('leaves the page and the total alone', async () => {
    const { store } = await paged();
    await Promise.all([store.getOne(6), store.getMany([7])]);
    expect([store.ids(), store.total(), Object.keys(store.entityMap())]).toEqual([
      [1, 2],
      9,
      ['1', '2', '6', '7'],
    ]);
  });

  it('joins a list that holds all rows, or one that is not there yet', async () => {
    const [whole, unlisted] = [await listed(), setUp({ pageSize: 2 })];
    whole.source.rows = books(4);
    await Promise.all([whole.store.getOne(4), unlisted.store.getOne(3)]);
    expect([whole.store.ids(), unlisted.store.ids()]).toEqual([[1, 2, 3, 4], [3]]);
  });

  it('goes with the next list, unless it is current or has a pending write', async () => {
    const { store, source } = await paged();
    await store.getMany([6, 7]);
    await store.getOne(1);
    source.hold('patch');
    store.patchOne({ id: 7, price: 1 });
    await store.gotoPage(2);
    expect([store.current(), store.ids()]).toEqual([books()[0], [3, 4]]);
    expect(Object.keys(store.entityMap())).toEqual(['1', '3', '4', '7']);
  });

  it('follows edits, pushes and its deletion', async () => {
    const { store } = await paged();
    await store.getOne(6);
    await store.patchOne({ id: 6, price: 1 });
    push(store, 6, { title: 'Pushed' });
    expect(() => transaction(store, 'try', () => [push(store, 1, { price: 1 }), store.none()])).toThrow();
    expect([store.current(), store.ids()]).toEqual([{ id: 6, title: 'Pushed', price: 1 }, [1, 2]]);
    await store.deleteOne(6);
    expect([store.current(), store.total()]).toEqual([undefined, 8]);
  });

  it('is not stored', async () => {
    const disk = new Disk();
    const { store } = await listed({
      pageSize: 2,
      providers: [{ provide: Disk, useValue: disk }],
      after: [withStorage('books', Disk)],
    });
    await store.getOne(3);
    await store.saveToStorage();
    expect(Object.keys(disk.state('books').entityMap)).toEqual(['1', '2']);
  });
});

it('keeps a field that getOne brought and no row of a list has', async () => {
  let summary: object = { id: 1, title: 'One', price: 1 };
  const source = { getAll: async () => [summary], getOne: async () => ({ ...summary, body: 'Text' }) };
  const { store } = await listed({ source: () => source });
  await store.getOne(1);
  summary = { id: 1, title: 'New' };
  await store.getAll();
  await store.getAll();
  expect(store.current()).toStrictEqual({ id: 1, title: 'New', body: 'Text' });
});

it.each([true, false])(
  'keeps the class of a row through every edit (answered with rows: %s)',
  async (answers) => {
    class Book {
      id = 1;
      title = 'One';
    }
    const fake = fakeSource<any>([new Book()]);
    const none = async () => undefined;
    const source = answers ? fake : { getAll: fake.getAll, patch: none, update: none, delete: none };
    const { store } = await listed({ source: () => source, softDelete: 'deletedAt' });
    for (const edit of [
      () => store.patchOne({ id: 1, price: 1 }),
      () => store.updateOne({ id: 1, title: 'Two' }),
      () => store.deleteOne(1),
    ]) {
      const run = edit();
      expect(store.entities()[0]).toBeInstanceOf(Book);
      await run.unwrap();
      expect(store.entities()[0]).toBeInstanceOf(Book);
    }
  },
);

describe('an answer with another id', () => {
  const rows = ['a', 'b', 'c'].map((id) => ({ id, title: id }));

  it('moves the row there, in place, with its later writes and through an older list', async () => {
    const list = deferred();
    const patch = jest.fn(async (_: string, changes: object) => ({ id: 'new', title: 'new', ...changes }));
    const getAll = jest
      .fn()
      .mockResolvedValueOnce(rows)
      .mockReturnValueOnce(list.promise.then(() => rows));
    const { store } = await listed({ source: () => ({ getAll, patch }) });
    store.setCurrent('b');
    const run = store.getAll();
    await Promise.all([store.patchOne({ id: 'b', title: 'new' }), store.patchOne({ id: 'b', price: 1 })]);
    list.resolve();
    await run;
    expect([store.ids(), store.current().price, patch.mock.calls[1][0]]).toEqual([
      ['a', 'new', 'c'],
      1,
      'new',
    ]);
  });

  it('moves nothing if it is no such row', async () => {
    const source = { getAll: async () => rows, patch: async () => ({ id: 'job-7', status: 'queued' }) };
    const { store } = await listed({ source: () => source });
    await store.patchOne({ id: 'b', title: 'new' });
    expect(store.entities()[1]).toEqual({ id: 'b', title: 'new' });
  });
});

describe('a push', () => {
  it('outlasts a list that was on its way, and gives way to the next', async () => {
    const { store, source } = await listed();
    const deliver = delayAnswer(source, 'getAll');
    const run = store.getAll();
    push(store, 1, { title: 'Pushed' });
    patchState(store, removeEntity(2), addEntity({ id: 4, title: 'Added' }));
    deliver();
    await run;
    expect([titles(store), store.total()]).toEqual([['Pushed', 'Book 3', 'Added'], 3]);
    await store.getAll();
    expect(store.entities()).toEqual(books());
  });

  it.each([
    [
      'another field',
      [updateEntity({ id: 1, changes: { job: 'done' } as any })],
      { title: 'Mine', job: 'done' },
    ],
    ['the same field', [updateEntity({ id: 1, changes: { title: 'Theirs' } as any })], { title: 'Theirs' }],
    [
      'the row as it was before',
      [setEntity({ id: 1, title: 'Book 1', job: 'done' })],
      { title: 'Mine', job: 'done' },
    ],
    [
      'an earlier change, and then the echo',
      ['Theirs', 'Mine'].map((title) => setEntity({ id: 1, title })),
      { title: 'Mine' },
    ],
    ['a removal', [removeEntity(1)], undefined],
  ])('of %s holds against the answer to a patch', async (_, pushes, result) => {
    const { store, source } = await listed();
    const deliver = delayAnswer(source, 'patch');
    const run = store.patchOne({ id: 1, title: 'Mine' });
    for (const updater of pushes) patchState(store, updater as any);
    deliver();
    expect([codeOf(await run), store.entityMap()[1]]).toEqual(['success', result && { id: 1, ...result }]);
  });
});

it("a write's slow answer does not take back what a later list has brought", async () => {
  const { store, source } = await listed();
  const deliver = delayAnswer(source, 'patch');
  const run = store.patchOne({ id: 1, price: 1 });
  source.rows = [{ ...source.rows[0], title: 'Theirs' }];
  await store.getAll();
  deliver();
  await run;
  expect(store.entities()).toEqual(source.rows);
});

describe('two tabs', () => {
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => jest.useRealTimers());

  async function twoTabs(...more: unknown[]) {
    const watchers = new Set<() => void>();
    const disk = Object.assign(new Disk(), {
      watch: (_: string, onChange: () => void) => (watchers.add(onChange), () => undefined),
    });
    const source = fakeSource<any>(books());
    const options = {
      source: () => source,
      providers: [{ provide: Disk, useValue: disk }],
      before: [withState({ other: 0 })],
      after: [withStorage('books', Disk), ...more],
    };
    const { store: first } = await listed(options);
    await first.saveToStorage();
    const { store: second } = setUp(options);
    const save = async (...stores: any[]) => {
      for (const store of stores) {
        await store.saveToStorage();
        for (const onChange of watchers) onChange();
      }
    };
    return { first, second, source, save };
  }

  it("keep one's new row while the other's list is on its way", async () => {
    const { first, second, source, save } = await twoTabs();
    const deliver = delayAnswer(source, 'getAll');
    const run = second.getAll();
    await first.createOne({ title: 'New' });
    await save(first);
    deliver();
    await run;
    await save(second);
    expect([first.ids(), second.ids()]).toEqual(Array(2).fill([1, 2, 3, 4]));
  });

  it.each([
    ['deletes', (store: any) => store.deleteOne(1), undefined],
    ['edits', (store: any) => store.patchOne({ id: 1, title: 'Second' }), 'Second'],
  ])('agree with the one that %s a row last, whatever else the other patches', async (_, write, title) => {
    const { first, second, save } = await twoTabs();
    await first.patchOne({ id: 1, title: 'First' });
    jest.advanceTimersByTime(10);
    await write(second);
    jest.advanceTimersByTime(10);
    patchState(first, { other: 1 });
    await save(second, first);
    expect([first, second].map((store) => [store.entityMap()[1]?.title, store.other()])).toEqual(
      Array(2).fill([title, 1]),
    );
  });

  it("undo leaves the other's later change, and takes back the rest", async () => {
    const { first, second, source, save } = await twoTabs(withUndoRedo({ collections: [''] } as any));
    await first.patchOne({ id: 1, title: 'b', price: 1 });
    await save(first);
    await second.patchOne({ id: 1, title: 'c' });
    await save(second);
    first.undo();
    await flushMicrotasks();
    expect(source.rows[0]).toEqual({ id: 1, title: 'c' });
    first.redo();
    await flushMicrotasks();
    expect(source.rows[0]).toEqual({ id: 1, title: 'c', price: 1 });
  });
});

it('undo sends nothing if no field holds what the edit left', async () => {
  const { store, source } = await listed({ after: [withUndoRedo({ collections: [''] } as any)] });
  await store.patchOne({ id: 1, title: 'b' });
  push(store, 1, { title: 'c' });
  store.undo();
  await flushMicrotasks();
  expect([source.calls.length, titles(store)[0], store.canUndo()]).toEqual([2, 'c', false]);
});

it('undo takes a nested key out again on a server that merges patches deeply', async () => {
  let row: any = { id: 1, tags: { a: 1 } };
  const source = {
    getAll: async () => [row],
    patch: async (_: number, { tags }: any) => (row = { ...row, tags: { ...row.tags, ...tags } }),
    update: async (whole: object) => (row = whole),
  };
  const { store } = await listed({
    source: () => source,
    after: [withUndoRedo({ collections: [''] } as any)],
  });
  await store.patchOne({ id: 1, tags: { a: 1, b: 2 } });
  store.undo();
  await flushMicrotasks();
  expect([row, store.entities()[0]]).toEqual(Array(2).fill({ id: 1, tags: { a: 1 } }));
});

it('keeps a stored page beside a row that was created before slow hydration', async () => {
  const disk = new SlowDisk();
  const options = {
    rows: books(10),
    pageSize: 3,
    providers: [{ provide: Disk, useValue: disk }],
    after: [withStorage('books', Disk)],
  };
  const first = await listed(options);
  await disk.finish();
  first.destroy();
  await disk.finish();

  const { store, destroy } = setUp(options);
  await store.createOne({ title: 'New' });
  await disk.finish();
  expect([store.ids(), store.total()]).toEqual([[1, 2, 3, 11], 11]);
  destroy();
  await disk.finish();
  expect(disk.state('books').ids).toEqual([1, 2, 3, 11]);
});

describe('repeating a create', () => {
  const retrying = (fake = {}, when?: () => boolean) =>
    listed({ fake, providers: [provideAsyncDefaults({ writes: { retry: { count: 1, delay: 0, when } } })] });

  it.each([0, 500, 504])('is not done after status %i, as the server may have the row', async (status) => {
    const { store, source } = await retrying();
    source.loseNextAnswer('create', { status });
    expect([codeOf(await store.createOne({ title: 'New' })), source.rows.length]).toEqual(['error', 4]);
  });

  it.each([
    [{ title: 'New' }, 408],
    [{ title: 'New' }, 429],
    [{ title: 'New' }, 503],
    [{ id: 9, title: 'New' }, 0],
  ])('is done for %j after status %i', async (draft, status) => {
    const { store, source } = await retrying();
    source.failNext('create', { status });
    expect([codeOf(await store.createOne(draft)), source.rows.length]).toEqual(['success', 4]);
  });

  it("is done if the app's own rule says so", async () => {
    const { store, source } = await retrying({}, () => true);
    source.failNext('create', { status: 0 });
    expect(codeOf(await store.createOne({ title: 'New' }))).toBe('success');
  });

  it('makes one row on an idempotent source, under a key of its own', async () => {
    const { store, source } = await retrying({ idempotent: true });
    const create = jest.spyOn(source, 'create');
    source.loseNextAnswer('create');
    await store.createOne({ title: 'New' }).unwrap();
    await store.createOne({ title: 'New' }).unwrap();
    const keys = create.mock.calls.map(([, context]) => context.idempotencyKey);
    expect([store.ids(), source.rows.length, keys.map((key) => keys.indexOf(key))]).toEqual([
      [1, 2, 3, 4, 5],
      5,
      [0, 0, 2],
    ]);
    expect(keys[0]).toMatch(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);
  });
});

it.each([
  ['creates', (store: any, index: number) => store.createOne({ title: `New ${index}` })],
  ['patches of one row', (store: any, price: number) => store.patchOne({ id: 1, price })],
])('shows each of many %s when its run resolves', async (_, write) => {
  const { store, source } = await loaded();
  const runs = Array.from({ length: 300 }, (_, index) =>
    write(store, index).then(({ value }: any) => store.entityMap()[value.id]),
  );
  source.release();
  expect(await Promise.all(runs)).not.toContain(undefined);
  expect([store.entities(), store.isSaving()]).toEqual([source.rows, false]);
});

it('a bulk delete that fails for one missing row brings the others back', async () => {
  const { store, source } = await listed({ fake: { bulk: true } });
  source.rows = source.rows.filter(({ id }: any) => id !== 1);
  expect(codeOf(await store.deleteMany([1, 2]))).toBe('not-found');
  expect(store.ids()).toContain(2);
  await store.deleteMany([1]);
  expect(store.ids()).toEqual([2, 3]);
});
