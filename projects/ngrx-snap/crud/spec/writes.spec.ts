import { patchState, watchState } from '@ngrx/signals';
import { TestBed } from '@angular/core/testing';
import { addEntity, removeEntity, setAllEntities, updateEntity } from '@ngrx/signals/entities';
import { withReset } from 'ngrx-snap';
import { provideAsyncDefaults } from 'ngrx-snap/async';
import { of } from 'rxjs';
import { z } from 'zod';
import { deferred, flushMicrotasks } from '../../spec/support/promises';
import { captureErrors, recordChanges } from '../../spec/support/stores';
import { books, codeOf, loaded, setUp, titles } from './support';

let errors: any[];
beforeEach(() => (errors = captureErrors()));
afterEach(() => jest.useRealTimers());

describe('an optimistic write', () => {
  it('shows at once, and ends as the row that the server answered', async () => {
    const { store, source } = await loaded();
    const changes = recordChanges(store);
    const run = store.patchOne({ id: 2, price: 5 });
    expect(store.entityMap()[2]).toEqual({ id: 2, title: 'Book 2', price: 5 });
    expect([store.isPending(2), store.isPending(1), store.isSaving()]).toEqual([true, false, true]);

    source.rows = source.rows.map((row) => ({ ...row, title: 'New' }));
    source.release();
    expect(await run.unwrap()).toEqual({ id: 2, title: 'New', price: 5 });
    expect(titles(store)).toEqual(['Book 1', 'New', 'Book 3']);
    expect([store.isPending(2), store.isSaving()]).toEqual([false, false]);
    expect(changes.map(({ label, origin, keys }) => [label, origin, keys])).toEqual([
      ['patchOne', 'user', ['entityMap']],
      ['patchOne succeeded', 'remote', ['entityMap']],
    ]);
  });

  it('waits for the write before it to the same row, but not for other rows', async () => {
    const { store, source } = await loaded();
    store.patchOne({ id: 1, price: 1 });
    store.patchOne({ id: 1, price: 2 });
    store.patchOne({ id: 2, price: 3 });
    expect(source.held().map(({ args }) => args)).toEqual([
      [1, { price: 1 }],
      [2, { price: 3 }],
    ]);

    source.held()[0].release();
    await flushMicrotasks();
    expect(store.entityMap()[1].price).toBe(2);
    expect(source.held().at(-1)!.args).toEqual([1, { price: 2 }]);
  });

  it('takes back only itself when it fails', async () => {
    const { store, source } = await loaded();
    const failing = store.patchOne({ id: 1, price: 1 });
    store.patchOne({ id: 1, title: 'Kept' });
    const error = new Error('no');
    source.held()[0].fail(error);

    expect(await failing).toEqual({ status: 'error', error });
    expect(store.entityMap()[1]).toStrictEqual({ id: 1, title: 'Kept' });
    expect([store.errorOf(1), store.lastError(), store.errorOf(2)]).toEqual([error, error, undefined]);
    store.patchOne({ id: 1, price: 2 });
    expect([store.errorOf(1), store.lastError()]).toEqual([undefined, undefined]);
  });

  it('puts the very rows back in their places when deletes fail', async () => {
    const { store, source } = await loaded();
    const before = store.entities();
    const runs = [store.deleteOne(1), store.deleteOne(2)];
    expect([store.ids(), store.total()]).toEqual([[3], 1]);
    source.held().forEach((call) => call.fail());
    await Promise.all(runs);
    expect(store.entities().map((row: any) => before.indexOf(row))).toEqual([0, 1, 2]);
  });

  it('reaches ErrorHandler only if nobody looks at its failure', async () => {
    const { store, source } = await loaded();
    source.failNext('patch', 'seen');
    source.failNext('patch', 'ignored');
    await store.patchOne({ id: 1, price: 1 });
    store.patchOne({ id: 1, price: 1 });
    await flushMicrotasks();
    expect(errors).toEqual(['ignored']);
  });

  it('is taken back by abort, and lets the next one go', async () => {
    const { store, source } = await loaded();
    const run = store.patchOne({ id: 1, price: 1 });
    store.patchOne({ id: 1, title: 'Next' });
    run.abort();
    expect(await run).toEqual({ status: 'aborted' });
    expect(store.entityMap()[1]).toEqual({ id: 1, title: 'Next' });
    expect(source.calls.slice(1).map(({ status }) => status)).toEqual(['aborted', 'held']);
  });

  it('sends what it was given, whatever the caller does to that afterwards', async () => {
    const { store, source } = await loaded();
    const row = { id: 1, title: 'Given' };
    store.patchOne({ id: 1, price: 1 });
    const run = store.updateOne(row);
    row.title = 'Changed';
    source.release();
    await run;
    expect(source.rows[0]).toEqual({ id: 1, title: 'Given' });
  });

  it('keeps the type of an id that comes as text from a route', async () => {
    const { store } = await loaded();
    store.patchOne({ id: '1', price: 1 });
    store.updateOne({ id: '2', title: 'Two' });
    expect(store.entities().map((book: any) => book.id)).toEqual([1, 2, 3]);
  });

  it('lists a row that it did not hold under the id of the answer', async () => {
    const { store } = setUp();
    await store.patchOne({ id: '1', price: 1 });
    expect(store.ids()).toEqual([1]);
  });

  it('goes on when a watcher throws', async () => {
    const { store, source } = await loaded();
    TestBed.runInInjectionContext(() =>
      watchState(store, ({ entityMap }: any) => {
        if (entityMap[1].price) throw 'watcher';
      }),
    );
    const runs = [store.patchOne({ id: 1, price: 1 }), store.patchOne({ id: 1, price: 2 })];
    source.release();
    expect((await Promise.all(runs)).map(codeOf)).toEqual(['success', 'success']);
    expect([source.rows[0].price, store.isSaving(), errors]).toEqual([2, false, ['watcher', 'watcher']]);
  });

  it('keeps a property named __proto__ as data', async () => {
    const { store } = await loaded({ rows: JSON.parse('[{ "id": 1, "__proto__": { "admin": true } }]') });
    store.patchOne({ id: 1, price: 1 });
    expect(JSON.stringify(store.entities())).toBe('[{"id":1,"__proto__":{"admin":true},"price":1}]');
  });

  it('waits for the answer with optimistic: false', async () => {
    const { store, source } = await loaded({ optimistic: false });
    const runs = [
      store.createOne({ title: 'New' }),
      store.deleteOne(1),
      store.patchOne({ id: 2, title: 'Two' }),
    ];
    expect([store.entities(), store.isPending(1)]).toEqual([books(), true]);
    source.release();
    await Promise.all(runs);
    expect(titles(store)).toEqual(['Two', 'Book 3', 'New']);
  });

  it('is retried as provideAsyncDefaults says, and stays shown meanwhile', async () => {
    const { store, source } = await loaded({
      providers: [provideAsyncDefaults({ writes: { retry: { count: 1, delay: 0 } } })],
    });
    source.release();
    source.failNext();
    expect(codeOf(await store.patchOne({ id: 1, price: 1 }))).toBe('success');
    expect(source.calls.map(({ status }) => status)).toEqual(['answered', 'failed', 'answered']);
  });

  it('works with a source that answers synchronously', async () => {
    const { store } = setUp({
      source: () => ({ getAll: () => of(books()), create: () => of(9), delete: () => of() }),
    });
    store.getAll();
    store.createMany([{ title: 'New' }]);
    store.deleteMany([1, 2]);
    expect([store.ids(), store.isSaving()]).toEqual([[3, 9], false]);
  });

  it.each([
    ['patchOne', { title: 'No id' }, 'invalid-input'],
    ['deleteOne', null, 'invalid-input'],
    ['deleteOne', NaN, 'invalid-input'],
    ['createOne', undefined, 'invalid-input'],
    ['deleteMany', 1, 'invalid-input'],
    ['getMany', undefined, 'invalid-input'],
    ['deleteMany', [1, undefined], 'invalid-input'],
  ])('refuses %s(%j)', async (method, input, code) => {
    const { store, source } = await loaded();
    expect(codeOf(await store[method](input))).toBe(code);
    expect([store.entities(), source.held()]).toEqual([books(), []]);
  });

  it('fails with unsupported if the source lacks the call', async () => {
    const { store } = setUp({ source: () => ({}) });
    expect(codeOf(await store.createMany([{ title: 'New' }]))).toBe('unsupported');
    expect(codeOf(await store.getAll())).toBe('unsupported');
    expect(store.ids()).toEqual([]);
  });
});

describe('an answer to a write', () => {
  const answering = async (answer: unknown, options = {}) => {
    const reply = async () => answer;
    const source = () => ({ getAll: async () => books(), patch: reply, create: reply });
    return (await loaded({ source, ...options })).store;
  };
  const schema = z.object({ id: z.number(), title: z.string(), price: z.number().optional() });

  it.each([undefined, null, '', {}, { ok: true }, { id: 1 }, true, 1])(
    'of %j keeps the optimistic row',
    async (answer) => {
      const store = await answering(answer, { schema });
      expect(await store.patchOne({ id: 1, price: 5 }).unwrap()).toEqual({
        id: 1,
        title: 'Book 1',
        price: 5,
      });
    },
  );

  it('that echoes the patch keeps the other fields', async () => {
    const store = await answering({ id: 1, price: 6 });
    await store.patchOne({ id: 1, price: 5.5 });
    expect(store.entityMap()[1]).toEqual({ id: 1, title: 'Book 1', price: 6 });
  });

  it.each([
    ['patchOne', { id: 1, price: 5 }, { id: 1, title: 'Book 1', price: 5 }],
    ['createOne', { title: 'New' }, { id: 4, title: 'New' }],
  ])("that has only the id and the server's own fields loses nothing in %s", async (method, input, row) => {
    const store = await answering({ id: row.id, savedAt: 'now' });
    await store[method](input);
    expect(store.entityMap()[row.id]).toEqual({ ...row, savedAt: 'now' });
  });

  it('that is a whole row replaces the optimistic one', async () => {
    const store = await answering({ id: 1, title: 'Book 1' });
    await store.patchOne({ id: 1, price: 5 });
    expect(store.entities()).toStrictEqual(books());
  });

  it('that fails the schema changes nothing', async () => {
    const store = await answering({ id: 1, title: 42 }, { schema });
    expect(codeOf(await store.patchOne({ id: 1, price: 5 }))).toBe('invalid-output');
    expect(store.entities()).toEqual(books());
  });

  it.each([undefined, '', {}, { title: 'New' }])('of %j fails a create that has no id', async (answer) => {
    const store = await answering(answer);
    expect(codeOf(await store.createOne({ title: 'New' }))).toBe('invalid-output');
    expect(store.ids()).toEqual([1, 2, 3]);
  });
});

describe('a new row', () => {
  it('gets its real id in place, with the same track key, selection and current', async () => {
    const { store, source } = await loaded();
    const first = store.createOne({ title: 'First' });
    store.createOne({ title: 'Second' });
    const row = store.entities()[3];
    const key = store.trackKey(row);
    store.setSelected(row.id);
    store.setCurrent(row.id);
    expect([store.ids(), store.total()]).toEqual([[1, 2, 3, -1, -2], 5]);
    expect(source.held()[0].args).toStrictEqual([{ title: 'First' }]);

    source
      .held()
      .reverse()
      .forEach((call) => call.release());
    await first;
    expect(store.ids()).toEqual([1, 2, 3, 5, 4]);
    expect([store.trackKey(store.entities()[3]), store.selectedIds(), store.current().id]).toEqual([
      key,
      [5],
      5,
    ]);
  });

  it('is reached by its temporary id before and after the real one arrives', async () => {
    const { store, source } = await loaded();
    store.createOne({ title: 'New' });
    const runs = [store.updateOne({ id: -1, title: 'Renamed' }), store.getOne(-1)];
    expect(source.held()).toHaveLength(1);
    source.release();
    await Promise.all(runs);
    await store.patchOne({ id: -1, price: 1 });
    expect(source.rows[3]).toEqual({ id: 4, title: 'Renamed', price: 1 });
    expect(JSON.stringify(source.calls)).not.toContain('-1');
  });

  it('takes the calls that were made with its temporary id down with it', async () => {
    const { store, source } = await loaded();
    const runs = [store.createOne({ title: 'New' }), store.patchOne({ id: -1, price: 1 }), store.getOne(-1)];
    source.held()[0].fail('no');
    const outcomes = [...(await Promise.all(runs)), await store.deleteOne(-1)];
    expect(outcomes.map(({ error }) => error.code ?? error)).toEqual(['no', 'no', 'not-found', 'not-found']);
    expect([store.ids(), source.calls.length]).toEqual([[1, 2, 3], 2]);
  });

  it('keeps an id of its own, but not one that is taken', async () => {
    const { store, source } = await loaded();
    store.createMany([
      { id: 9, title: 'Own' },
      { id: 1, title: 'Copy' },
    ]);
    expect(store.ids()).toEqual([1, 2, 3, 9, -1]);
    expect(source.held().map(({ args }) => args[0])).toStrictEqual([
      { id: 9, title: 'Own' },
      { title: 'Copy' },
    ]);
  });

  it('has a text id while no id has been seen, or one from tempId', () => {
    const [plain, custom] = [setUp(), setUp({ tempId: () => 'draft' })];
    for (const { store } of [plain, custom]) store.createMany([{ title: 'A' }, { title: 'B' }]);
    expect([plain.store.ids(), custom.store.ids()]).toEqual([
      ['tmp-1', 'tmp-2'],
      ['draft', 'tmp-1'],
    ]);
  });

  it('makes way for a real row that has its temporary id', async () => {
    const { store, source } = await loaded();
    store.createOne({ title: 'New' });
    source.rows = [{ id: -1, title: 'Real' }];
    source.release('getAll');
    await store.getAll();
    expect(store.entities()).toEqual([
      { id: -1, title: 'Real' },
      { id: -2, title: 'New' },
    ]);
  });

  it('is one row with the one that was pushed for it before its answer came', async () => {
    const answer = deferred<any>();
    const { store } = await loaded({
      source: () => ({ getAll: async () => books(), create: () => answer.promise }),
    });
    const run = store.createOne({ title: 'New' });
    patchState(store, addEntity({ id: 4, title: 'New' }));
    expect(store.ids()).toEqual([1, 2, 3, -1]);
    answer.resolve({ id: 4, title: 'New' });
    await run;
    expect(store.ids()).toEqual([1, 2, 3, 4]);
  });
});

describe('a call for many rows', () => {
  it('sends six requests at a time, and rolls back only the rows that fail', async () => {
    const { store, source } = await loaded({ rows: books(10) });
    const run = store.deleteMany(store.ids());
    expect(source.held()).toHaveLength(6);
    source.held()[1].fail('locked');
    source.release();
    const { error } = await run;
    expect([error.code, error.failures]).toEqual(['partial', [{ id: 2, error: 'locked' }]]);
    expect(store.ids()).toEqual([2]);
  });

  it.each([false, true])('makes one patch at its start and one for its answers (bulk: %s)', async (bulk) => {
    const { store, source } = await loaded({ rows: [], fake: { bulk } });
    let patches = -1;
    TestBed.runInInjectionContext(() => watchState(store, () => patches++));
    const run = store.createMany(books(100).map(({ title }) => ({ title })));
    source.release();
    expect(await run.unwrap()).toEqual(books(100));
    await flushMicrotasks();
    expect([patches, store.entities()]).toEqual([2, books(100)]);
  });

  it.each([
    [20, 0],
    [2000, 50],
  ])('shows the answers so far among %i rows after %i ms', async (count, time) => {
    const { store, source } = await loaded({ rows: books(count) });
    jest.useFakeTimers();
    store.patchMany(books(20).map(({ id }) => ({ id, price: 1 })));
    source.rows = source.rows.map((row) => ({ ...row, title: 'New' }));
    source.held()[0].release();
    await jest.advanceTimersByTimeAsync(time);
    expect([store.entityMap()[1].title, store.isPending(1), store.isPending(2)]).toEqual([
      'New',
      false,
      true,
    ]);
  });

  it.each(['ends', 'is reset', 'is destroyed'])('leaves no timer when it %s', async (end) => {
    const { store, source, destroy } = await loaded({ rows: books(2000), after: [withReset()] });
    jest.useFakeTimers();
    const run = store.patchMany(books(20).map(({ id }) => ({ id, price: 1 })));
    source.rows = source.rows.map((row) => ({ ...row, title: 'New' }));
    source.held()[0].release();
    await jest.advanceTimersByTimeAsync(1);
    expect(jest.getTimerCount()).toBe(1);

    if (end === 'is reset') store.resetState();
    if (end === 'is destroyed') destroy();
    source.release();
    await run;
    expect(titles(store).filter((title: string) => title === 'New')).toHaveLength(end === 'ends' ? 20 : 0);
    await jest.advanceTimersByTimeAsync(1);
    expect(jest.getTimerCount()).toBe(0);
  });

  it('in bulk waits until it is the turn of all its rows, and fails as a whole', async () => {
    const { store, source } = await loaded({ fake: { bulk: true } });
    store.patchOne({ id: 2, price: 1 });
    const run = store.deleteMany([1, 2]);
    expect(source.held('deleteMany')).toEqual([]);
    source.failNext('deleteMany', 'no');
    source.release();
    expect(await run).toEqual({ status: 'error', error: 'no' });
    expect(store.entities()).toEqual(source.rows);
  });

  it.each([false, true])('may name a row twice (bulk: %s)', async (bulk) => {
    const { store, source } = await loaded({ fake: { bulk } });
    source.release();
    await store
      .patchMany([
        { id: 1, price: 1 },
        { id: 1, title: 'One' },
      ])
      .unwrap();
    expect([source.rows[0], store.entityMap()[1]]).toEqual(Array(2).fill({ id: 1, title: 'One', price: 1 }));
    expect(codeOf(await store.deleteMany([2, 2]))).toBe('success');
  });

  it('sends nothing for an empty list', async () => {
    const { store, source } = await loaded({ fake: { bulk: true } });
    for (const verb of ['get', 'create', 'update', 'patch', 'delete', 'restore', 'destroy']) {
      expect(await store[`${verb}Many`]([]).unwrap()).toEqual([]);
    }
    expect(source.calls).toHaveLength(1);
  });
});

describe('softDelete', () => {
  it('marks, restores and destroys', async () => {
    const { store, source } = await loaded({ softDelete: 'deletedAt' });
    store.deleteMany([1, 2]);
    expect(store.entityMap()[1].deletedAt).toMatch(/^\d{4}-.*Z$/);
    expect([store.ids(), store.activeEntities()]).toEqual([[1, 2, 3], [books()[2]]]);

    const runs = [store.restoreOne(1), store.destroyOne(2)];
    expect(store.activeEntities()).toStrictEqual([books()[0], books()[2]]);
    source.release();
    await Promise.all(runs);
    expect(store.entities()).toEqual(source.rows);
    expect(store.ids()).toEqual([1, 3]);
  });
});

describe("NgRx's own updaters", () => {
  it('confirm the fields that they change, under a write that stays pending', async () => {
    const { store, source } = await loaded();
    const run = store.patchOne({ id: 1, price: 1 });
    patchState(store, updateEntity({ id: 1, changes: { title: 'Pushed' } as any }));
    expect(store.entityMap()[1]).toEqual({ id: 1, title: 'Pushed', price: 1 });
    patchState(store, updateEntity({ id: 1, changes: { price: 7 } as any }));
    expect(store.entityMap()[1].price).toBe(1);
    source.held()[0].fail();
    await run;
    expect(store.entityMap()[1]).toEqual({ id: 1, title: 'Pushed', price: 7 });
  });

  it('cause no further patch when nothing is pending', async () => {
    const { store } = await loaded();
    const changes = recordChanges(store);
    patchState(store, addEntity({ id: 9, title: 'Nine' }));
    patchState(store, removeEntity(1));
    patchState(store, { ids: [9, 3, 2] });
    expect([changes.length, store.total()]).toEqual([3, 3]);
    store.deleteOne(3);
    expect(store.ids()).toEqual([9, 2]);
  });

  it('leave pending creates and deletes in force', async () => {
    const { store, source } = await loaded();
    const runs = [store.createOne({ title: 'New' }), store.deleteOne(2)];
    patchState(store, setAllEntities(books()));
    expect(store.ids()).toEqual([1, 3, -1]);
    source.held().forEach((call) => call.fail());
    await Promise.all(runs);
    expect(store.entities()).toEqual(books());
  });
});

describe('ids', () => {
  it.each([0, '', 'constructor', '__proto__', crypto.randomUUID()])('may be %j', async (id) => {
    const { store, source } = await loaded({ rows: [Object.freeze({ id, title: 'Odd' })] });
    source.release();
    store.setSelected(id);
    await store.getOne(id).unwrap();
    await store.patchOne({ id, price: 1 }).unwrap();
    expect([store.entities(), store.selectedEntities(), [store.current()]]).toEqual(
      Array(3).fill([{ id, title: 'Odd', price: 1 }]),
    );
    await store.deleteOne(id).unwrap();
    expect([store.ids(), store.selectedIds(), store.current()]).toEqual([[], [], undefined]);
    await store.createOne({ id, title: 'Again' }).unwrap();
    expect(Object.keys(store.entityMap())).toEqual([String(id)]);
  });

  it('may be under idKey', async () => {
    const { store, source } = await loaded({ idKey: 'isbn', rows: [{ isbn: '1', title: 'One' }] });
    store.createOne({ title: 'Two' });
    const run = store.patchOne({ isbn: 'tmp-1', price: 2 });
    source.release();
    await run;
    expect(store.entityMap()['2']).toEqual({ isbn: '2', title: 'Two', price: 2 });
  });

  it('may be composed by selectId', async () => {
    const selectId = (line: any) => `${line.order}:${line.sku}`;
    const { store, source } = await loaded({ selectId, rows: [{ order: 1, sku: 'undefined', count: 1 }] });
    const runs = [
      store.createOne({ order: 1, sku: 'b', count: 1 }),
      store.patchOne({ order: 1, sku: 'b', count: 2 }),
      store.createOne({ order: 1, sku: 'b', count: 9 }),
      store.patchOne({ order: 1, count: 3 }),
      store.deleteOne('1:undefined'),
    ];
    expect(store.entities().map(store.trackKey)).toEqual(['1:b', 'tmp-1']);
    source.release();
    expect((await Promise.all(runs)).map(codeOf)).toEqual([
      'success',
      'success',
      'conflict',
      'invalid-input',
      'success',
    ]);
    expect(store.entityMap()).toEqual({ '1:b': { order: 1, sku: 'b', count: 2 } });
  });
});

it.each([
  [{ status: 404 }, [2, 3]],
  [{ status: 410 }, [2, 3]],
  [{ status: 404, error: '<html>No such route</html>' }, [1, 2, 3]],
])('a delete that fails with %j leaves the rows %j', async (error, ids) => {
  const { store, source } = await loaded();
  source.release();
  source.failNext('delete', error);
  expect([(await store.deleteOne(1)).status, store.ids()]).toEqual(['error', ids]);
});

it('a 404 from a bulk route is not about its only row', async () => {
  const { store, source } = await loaded({ fake: { bulk: true } });
  source.release();
  source.failNext('deleteMany', { status: 404 });
  expect([(await store.deleteMany([1])).status, store.ids()]).toEqual(['error', [1, 2, 3]]);
});

it('a short answer is merged also when the row has its fields already', async () => {
  const { store, source } = await loaded();
  source.patch = async (id, changes) => ({ id, ...changes, savedAt: `at ${changes.price}` });
  for (const price of [1, 2]) await store.patchOne({ id: 1, price }).unwrap();
  expect(store.entities()[0]).toEqual({ id: 1, title: 'Book 1', price: 2, savedAt: 'at 2' });
});

it('a whole answer takes away a key that the server has dropped', async () => {
  const { store, source } = await loaded({ rows: [{ id: 1, title: 'One', done: true, doneAt: 'noon' }] });
  source.patch = async (id) => ({ id, title: 'One', done: false });
  await store.patchOne({ id: 1, done: false }).unwrap();
  expect(store.entities()).toStrictEqual([{ id: 1, title: 'One', done: false }]);
});

it('a short answer that repeats who has saved the row is merged', async () => {
  const row = { id: 1, title: 'One', cover: 'one.png', savedAt: 'noon', savedBy: 'ann' };
  const { store, source } = await loaded({ rows: [row] });
  source.patch = async (id, changes) => ({ id, ...changes, savedAt: 'night', savedBy: 'ann' });
  await store.patchOne({ id: 1, title: 'Two' }).unwrap();
  expect(store.entities()).toEqual([{ ...row, title: 'Two', savedAt: 'night' }]);
});
