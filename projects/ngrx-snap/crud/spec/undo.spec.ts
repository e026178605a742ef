import fc from 'fast-check';
import { byVersion } from 'ngrx-snap/crud';
import { withUndoRedo } from 'ngrx-snap/history';
import { flushMicrotasks } from '../../spec/support/promises';
import { captureErrors, recordChanges } from '../../spec/support/stores';
import { books, loaded, titles } from './support';

let errors: any[];
beforeEach(() => (errors = captureErrors()));

async function undoable(options = {}) {
  const context = await loaded({ after: [withUndoRedo({ collections: [''] } as any)], ...options });
  context.source.release();
  const step = async (direction: 'undo' | 'redo') => {
    context.store[direction]();
    await flushMicrotasks();
  };
  return { ...context, undo: () => step('undo'), redo: () => step('redo') };
}

it('takes an added property out again, and leaves what others changed', async () => {
  const { store, source, undo, redo } = await undoable();
  await store.patchOne({ id: 1, price: 1 });
  source.rows = source.rows.map((row) => ({ ...row, title: 'Theirs' }));
  await store.getAll();
  const changes = recordChanges(store);
  await undo();
  expect([source.rows[0], store.entities()[0]]).toStrictEqual(Array(2).fill({ id: 1, title: 'Theirs' }));
  expect(changes[0].origin).toBe('history');
  await redo();
  expect(source.rows[0]).toEqual({ id: 1, title: 'Theirs', price: 1 });
});

it('makes no step of an edit that changes nothing, but sends it', async () => {
  const { store, source, undo } = await undoable();
  await store.patchOne({ id: 1, title: 'One' });
  await undo();
  const sent = source.calls.length;
  await store.updateOne(books()[0]);
  await store.patchOne({ id: 1, title: 'Book 1', price: undefined });
  await store.updateMany(books());
  expect([store.canUndo(), store.canRedo(), source.calls.length - sent]).toEqual([false, true, 5]);
  await store.patchMany([books()[0], { id: 2, title: 'Two' }]);
  await undo();
  expect([source.rows, store.canUndo()]).toEqual([books(), false]);
});

it('makes a step of an edit that repeats a pending one, which may fail', async () => {
  const { store, source, undo } = await undoable();
  source.failNext('patch');
  await Promise.all([store.patchOne({ id: 1, title: 'One' }), store.patchOne({ id: 1, title: 'One' })]);
  expect(source.rows[0].title).toBe('One');
  await undo();
  expect([source.rows, store.canUndo()]).toEqual([books(), false]);
});

it('brings a deleted row back in its place, where the other steps find it under its new id', async () => {
  let id = 10;
  const { store, source, undo, redo } = await undoable({ fake: { nextId: () => id++ } });
  await store.patchOne({ id: 2, title: 'Two' });
  await store.deleteOne(2);
  await store.getAll();
  await undo();
  expect(store.ids()).toEqual([1, 10, 3]);
  await undo();
  expect(source.rows.at(-1)).toEqual({ id: 10, title: 'Book 2' });
  await redo();
  await redo();
  expect(source.rows).toEqual([books()[0], books()[2]]);
});

it('sends nothing for a write that fails after it was undone', async () => {
  const { store, source, undo } = await undoable();
  source.hold();
  const run = store.deleteOne(1);
  await undo();
  expect(store.entities()).toEqual(books());
  source.held()[0].fail();
  await run;
  await flushMicrotasks();
  expect([store.entities(), source.calls.length, errors]).toEqual([books(), 2, []]);
});

it('covers only the rows that succeeded, and after a failed undo only the rest', async () => {
  const { store, source, undo } = await undoable({ softDelete: 'deletedAt' });
  source.failNext('delete');
  await store.deleteMany([1, 2, 3]);
  source.failNext('restore');
  await undo();
  expect([errors.map(({ code }) => code), store.canUndo()]).toEqual([['partial'], true]);
  await undo();
  expect(source.calls.filter(({ name }) => name === 'restore').map(({ args }) => args[0])).toEqual([2, 3, 2]);
});

it('reaches a row on another page without showing it on this one', async () => {
  const { store, source, undo } = await undoable({ pageSize: 2, rows: books(4) });
  await store.updateOne({ id: 1, title: 'One' });
  await store.deleteOne(2);
  await store.gotoPage(2);
  await undo();
  await undo();
  expect([titles(store), source.rows.map(({ title }) => title).sort()]).toEqual([
    ['Book 4'],
    books(4).map(({ title }) => title),
  ]);
});

it('has no step for destroy, but one with optimistic: false', async () => {
  const { store, source, undo } = await undoable({ optimistic: false });
  await store.destroyOne(3);
  expect(store.canUndo()).toBe(false);
  await store.createOne({ title: 'New' });
  await undo();
  expect(source.rows).toEqual(books(2));
});

it('undoes and redoes any writes, answered or not', async () => {
  const write = fc.tuple(fc.constantFrom('create', 'patch', 'update', 'delete', 'restore'), fc.nat(5));
  const flags = fc.record({ soft: fc.boolean(), bulk: fc.boolean(), held: fc.boolean() });
  const active = (rows: readonly any[]) =>
    rows.filter((row) => !row.deletedAt).map(({ title, price }) => `${title} ${price}`);

  await fc.assert(
    fc.asyncProperty(fc.array(write, { maxLength: 6 }), flags, async (writes, { soft, bulk, held }) => {
      let next = 10;
      errors.length = 0;
      const { store, source, undo, redo, destroy } = await undoable({
        softDelete: soft ? 'deletedAt' : undefined,
        fake: { bulk, nextId: () => next++ },
      });
      const pass = async (work: () => Promise<unknown>) => {
        if (held) source.hold();
        await work();
        source.release();
        while (store.isSaving()) await flushMicrotasks();
        expect(active(source.rows).sort()).toEqual(active(store.entities()).sort());
      };

      let written: string[] = [];
      await pass(async () => {
        for (const [index, [kind, pick]] of writes.entries()) {
          const id = store.ids()[pick % store.ids().length];
          if (kind !== 'create' && (id === undefined || (kind === 'restore' && !soft))) continue;
          const title = `Title ${index}`;
          const inputs: any = {
            create: { title },
            patch: { id, price: index },
            update: { ...store.entityMap()[id], title },
          };
          store[`${kind}Many`]([inputs[kind] ?? id]);
          await flushMicrotasks();
        }
        written = active(store.entities());
        for (const _ of writes) await undo();
      });
      expect(active(store.entities())).toEqual(active(books()));
      await pass(async () => {
        for (const _ of writes) await redo();
      });
      expect([active(store.entities()), errors]).toEqual([written, []]);
      destroy();
    }),
    { numRuns: 200 },
  );
});

it('leaves what others changed unseen, also when it has to send the whole row', async () => {
  const { store, source, undo } = await undoable();
  await store.patchOne({ id: 1, price: 1 });
  source.rows = source.rows.map((row) => ({ ...row, title: 'Theirs' }));
  await undo();
  expect(source.rows[0]).toEqual({ id: 1, title: 'Theirs' });
});

it("takes back a value that a list has shown in the server's form", async () => {
  let title = 'Old';
  const source = {
    getAll: async () => [{ id: 1, title }],
    patch: async (_: number, changes: any) => void (title = changes.title.trim()),
  };
  const { store, undo } = await undoable({ source: () => source });
  await store.patchOne({ id: 1, title: ' New ' });
  await store.getAll();
  await undo();
  expect(title).toBe('Old');
});

it('gives a child that is created again the new id of its parent', async () => {
  let id = 10;
  const { store, source, undo, redo } = await undoable({
    rows: [],
    fake: { nextId: () => id++ },
    references: () => ({ parentId: 'self' }),
  });
  await store.createOne({ title: 'Parent' });
  await store.createOne({ parentId: 10 });
  for (const move of [undo, undo, redo, redo]) await move();
  expect(source.rows).toEqual([
    { id: 12, title: 'Parent' },
    { id: 13, parentId: 12 },
  ]);
});

it.each([
  ['getMany', 'updateMany', []],
  ['getOne', 'update', ['getMany']],
])('takes a property out of many rows, with %s and %s', async (read, write, lacking) => {
  const { store, source, undo } = await undoable({ fake: { bulk: true } });
  for (const call of lacking) delete (source as any)[call];
  await store.patchMany([1, 2, 3].map((id) => ({ id, price: 1 })));
  source.rows = source.rows.map((row) => ({ ...row, title: 'Theirs', ...(row.id === 2 && { price: 9 }) }));
  const earlier = source.calls.length;
  await undo();
  const rows = [
    { id: 1, title: 'Theirs' },
    { id: 2, title: 'Theirs', price: 9 },
    { id: 3, title: 'Theirs' },
  ];
  expect([source.rows, store.entities(), errors]).toStrictEqual([rows, rows, []]);
  expect([...new Set(source.calls.slice(earlier).map(({ name }) => name))]).toEqual([read, write]);
});

it('does not bring back a row that has gone, and undoes the others of its call', async () => {
  const { store, source, undo } = await undoable({ fake: { bulk: true } });
  await store.patchMany([1, 2, 3].map((id) => ({ id, price: 1 })));
  source.rows = source.rows.filter(({ id }) => id !== 2);
  await undo();
  const rows = books().filter(({ id }) => id !== 2);
  expect([source.rows, store.entities().filter(({ id }: any) => id !== 2)]).toStrictEqual([rows, rows]);
  expect(errors).toHaveLength(1);
});

it('with locking, keeps the fields that the list does not have', async () => {
  const rows = [{ id: 1, title: 'One', body: 'Text', version: 1 }];
  const { store, source, undo } = await undoable({
    rows,
    fake: { version: 'version' },
    locking: byVersion('version'),
  });
  await store.patchOne({ id: 1, price: 1 });
  source.getAll = async () => source.rows.map(({ body: _, ...summary }) => summary);
  await store.getAll();
  await undo();
  expect(source.rows).toStrictEqual([{ ...rows[0], version: 3 }]);
});

it("redo spares somebody else's value that its undo has spared", async () => {
  const { store, source, undo, redo } = await undoable();
  await store.patchOne({ id: 1, price: 1 });
  source.rows = [{ ...source.rows[0], price: 99 }];
  await undo();
  await redo();
  expect(source.rows[0].price).toBe(99);
});

describe('a value that is read back in another form is still undone', () => {
  class Money {
    constructor(readonly cents: number) {}
  }
  it.each([
    ['an instance', new Money(2), new Money(2)],
    ['a time', '2026-01-01T10:00:00.000Z', '2026-01-01T11:00:00+01:00'],
    ['a missing value', undefined, null],
    ['a decimal', 12.5, '12.50'],
    ['a nested value', { from: [new Date(0)] }, { from: ['1970-01-01T00:00:00Z'], to: null }],
  ])('%s', async (_, written, read) => {
    const { store, source, undo } = await undoable({ rows: [{ id: 1, value: 'Old' }] });
    await store.updateOne({ id: 1, value: written });
    source.getOne = async () => ({ id: 1, value: read });
    await undo();
    expect(source.rows).toEqual([{ id: 1, value: 'Old' }]);
  });
});

it.each([403, 414])('goes row by row where the server refuses to read many with %i', async (status) => {
  const { store, source, undo } = await undoable({ fake: { bulk: true } });
  await store.updateMany(books().map((row) => ({ ...row, title: 'New' })));
  source.failNext('getMany', { status });
  await undo();
  expect([source.rows, errors]).toEqual([books(), []]);
});

it("with locking, an undo that has spared everything does not let the next edit past somebody else's", async () => {
  const rows = [{ id: 1, title: 'One', price: 1, version: 1 }];
  const { store, source } = await undoable({
    rows,
    fake: { version: 'version' },
    locking: byVersion('version'),
  });
  await store.updateOne({ ...rows[0], price: 2 });
  source.rows = [{ id: 1, title: 'Theirs', price: 99, version: 3 }];
  store.undo();
  const { error } = await store.patchOne({ id: 1, title: 'Mine' });
  expect([error?.code, source.rows[0].title]).toEqual(['conflict', 'Theirs']);
});

it.each([
  [new URL('https://a.example/2'), new URL('https://a.example/99')],
  [0, ''],
  ['1.0', '1'],
  [[], {}],
  [[1], [1, null]],
])("takes somebody else's value for another one: %p and %p", async (mine, theirs) => {
  const { store, source, undo } = await undoable({ rows: [{ id: 1, value: 'Old' }] });
  await store.patchOne({ id: 1, value: mine });
  source.rows = [{ id: 1, value: theirs }];
  await store.getAll();
  await undo();
  expect(source.rows[0].value).toEqual(theirs);
});
