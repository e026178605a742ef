import { PLATFORM_ID, type Provider, TransferState } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { getState, patchState, signalStore, type, withState } from '@ngrx/signals';
import { asyncProcess, withAsyncProcess } from 'ngrx-snap/async';
import { withCrud } from 'ngrx-snap/crud';
import { MemoryStorageProvider, withStorage, withTransferState } from 'ngrx-snap/storage';
import { captureErrors, createStore } from '../../spec/support/stores';
import { codes, Disk, fixture, record } from './support';

let disk: Disk;
let providers: Provider[];
beforeEach(() => {
  disk = new Disk();
  providers = [{ provide: Disk, useValue: disk }];
});

const withBook = (run: (id: number) => string, staleTime = 0) =>
  withAsyncProcess(() => ({ book: asyncProcess({ run, key: true, staleTime }) }));

const withBooks = (rows: { id: number }[], options = {}) =>
  withCrud({
    entity: type<{ id: number }>(),
    source: () => ({ getAll: async () => rows, create: () => new Promise<never>(() => undefined) }),
    ...options,
  });

describe('processes', () => {
  it('are stored with their age', async () => {
    const run = jest.fn((id) => `book ${id}`);
    const Store = signalStore(withStorage('cart', Disk, { processes: ['book'] }), withBook(run, 60_000));
    const first = createStore(Store, providers);
    await first.store.book(7);
    const updatedAt = first.store.book.updatedAt();
    first.destroy();

    const { store, destroy } = createStore(Store, providers);
    expect([await store.book(7).unwrap(), store.book.updatedAt()]).toEqual(['book 7', updatedAt]);
    destroy();
    expect([run.mock.calls.length, disk.writes.length]).toEqual([1, 1]);
  });

  it('of format 1 are shown, and fetched again when stale', async () => {
    disk.texts.set('cart', fixture('processes'));
    const Store = signalStore(
      withBook(() => 'fresh', 1000),
      withStorage('cart', Disk, { processes: ['book'] }),
    );
    const { store } = createStore(Store, providers);
    expect([store.book.select(7).value(), await store.book(7).unwrap()]).toEqual(['Emma', 'fresh']);
  });
});

describe('CRUD rows', () => {
  it('are stored as one unit, without pending writes', async () => {
    const Store = signalStore(withBooks([{ id: 1 }]), withStorage('cart', Disk, { pick: ['ids'] }));
    const { store } = createStore(Store, providers);
    await store.getAll();
    void store.createOne({ id: 2 });
    await store.saveToStorage();
    expect([store.ids().length, disk.state().ids, disk.state().entityMap]).toEqual([
      2,
      [1],
      { 1: { id: 1 } },
    ]);
  });

  it('that answer a query do not follow other tabs, and are not mixed with theirs', async () => {
    const tab = (id: number) =>
      createStore(
        signalStore(
          { protectedState: false },
          withState({ note: '' }),
          withBooks([{ id }], { pageSize: 1 }),
          withStorage('cart', MemoryStorageProvider),
        ),
      ).store;
    const [a, b] = [tab(1), tab(2)];
    patchState(a, { note: 'shared' });
    for (const store of [a, b]) {
      await store.getAll();
      await store.saveToStorage();
    }
    expect([a.ids(), b.ids(), b.note(), tab(3).ids()]).toEqual([[1], [2], 'shared', [2]]);
  });
});

describe('withTransferState', () => {
  /** Renders on the server, and sets up a browser that has got the page. */
  async function render<T>(Store: new () => T, work: (store: T) => unknown) {
    const server = createStore(Store, [
      { provide: PLATFORM_ID, useValue: 'server' },
      { provide: Disk, useValue: new Disk() },
    ]);
    await work(server.store);
    const json = TestBed.inject(TransferState).toJson();
    TestBed.resetTestingModule();
    for (const [key, value] of Object.entries(JSON.parse(json)))
      TestBed.inject(TransferState).set(key as any, value);
    return json;
  }
  const declared = { at: new Date(0), note: '', _secret: '' };

  it('hands over the state once, without private slices', async () => {
    const Store = signalStore({ protectedState: false }, withTransferState('page'), withState(declared));
    const json = await render(Store, (store) => patchState(store, { at: new Date(5), _secret: 'token' }));
    expect(json).not.toContain('token');
    expect(getState(createStore(Store).store)).toEqual({ ...declared, at: new Date(5) });
    expect(getState(createStore(Store).store)).toEqual(declared);
  });

  it('hands over a private slice that is picked', async () => {
    const Store = signalStore(
      { protectedState: false },
      withState(declared),
      withTransferState('page', { pick: ['_secret'] }),
    );
    await render(Store, (store: any) => patchState(store, { note: 'x', _secret: 'token' }));
    expect(getState(createStore(Store).store)).toEqual({ ...declared, _secret: 'token' });
  });

  it('gives way to a record, except for CRUD rows and process values, and causes no fetch', async () => {
    const run = jest.fn(() => 'from the server');
    const Store = signalStore(
      { protectedState: false },
      withStorage('cart', Disk, { processes: ['book'] }),
      withState(declared),
      withBooks([{ id: 1 }]),
      withBook(run),
      withTransferState('page', { processes: ['book'] }),
    );
    await render(Store, (store) => {
      patchState(store, { at: new Date(5), note: 'server' });
      return Promise.all([store.getAll(), store.book(7)]);
    });
    const { processes } = JSON.parse(fixture('processes'));
    disk.texts.set('cart', record({ note: 'stored', ids: [9], entityMap: { 9: { id: 9 } } }, { processes }));

    const { store } = createStore(Store, providers);
    window.dispatchEvent(new Event('pagehide'));
    expect(disk.state()).toMatchObject({ note: 'stored', ids: [1] });
    expect([store.at(), store.note(), store.ids()]).toEqual([new Date(5), 'stored', [1]]);
    expect([await store.book(7).unwrap(), run.mock.calls.length]).toEqual(['from the server', 1]);
  });

  it('reports what it cannot send, and the page still renders', async () => {
    const errors = captureErrors();
    const json = await render(
      signalStore(withState({ run: [() => 1] }), withTransferState('page')),
      () => undefined,
    );
    expect([json, codes(errors)]).toEqual(['{}', ['unserializable']]);
  });
});
