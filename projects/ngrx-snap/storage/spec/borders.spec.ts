import { TestBed } from '@angular/core/testing';
import { patchState, signalStore, withState } from '@ngrx/signals';
import { asyncProcess, withAsyncProcess } from 'ngrx-snap/async';
import { IDBStorageProvider, withStorage } from 'ngrx-snap/storage';
import { z } from 'zod';
import { flushMicrotasks } from '../../spec/support/promises';
import { captureErrors, createStore } from '../../spec/support/stores';
import { add, codes, Disk, open, record } from './support';

let errors: any[];
beforeEach(() => (errors = captureErrors()));
afterEach(() => jest.useRealTimers());

describe('a schema that refuses its own result', () => {
  const schema = z.object({
    due: z.iso
      .datetime()
      .transform((text) => new Date(text))
      .nullable(),
  });
  const due = new Date('2026-01-02T03:04:05Z');

  it('is named when a record is read', () => {
    const store = open(new Disk({ cart: JSON.stringify({ due }) }), { schema }, { due: null });
    expect([store.due(), codes(errors)]).toEqual([due, ['misuse']]);
    expect(errors[0].message).toContain('refuses its own result at "due"');
  });

  it('is named once, as soon as the first visit saves', async () => {
    const store = open(new Disk(), { schema }, { due: null, count: 0 });
    for (const count of [1, 2]) {
      patchState(store, { due, count });
      await store.saveToStorage();
    }
    expect(codes(errors)).toEqual(['misuse']);
  });

  it.each([z.coerce.date(), z.date()])('is not taken for one that accepts dates', async (date) => {
    const disk = new Disk({ cart: record({ due: { $date: due } }) });
    const store = open(disk, { schema: z.object({ due: date }) }, { due: null });
    patchState(store, { due: new Date(0) });
    await store.saveToStorage();
    expect(errors).toEqual([]);
  });
});

it('saves after the debounce under fake timers with a real Date', async () => {
  const wait = setTimeout;
  jest.useFakeTimers({ doNotFake: ['Date'] });
  const disk = new Disk();
  const store = open(disk);
  patchState(store, add('a'));
  await new Promise((resolve) => wait(resolve, 3));
  patchState(store, add('b'));
  jest.advanceTimersByTime(300);
  expect(disk.state().lines).toEqual(['a', 'b']);
});

it.each(['pagehide', 'beforeunload'])('saves a patch from a later listener for %s', async (type) => {
  jest.useFakeTimers();
  const disk = new Disk();
  const store = open(disk);
  window.addEventListener(type, () => patchState(store, add('last')), { once: true });
  window.dispatchEvent(new Event(type));
  await flushMicrotasks();
  expect(disk.state().lines).toEqual(['last']);
});

it('waits for a long queue of IndexedDB requests while it moves', async () => {
  jest.useFakeTimers();
  let turn = 0;
  const answerAfter = (time: number, result: unknown) => {
    const request: any = { result };
    setTimeout(() => request.onsuccess(), time);
    return request;
  };
  const records = {
    get: (key: string) => answerAfter(6000 * ++turn, key),
    transaction: { commit: jest.fn() },
  };
  const database = { transaction: () => ({ objectStore: () => records }), close: jest.fn() };
  Object.assign(window, { indexedDB: { open: () => answerAfter(0, database) } });

  const keys = ['a', 'b', 'c', 'd'];
  const texts = Promise.all(keys.map((key) => TestBed.inject(IDBStorageProvider).get(key)));
  await jest.advanceTimersByTimeAsync(25_000);
  expect(await texts).toEqual(keys);
});

it('goes on without an IndexedDB that never opens', async () => {
  jest.useFakeTimers();
  Object.assign(window, { indexedDB: { open: () => ({}) } });
  const { store } = createStore(
    signalStore(
      withState({ id: 7 }),
      withStorage('cart', IDBStorageProvider),
      withAsyncProcess(({ id }) => ({ book: asyncProcess({ run: (id: number) => id, params: id }) })),
    ),
  );
  await jest.advanceTimersByTimeAsync(9999);
  expect([store.storageStatus(), store.book.status()]).toEqual(['loading', 'idle']);

  await jest.advanceTimersByTimeAsync(1);
  await store.whenHydrated();
  TestBed.tick();
  expect([store.storageError()?.code, store.book.value()]).toEqual(['timeout', 7]);
});
