import { TestBed } from '@angular/core/testing';
import { patchState, signalStore, withMethods, withState } from '@ngrx/signals';
import { asyncProcess, withAsyncProcess } from 'ngrx-snap/async';
import { withDevtools, withStats } from 'ngrx-snap/devtools';
import { withUndoRedo } from 'ngrx-snap/history';
import { noPayload, payload, withRedux } from 'ngrx-snap/redux';
import { LocalStorageProvider, withStorage } from 'ngrx-snap/storage';
import { flushMicrotasks } from '../../spec/support/promises';
import { createStore } from '../../spec/support/stores';
import { type FakeExtension, installExtension } from './fake-extension';

let monitor: FakeExtension;
beforeEach(() => {
  monitor = installExtension();
  localStorage.clear();
  jest.useFakeTimers();
});
afterEach(() => jest.useRealTimers());

async function settle() {
  TestBed.tick();
  await flushMicrotasks();
  await jest.advanceTimersByTimeAsync(5000);
}

describe('with withRedux', () => {
  const Store = signalStore(
    withState({ n: 0 }),
    withDevtools('counter'),
    withRedux({
      actions: { public: { ping: noPayload }, private: { loaded: payload<number>() } },
      reducer: (actions, on) => on(actions.loaded, (_, n) => ({ n })),
    }),
  );

  it('each action is one row, and the dispatcher reaches later and private ones', () => {
    const { store } = createStore(Store);
    monitor.open();
    store.ping();
    monitor.dispatch('{ "type": "[counter] loaded", "payload": 7 }');

    expect(store.n()).toBe(7);
    expect(monitor.actions).toEqual([{ type: '[counter] ping' }, { type: '[counter] loaded', payload: 7 }]);
  });
});

describe('with storage, undo and a process', () => {
  function createSearch() {
    const run = jest.fn(async (query: string) => query.length);
    const Store = signalStore(
      withState({ query: '' }),
      withMethods((store) => ({ type: (query: string) => patchState(store, { query }) })),
      withAsyncProcess((store) => ({
        search: asyncProcess({ run, params: () => store.query() || undefined }),
      })),
      withUndoRedo(),
      withStats(),
      withDevtools('books'),
      withStorage('books', LocalStorageProvider),
    );
    const { store } = createStore(Store);
    monitor.open();
    return { store, run };
  }

  it('hydration and the start and end of a process are rows', async () => {
    localStorage.setItem('books', '{ "query": "dune" }');
    const { store } = createSearch();
    await settle();

    expect(monitor.states.slice(0, 2)).toEqual([{ books: { query: '' } }, { books: { query: 'dune' } }]);
    expect(monitor.rows.slice(1)).toEqual(['[books] search started', '[books] search succeeded']);
    expect(store.stats()['search succeeded']).toEqual({
      count: 1,
      meanTime: expect.any(Number),
      longestTime: expect.any(Number),
    });
  });

  it('a jump writes nothing, requests nothing and is no undo step, until a real change', async () => {
    const { store, run } = createSearch();
    for (const query of ['a', 'ab']) {
      store.type(query);
      await settle();
    }
    const setItem = jest.spyOn(Storage.prototype, 'setItem');
    const rows = monitor.rows;

    monitor.jump(1);
    await settle();
    expect(store.query()).toBe('a');
    expect(setItem).not.toHaveBeenCalled();
    expect(run).toHaveBeenCalledTimes(2);
    expect(monitor.rows).toEqual(rows);

    store.type('abc');
    await settle();
    expect(run).toHaveBeenLastCalledWith('abc', expect.anything());
    expect(JSON.parse(localStorage.getItem('books')!).state).toEqual({ query: 'abc' });

    let steps = 0;
    for (; store.canUndo(); steps++) store.undo();
    expect(steps).toBe(3);
  });

  it('a save that was pending at the jump writes the present, not the past', async () => {
    const { store } = createSearch();
    store.type('a');
    store.type('ab');
    monitor.jump(1);
    await settle();
    expect(JSON.parse(localStorage.getItem('books')!).state).toEqual({ query: 'ab' });
  });

  it('the dispatcher calls a process', async () => {
    const { store } = createSearch();
    monitor.dispatch('{ "type": "[books] search", "payload": "four" }');
    await settle();
    expect(store.search.value()).toBe(4);
  });
});
