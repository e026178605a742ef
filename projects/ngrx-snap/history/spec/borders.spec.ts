import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { getState, patchState, signalStore, type, withLinkedState, withState } from '@ngrx/signals';
import { updateState, watchChanges } from 'ngrx-snap';
import { withCrud } from 'ngrx-snap/crud';
import { withUndoRedo } from 'ngrx-snap/history';
import { flushMicrotasks } from '../../spec/support/promises';
import { createStore } from '../../spec/support/stores';

const open = { protectedState: false } as const;

it("undoes a listener's own step when it patches and then undoes", () => {
  const { store } = createStore(signalStore(open, withState({ text: '', count: 0 }), withUndoRedo()));
  TestBed.runInInjectionContext(() =>
    watchChanges(store, ({ keys, origin }) => {
      if (origin !== 'user' || !keys.includes('text')) return;
      patchState(store, { count: 1 });
      store.undo();
    }),
  );
  patchState(store, { text: 'typed' });
  expect([getState(store), store.canRedo()]).toEqual([{ text: 'typed', count: 0 }, true]);
  store.undo();
  expect([getState(store), store.canUndo()]).toEqual([{ text: '', count: 0 }, false]);
});

describe('a linked slice that has been recomputed since a step', () => {
  const firstOf = (genre: string, books: string[]) => books.find((book) => book.startsWith(genre));

  it.each([[[]], [['a1', 'b1']]])(
    'follows the undo and the redo of its source, from %j',
    (books: string[]) => {
      const { store } = createStore(
        signalStore(
          open,
          withState({ genre: 'a', books }),
          withLinkedState(({ genre, books }) => ({ chosen: () => firstOf(genre(), books()) })),
          withUndoRedo(),
        ),
      );
      patchState(store, { genre: 'b' });
      updateState(store, { origin: 'remote' }, { books: ['a2', 'b2'] });
      store.undo();
      expect([store.genre(), store.chosen()]).toEqual(['a', 'a2']);
      store.redo();
      expect([store.genre(), store.chosen()]).toEqual(['b', 'b2']);
    },
  );

  it('does so too if a signal outside the store has changed it', () => {
    const books = signal<string[]>([]);
    const { store } = createStore(
      signalStore(
        open,
        withState({ genre: 'a' }),
        withLinkedState(({ genre }) => ({ chosen: () => firstOf(genre(), books()) })),
        withUndoRedo(),
      ),
    );
    patchState(store, { genre: 'b' });
    books.set(['a2', 'b2']);
    store.undo();
    expect(getState(store)).toEqual({ genre: 'a', chosen: 'a2' });
  });
});

describe('a full stack', () => {
  function setup({ groupWithin = 0 } = {}) {
    const create = async (row: { id: number }) => (row.id < 0 ? Promise.reject(new Error('refused')) : row);
    const { store }: any = createStore(
      signalStore(
        open,
        withState({ a: 0, b: 0, c: 0, d: 0 }),
        withCrud({
          entity: type<{ id: number }>(),
          source: () => ({ create, delete: async () => undefined }) as any,
        }),
        withUndoRedo({ maxStackSize: 3, collections: [''], groupWithin }),
      ),
    );
    for (const key of ['a', 'b', 'c']) patchState(store, { [key]: 1 });
    return store;
  }

  async function undoAll(store: any) {
    await flushMicrotasks();
    while (store.canUndo()) store.undo();
    return [store.a(), store.b(), store.c()];
  }

  it('keeps its steps through writes that fail one after another', async () => {
    const store = setup();
    for (const id of [-1, -2, -3]) await store.createOne({ id });
    expect(await undoAll(store)).toEqual([0, 0, 0]);
  });

  it('keeps its steps through writes that fail together', async () => {
    const store = setup();
    await Promise.all([-1, -2, -3, -4].map((id) => store.createOne({ id })));
    expect(await undoAll(store)).toEqual([0, 0, 0]);
  });

  it('gives up one step for each write that is accepted', async () => {
    const store = setup();
    await Promise.all([-1, 2, -3].map((id) => store.createOne({ id })));
    expect(await undoAll(store)).toEqual([1, 0, 0]);
  });

  it('keeps its steps through typing that cancels out', async () => {
    const store = setup({ groupWithin: Infinity });
    patchState(store, { d: 1 });
    patchState(store, { d: 0 });
    expect(await undoAll(store)).toEqual([0, 0, 0]);
  });

  it('gets no step back after clearHistory', async () => {
    const store = setup();
    const run = store.createOne({ id: -1 });
    store.clearHistory();
    await run;
    expect(await undoAll(store)).toEqual([1, 1, 1]);
  });
});
