import { provideHttpClient } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { inject } from '@angular/core';
import { patchState, withHooks, withState } from '@ngrx/signals';
import { injectActivity, injectResetAll, provideUser, transaction, withReset } from 'ngrx-snap';
import { asyncMutation, provideAsyncDefaults, withAsyncProcess } from 'ngrx-snap/async';
import { restSource } from 'ngrx-snap/crud';
import { withUndoRedo } from 'ngrx-snap/history';
import {
  MemoryStorageProvider,
  provideStorage,
  provideUserStorage,
  UserStorageProvider,
  withStorage,
} from 'ngrx-snap/storage';
import { fakeSource } from 'ngrx-snap/testing';
import { z } from 'zod';
import { Disk } from '../../storage/spec/support';
import { deferred, flushMicrotasks } from '../support/promises';
import { openTab } from '../support/tabs';
import { drafts, settle, storeOf, waysToTell, withRows } from './support';

const messages = (errors: any[]) => errors.map(({ code, message }) => `${code}: ${message}`);
const heldSource = () => {
  const source = fakeSource<any>([{ id: 1, title: 'Emma' }]);
  source.hold();
  return source;
};
const withSave = (options: object) => withAsyncProcess(() => ({ save: asyncMutation(options as any) }));

describe.each(waysToTell)('with %s', (_, providers) => {
  it.each([
    ['withReset and storage', [withReset(), withStorage('books', MemoryStorageProvider)]],
    ['neither', []],
  ])(
    'a queued patch is not sent when the answer before it comes ahead of any effect: %s',
    async (_, more) => {
      const tab = await openTab({ providers });
      const source = heldSource();
      const store = tab.create(storeOf(withRows(source), ...more));
      const runs = [store.patchOne({ id: 1, title: 'First' }), store.patchOne({ id: 1, title: 'Second' })];
      tab.user.set('bob');
      source.release();

      expect((await Promise.all(runs)).map(({ status }) => status)).toEqual(['success', 'aborted']);
      await settle();
      expect([source.calls.length, store.ids(), tab.errors]).toEqual([1, [], []]);
    },
  );

  it.each(['bob', null])(
    "a destroyed store's writes are not sent as %p, and are reported once",
    async (next) => {
      const tab = await openTab({ providers });
      const source = heldSource();
      const dialog = tab.create(storeOf(withRows(source)));
      dialog.createMany(drafts(10));
      dialog.deleteOne(1);
      dialog.destroyOne(1);
      dialog.destroy();
      tab.become(next);
      source.release();
      await settle();

      expect(source.calls).toHaveLength(7);
      expect(messages(tab.errors)).toEqual(['dropped: 5 writes were not sent, because the user has left.']);
    },
  );

  it.each([
    ['is debounced', { debounceTime: 100 }],
    ['waits for a condition', { when: async () => true }],
    ['waits for its schema', { input: z.string().refine(async () => true) }],
  ])('a mutation that %s is not sent', async (_, options) => {
    const tab = await openTab({ providers });
    const [run, onStart] = [jest.fn(), jest.fn()];
    const dialog = tab.create(storeOf(withSave({ run, onStart, ...options })));
    dialog.save('secret');
    dialog.destroy();
    tab.user.set('bob');
    await settle();

    expect([run.mock.calls, onStart.mock.calls]).toEqual([[], []]);
    expect(messages(tab.errors)).toEqual(['dropped: 1 write was not sent, because the user has left.']);
  });

  it('a write is not retried', async () => {
    const defaults = provideAsyncDefaults({ writes: { retry: { count: 3, delay: () => 100 } } });
    const tab = await openTab({ providers: (user) => [providers(user), defaults] });
    const source = fakeSource([{ id: 1 }]);
    source.failNext('delete', { status: 503 });
    const run = tab
      .create(storeOf(withRows(source)))
      .deleteOne(1)
      .then((outcome: any) => outcome.status);
    await flushMicrotasks();
    tab.user.set('bob');
    await settle();

    expect([await run, source.calls.length, tab.errors]).toEqual(['aborted', 1, []]);
  });

  it('a write is not sent when the one before it is aborted', async () => {
    const tab = await openTab({ providers });
    const source = heldSource();
    const store = tab.create(storeOf(withRows(source)));
    const [first, second] = [store.deleteOne(1), store.destroyOne(1)];
    tab.user.set('bob');
    first.abort();
    expect([(await second).status, source.calls.length]).toEqual(['aborted', 1]);
  });

  it("a guest's writes go on through the login, which keeps its value and its hooks", async () => {
    const tab = await openTab({ providers, user: null });
    const source = heldSource();
    const onSettled = jest.fn();
    const login = withSave({ run: async (name: string) => name, onSuccess: tab.become, onSettled });
    const store = tab.create(
      storeOf(withRows(source), login, withStorage('books', MemoryStorageProvider), withReset()),
    );
    const created = store.createMany(drafts(10));
    await store.save('ann');
    source.release();

    expect([(await created).status, store.save.value(), onSettled.mock.calls.length]).toEqual([
      'success',
      'ann',
      1,
    ]);
  });

  it('the mutation that logs out runs all its hooks', async () => {
    const tab = await openTab({ providers });
    const onSettled = jest.fn();
    const store = tab.create(storeOf(withSave({ run: async () => null, onSuccess: tab.become, onSettled })));
    await store.save();
    expect(onSettled).toHaveBeenCalledTimes(1);
  });

  it("undo sends nothing of the last user's", async () => {
    const tab = await openTab({ providers });
    const source = fakeSource<any>([{ id: 1, title: 'Emma' }]);
    const store = tab.create(storeOf(withRows(source), withUndoRedo<any>({ collections: [''] })));
    await store.getAll();
    await store.deleteOne(1);
    tab.user.set('bob');
    store.undo();
    await settle();
    expect([source.rows, store.canUndo()]).toEqual([[], false]);
  });

  it('a write in a transaction that changes the user is not sent', async () => {
    const tab = await openTab({ providers });
    const source = heldSource();
    const store = tab.create(storeOf(withRows(source)));
    const run = transaction(store, 'switch', () => {
      const made = store.createOne({ title: 'Secret' });
      tab.user.set('bob');
      return made;
    });
    expect([(await run).status, source.calls, store.ids()]).toEqual(['aborted', [], []]);
  });
});

describe('resetAll()', () => {
  it.each([
    ['had withReset', [withReset()], 6],
    ['had none', [], 10],
  ])('sends of a destroyed store that %s', async (_, more, sent) => {
    const tab = await openTab({ providers: () => [] });
    const source = heldSource();
    const dialog = tab.create(storeOf(withRows(source), ...more));
    const run = dialog.createMany(drafts(10));
    dialog.destroy();
    tab.inject(injectResetAll)();
    source.release();
    await run;
    expect(source.calls).toHaveLength(sent);
  });

  it('reports what it drops, also to an app that shows toasts', async () => {
    const tab = await openTab({ providers: () => [] });
    tab.inject(injectActivity).settled$.subscribe();
    const gate = deferred();
    const store = tab.create(storeOf(withSave({ run: () => gate.promise }), withReset()));
    for (const value of [1, 2, 3]) store.save(value);
    tab.inject(injectResetAll)();
    await settle();
    expect(messages(tab.errors)).toEqual(['dropped: 2 writes were not sent, because the user has left.']);
  });
});

it('drops nothing when the signal gives the same user again', async () => {
  const tab = await openTab({
    providers: (user) => [provideUser(() => () => user()?.split(':')[0])],
    user: 'ann:1',
  });
  const source = heldSource();
  const run = tab.create(storeOf(withRows(source), withReset())).createMany(drafts(10));
  tab.become('ann:2');
  source.release();
  expect((await run).status).toBe('success');
});

describe('over HTTP', () => {
  const openHttpTab = async () => {
    const http = [provideHttpClient(), provideHttpClientTesting(), provideUserStorage({ url: '/storage' })];
    const tab = await openTab({ providers: (user) => [provideUser(() => user), http] });
    return { tab, server: tab.inject(() => inject(HttpTestingController)) };
  };

  it('a patch that had to read its row first is not sent after that', async () => {
    const { tab, server } = await openHttpTab();
    const mapper = { fromDto: (dto: any) => dto, toDto: (row: any) => row };
    const source = tab.inject(() => restSource({ url: '/books', mapper }));
    const run = tab.create(storeOf(withRows(source))).patchOne({ id: 1, title: 'Secret' });
    tab.user.set('bob');
    server.expectOne('/books/1').flush({ id: 1, title: 'Emma' });
    server.verify();
    expect(await run).toMatchObject({ error: { code: 'dropped' } });
  });

  it("a record is not put on the server with the next user's credentials", async () => {
    const { tab, server } = await openHttpTab();
    const store = tab.create(storeOf(withState({ note: '' }), withStorage('notes', UserStorageProvider)));
    server.expectOne('/storage/ann%3Anotes').flush('', { status: 404, statusText: 'Not Found' });
    await flushMicrotasks();
    patchState(store, { note: 'secret' });
    tab.become(null);
    await settle();
    server.verify();
    expect(tab.errors).toMatchObject([{ code: 'dropped' }]);
  });

  describe('resetAll({ clearStorage })', () => {
    async function withPendingSave() {
      const { tab, server } = await openHttpTab();
      const store = tab.create(
        storeOf(withState({ note: '' }), withStorage('notes', UserStorageProvider), withReset()),
      );
      server.expectOne('/storage/ann%3Anotes').flush('', { status: 404, statusText: 'Not Found' });
      await flushMicrotasks();
      patchState(store, { note: 'secret' });
      const requests = () =>
        server.match(() => true).map(({ request }) => `${request.method} ${request.url}`);
      return { tab, requests };
    }

    it('sends its removals at once, while the user is still there', async () => {
      const { tab, requests } = await withPendingSave();
      tab.inject(injectResetAll)({ clearStorage: true });
      expect(requests()).toEqual(['DELETE /storage/ann%3Anotes', 'DELETE /storage/ann%3Anotes%3Aunreadable']);
    });

    it('sends none as the next user, and says so', async () => {
      const { tab, requests } = await withPendingSave();
      tab.user.set('bob');
      tab.inject(injectResetAll)({ clearStorage: true });
      tab.tick();
      await settle();
      expect(requests().filter((request) => request.includes('ann'))).toEqual([]);
      expect(tab.errors.at(-1)).toMatchObject({
        code: 'dropped',
        message: expect.stringContaining('not removed'),
      });
    });
  });
});

it.each([
  [true, [], ['dropped']],
  [false, ['ann:notes'], []],
])('a provider with sendsAsUser: %p saves %j for a user who has left', async (sendsAsUser, writes, codes) => {
  const disk = Object.assign(new Disk(), { sendsAsUser });
  const tab = await openTab({ memory: disk });
  patchState(tab.create(storeOf(withState({ note: '' }), withStorage('notes', MemoryStorageProvider))), {
    note: 'secret',
  });
  tab.become('bob');
  await settle();
  expect([disk.writes, tab.errors.map(({ code }) => code)]).toEqual([writes, codes]);
});

it('with only a scope, the writes of onInit belong to its user', async () => {
  const tab = await openTab({ providers: (user) => [provideStorage({ scope: () => user })] });
  const source = fakeSource([{ id: 1 }]);
  source.hold();
  const onInit = (store: any) => ['a', 'b'].forEach((title) => store.patchOne({ id: 1, title }));
  tab.create(storeOf(withRows(source), withHooks({ onInit })));
  await flushMicrotasks();
  tab.user.set('bob');
  source.release();
  await settle();
  expect([source.calls.length, tab.errors.map(({ code }) => code)]).toEqual([1, ['dropped']]);
});
