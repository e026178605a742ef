import { computed, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { beforeCallOf } from 'ngrx-snap/internal';
import { withUndoRedo } from 'ngrx-snap/history';
import { provideStorage, withStorage } from 'ngrx-snap/storage';
import { flushMicrotasks } from '../../spec/support/promises';
import { captureErrors } from '../../spec/support/stores';
import { Disk, record, SlowDisk } from '../../storage/spec/support';
import { books, loaded, setUp, titles } from './support';

const calls = Object.entries({
  getAll: [],
  getOne: [1],
  getMany: [[1]],
  createOne: [{ title: 'New' }],
  createMany: [[{ title: 'New' }]],
  updateOne: [{ id: 1, title: 'New' }],
  updateMany: [[{ id: 1, title: 'New' }]],
  patchOne: [{ id: 1, title: 'New' }],
  patchMany: [[{ id: 1, title: 'New' }]],
  deleteOne: [1],
  deleteMany: [[1]],
  restoreOne: [1],
  restoreMany: [[1]],
  destroyOne: [1],
  destroyMany: [[1]],
  updateFilter: [{}],
  setSort: [{ field: 'title', direction: 'asc' }],
  gotoPage: [1],
  loadMore: [],
});

let errors: any[];
beforeEach(() => (errors = captureErrors()));
afterEach(() => expect(errors).toEqual([]));

describe.each([Disk, SlowDisk])('a call in the tick of a login, with %p', (Provider) => {
  function open(first: string | null, options = {}) {
    const user = signal(first);
    const disk = new Provider({
      'shop:bob:books': record({ ids: [9], entityMap: { 9: { id: 9, title: 'Stored' } } }),
    });
    TestBed.configureTestingModule({ providers: [provideStorage({ prefix: 'shop', scope: () => user })] });
    const { store, source } = setUp({
      ...options,
      providers: [{ provide: Disk, useValue: disk }],
      after: [withStorage('books', Disk)],
    });
    const settle = async () => {
      TestBed.tick();
      source.release();
      await (disk instanceof SlowDisk ? disk.finish() : flushMicrotasks());
    };
    return { user, disk, store, source, settle };
  }

  it.each(calls)('%s succeeds', async (method, args) => {
    const { user, store, source, settle } = open(null, { softDelete: 'deletedAt' });
    source.hold();
    user.set('ann');
    const run = store[method](...args);
    await settle();
    expect([(await run).status, source.calls.length]).toEqual(['success', 1]);
  });

  it("asks with the new user's query, and saves the answer for that user alone", async () => {
    const { user, disk, store, source, settle } = open('ann', { pageSize: 2 });
    store.gotoPage(2);
    await settle();
    source.hold();
    user.set('bob');
    store.getAll();
    expect(titles(store)).not.toContain('Book 3');
    await settle();
    void store.saveToStorage();
    await settle();
    expect([store.entities(), store.page()]).toEqual([books(2), 1]);
    expect(['ann', 'bob'].map((name) => disk.state(`shop:${name}:books`).ids)).toEqual([[3], [1, 2]]);
  });
});

it('catches up once for a call, untracked, and not for an undo', async () => {
  const { store, source } = await loaded({ after: [withUndoRedo({ collections: [''] } as any)] });
  const user = signal('ann');
  const step = jest.fn(() => user());
  beforeCallOf(store).push(step);
  source.release();

  const run = computed(() => store.deleteMany([1, 2]));
  await run();
  user.set('bob');
  await run();
  store.undo();
  await flushMicrotasks();
  expect([step.mock.calls.length, source.rows.length]).toEqual([1, 3]);
});
