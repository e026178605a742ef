import { patchState, signalStore, type, withState } from '@ngrx/signals';
import fc from 'fast-check';
import { transaction, withReset } from 'ngrx-snap';
import { withCrud } from 'ngrx-snap/crud';
import { withFrozenState } from 'ngrx-snap/guards';
import { snapshotStores, trackHistory, withUndoRedo } from 'ngrx-snap/history';
import { fakeSource } from 'ngrx-snap/testing';
import { flushMicrotasks } from '../../spec/support/promises';
import { captureErrors, createStore } from '../../spec/support/stores';

interface Book {
  id: number;
  price: number;
  deletedAt?: string | null;
}
const books: Book[] = [1, 2, 3].map((id) => ({ id, price: 10 }));

async function settle() {
  for (let round = 0; round < 8; round++) await flushMicrotasks();
}

async function setup(history: object = { collections: [''] }, crud = {}) {
  const source = fakeSource(books);
  const { store, injector } = createStore<any>(
    signalStore(
      { protectedState: false },
      withUndoRedo(history),
      withState({ note: '' }),
      withCrud({ entity: type<Book>(), source: () => source, ...crud }),
      withReset(),
      withFrozenState(),
    ),
  );
  await store.getAll();
  const prices = () => store.entities().map(({ price }: Book) => price);
  const stacks = () => [store.canUndo(), store.canRedo()];
  return { store, injector, source, prices, stacks };
}

let errors: unknown[];
beforeEach(() => (errors = captureErrors()));

describe('undo of CRUD writes', () => {
  it('leaves a collection alone that it does not name', async () => {
    const { store } = await setup({});
    await store.patchOne({ id: 1, price: 11 });
    store.setSelected(1);
    expect(store.canUndo()).toBe(false);
  });

  it('sends the old values, and the new ones again', async () => {
    const { store, source, prices, stacks } = await setup();
    expect(stacks()).toEqual([false, false]);
    await store.patchOne({ id: 1, price: 11 });
    expect(store.undoLabel()).toMatch(/patch/);

    store.undo();
    expect([prices(), stacks()]).toEqual([
      [10, 10, 10],
      [false, true],
    ]);
    await settle();
    expect(source.rows).toEqual(books);

    store.redo();
    await settle();
    expect([source.rows[0].price, stacks()]).toEqual([11, [true, false]]);
    expect(source.calls.filter(({ name }) => name === 'patch')).toHaveLength(3);
  });

  it('deletes a created row, even before the server has given it an id', async () => {
    const { store, source } = await setup();
    source.hold();
    store.createOne({ price: 5 });
    store.undo();
    expect(store.entities()).toEqual(books);
    source.release();
    await settle();
    expect([source.rows, store.entities(), errors]).toEqual([books, books, []]);
  });

  it.each([
    [{}, 'create'],
    [{ softDelete: 'deletedAt' }, 'restore'],
  ])('brings a deleted row back with %j by a %s', async (crud, call) => {
    const { store, source } = await setup(undefined, crud);
    await store.deleteOne(2);
    store.undo();
    await settle();
    expect(source.calls.at(-1)!.name).toBe(call);
    expect(store.activeEntities()).toMatchObject(books);
  });

  it('has no step for destroy', async () => {
    const { store } = await setup(undefined, { softDelete: 'deletedAt' });
    await store.destroyOne(2);
    expect(store.canUndo()).toBe(false);
  });

  it.each([false, true])('leaves no step of a failed write (undone meanwhile: %s)', async (undone) => {
    const { store, source, prices, stacks } = await setup();
    source.hold();
    const run = store.patchOne({ id: 1, price: 11 });
    expect(store.canUndo()).toBe(true);
    if (undone) store.undo();
    source.held()[0].fail();
    source.release();
    await run;
    await settle();
    expect([prices(), stacks()]).toEqual([
      [10, 10, 10],
      [false, false],
    ]);
  });

  it('keeps the step of a failed undo or redo, and reports the failure', async () => {
    const { store, source, prices, stacks } = await setup();
    await store.patchOne({ id: 1, price: 11 });
    const attempt = async (move: () => void, fails: boolean) => {
      if (fails) source.failNext();
      move();
      await settle();
      return [prices()[0], ...stacks()];
    };

    expect(await attempt(store.undo, true)).toEqual([11, true, false]);
    expect(await attempt(store.undo, false)).toEqual([10, false, true]);
    expect(await attempt(store.redo, true)).toEqual([10, false, true]);
    expect(await attempt(store.redo, false)).toEqual([11, true, false]);
    expect(errors).toHaveLength(2);
  });

  it('takes quick undos in order, and keeps the order of those that fail', async () => {
    const { store, source, prices } = await setup();
    for (const id of [1, 2, 3]) await store.patchOne({ id, price: 20 });
    source.hold();
    for (let count = 0; count < 3; count++) store.undo();
    expect(prices()).toEqual([10, 10, 10]);
    await settle();

    const [third, , first] = source.held();
    third.fail();
    first.fail();
    source.release();
    await settle();
    expect(prices()).toEqual([20, 10, 20]);
    store.undo();
    expect(prices()).toEqual([20, 10, 10]);
  });

  it('puts a failed undo below a newer step, and drops a failed redo that one has overtaken', async () => {
    const { store, source, prices, stacks } = await setup();
    const failBehind = async (move: () => void, note: string) => {
      source.failNext();
      move();
      patchState(store, { note });
      await settle();
    };
    await store.patchOne({ id: 1, price: 11 });

    await failBehind(store.undo, 'a');
    store.undo();
    expect([store.note(), prices()[0]]).toEqual(['', 11]);
    store.undo();
    await settle();

    await failBehind(store.redo, 'b');
    store.undo();
    expect([prices()[0], store.note(), stacks()]).toEqual([10, '', [false, true]]);
  });

  it.each(['clearHistory', 'resetState'])('brings no step back after %s', async (method) => {
    const { store, source, stacks } = await setup();
    await store.patchOne({ id: 1, price: 11 });
    source.failNext();
    store.undo();
    store[method]();
    await settle();
    expect(stacks()).toEqual([false, false]);
  });

  it('groups quick writes', async () => {
    const { store, source, stacks } = await setup({ collections: [''], groupWithin: Infinity });
    for (const price of [1, 12, 123]) store.patchOne({ id: 1, price });
    store.undo();
    await settle();
    expect([source.rows, stacks()]).toEqual([books, [false, true]]);
  });

  it('follows a named collection through trackHistory', async () => {
    const source = fakeSource(books);
    const { store, injector } = createStore(
      signalStore(withCrud({ entity: type<Book>(), collection: 'book', source: () => source })),
    );
    const history = trackHistory([store], { collections: ['book'], injector });
    await store.book.getAll();
    await store.book.updateOne({ id: 1, price: 11 });
    history.undo();
    await settle();
    expect([source.rows, store.bookEntities()]).toEqual([books, books]);
  });
});

describe('a write that ends redoing', () => {
  /** The note is 'a' and can be redone to 'b', when the user makes a write to each of these rows. */
  async function setupWrites(...ids: number[]) {
    const context = await setup();
    const { store, source } = context;
    for (const note of ['a', 'b']) patchState(store, { note });
    store.undo();
    source.hold();
    const runs = ids.map((id) => store.patchOne({ id, price: 11 }));
    expect(store.canRedo()).toBe(false);
    await settle();
    return { ...context, runs, requests: source.held() };
  }

  it('gives the redo stack back by the time that its caller hears it failed', async () => {
    const { store, runs, requests } = await setupWrites(1);
    requests[0].fail();
    await runs[0];
    expect(store.canRedo()).toBe(true);
    store.redo();
    expect(store.note()).toBe('b');
  });

  it.each([
    ['fail', 'fail', true],
    ['fail', 'release', false],
    ['release', 'fail', false],
  ] as const)('gives it back only if all fail: %s, %s', async (first, second, canRedo) => {
    const { store, requests } = await setupWrites(1, 2);
    requests[0][first]();
    await settle();
    expect(store.canRedo()).toBe(false);
    requests[1][second]();
    await settle();
    expect(store.canRedo()).toBe(canRedo);
  });

  it('gives it back behind the steps that were undone meanwhile', async () => {
    const { store, requests } = await setupWrites(1);
    store.undo();
    store.undo();
    requests[0].fail();
    await settle();
    const notes = [1, 2].map(() => (store.redo(), store.note()));
    expect([notes, store.canRedo()]).toEqual([['a', 'b'], false]);
  });

  it.each<[string, (store: any) => void]>([
    ['a new change', (store) => patchState(store, { note: 'c' })],
    ['clearHistory', (store) => store.clearHistory()],
    ['a reset of its slice', (store) => store.resetState('note')],
  ])('does not give it back after %s', async (_, action) => {
    const { store, requests } = await setupWrites(1);
    action(store);
    requests[0].fail();
    await settle();
    expect(store.canRedo()).toBe(false);
  });

  it('does not give back a step whose undo was refused meanwhile', async () => {
    const { store, source, prices, stacks } = await setup();
    await store.patchOne({ id: 1, price: 11 });
    source.hold();
    store.undo();
    store.patchOne({ id: 2, price: 12 });
    await settle();
    for (const request of source.held()) {
      request.fail();
      await settle();
    }
    expect([prices().join(), stacks()]).toEqual(['11,10,10', [true, false]]);
  });
});

describe('a transaction of slices and writes', () => {
  async function setupSale(ids: number[]) {
    const context = await setup();
    const { store, prices, stacks } = context;
    const sell = () =>
      transaction(store, 'sale', () => {
        patchState(store, { note: 'sale' });
        for (const id of ids) store.patchOne({ id, price: 5 });
      });
    const after = async (action: () => void) => {
      action();
      await settle();
      return [store.note(), prices().join(), ...stacks()];
    };
    return { ...context, sell, after };
  }

  it('is one step', async () => {
    const { store, sell, after } = await setupSale([1, 2]);
    await after(sell);
    expect(store.undoLabel()).toBe('sale');
    expect(await after(store.undo)).toEqual(['', '10,10,10', false, true]);
    expect(await after(store.redo)).toEqual(['sale', '5,5,10', true, false]);
  });

  it('leaves no step when it is rolled back', async () => {
    const { store, sell, after } = await setupSale([1]);
    const fail = () => {
      sell();
      throw new Error('no');
    };
    const state = await after(() => expect(() => transaction(store, 'outer', fail)).toThrow('no'));
    expect(state).toEqual(['', '10,10,10', false, false]);
  });

  it('keeps the rest of its step when one write fails', async () => {
    const { store, source, sell, after } = await setupSale([1, 2]);
    source.failNext();
    expect(await after(sell)).toEqual(['sale', '10,5,10', true, false]);
    expect(await after(store.undo)).toEqual(['', '10,10,10', false, true]);
    expect(await after(store.redo)).toEqual(['sale', '10,5,10', true, false]);
  });

  it('stays whole when the server refuses its undo', async () => {
    const { store, source, sell, after } = await setupSale([1]);
    await after(sell);
    source.failNext();
    expect(await after(store.undo)).toEqual(['sale', '5,10,10', true, false]);
    expect(await after(store.undo)).toEqual(['', '10,10,10', false, true]);
  });

  it('keeps what is left to undo when the server refuses a part, and is one step again afterwards', async () => {
    const { store, source, sell, after } = await setupSale([1, 2]);
    await after(sell);
    source.failNext();
    expect(await after(store.undo)).toEqual(['', '10,5,10', true, true]);
    expect(await after(store.undo)).toEqual(['', '10,10,10', false, true]);
    expect(await after(store.redo)).toEqual(['sale', '5,5,10', true, false]);
  });
});

describe('any writes, undos and redos, some of which fail', () => {
  it('can all be undone once the server works again', async () => {
    const kind = fc.constantFrom('patch', 'patch', 'create', 'undo', 'undo', 'redo', 'answer', 'fail');
    const actions = fc.array(fc.tuple(kind, fc.nat(2)), { maxLength: 20, size: 'max' });

    await fc.assert(
      fc.asyncProperty(actions, async (played) => {
        const { store, source } = await setup();
        source.hold();
        for (const [time, [action, n]] of played.entries()) {
          // A field of its own for each write, so that the end does not depend on which undos failed.
          if (action === 'patch') store.patchOne({ id: n + 1, [`field${time}`]: true });
          else if (action === 'create') store.createOne({ price: time });
          else if (action === 'answer')
            source
              .held()
              .at(n - 1)
              ?.release();
          else if (action === 'fail')
            source
              .held()
              .at(n - 1)
              ?.fail();
          else store[action]();
          await flushMicrotasks();
        }
        source.release();
        await settle();
        while (store.canUndo()) store.undo();
        await settle();

        expect([source.rows, store.entities(), store.canUndo()]).toEqual([books, books, false]);
      }),
      { numRuns: 150 },
    );
  });
});

describe('a snapshot of CRUD rows', () => {
  it('holds confirmed rows, and restores them without a request', async () => {
    const { store, source, prices } = await setup();
    source.hold();
    store.patchOne({ id: 1, price: 11 });
    const snapshot = snapshotStores(store);
    source.release();
    await settle();

    const sent = source.calls.length;
    snapshot.restore();
    expect([prices(), source.calls.length]).toEqual([[10, 10, 10], sent]);
  });
});
