import { computed, inject, InjectionToken, makeStateKey, TransferState } from '@angular/core';
import { patchState, signalStore, withHooks, withState } from '@ngrx/signals';
import { injectActivity, injectResetAll, provideUser, watchChanges, withReset } from 'ngrx-snap';
import { asyncProcess, sharedProcess, withAsyncProcess } from 'ngrx-snap/async';
import { withCallState } from 'ngrx-snap/call-state';
import { snapshotStores } from 'ngrx-snap/history';
import { withMirrorKeyed } from 'ngrx-snap/mirror';
import { MemoryStorageProvider, provideStorage, withStorage, withTransferState } from 'ngrx-snap/storage';
import { fakeSource } from 'ngrx-snap/testing';
import { record, SlowDisk } from '../../storage/spec/support';
import { deferred, flushMicrotasks } from '../support/promises';
import { openTab } from '../support/tabs';
import { settle, storeOf, waysToTell, withRows } from './support';

const loadsAtOnce = withHooks({ onInit: (store: any) => void store.getAll() });
const stored = withStorage('books', MemoryStorageProvider);

describe.each(waysToTell)('with %s', (_, providers) => {
  it('a shared process runs anew for the next user, with no tick in between', async () => {
    const tab = await openTab({ providers });
    const PROFILE = sharedProcess(() => asyncProcess({ run: async () => tab.user(), staleTime: Infinity }));
    const profile = tab.inject(() => inject(PROFILE));
    await profile();
    tab.user.set('bob');
    expect(await profile().unwrap()).toBe('bob');
  });

  it('a process, its keyed mirror and a call state are emptied in a store without withReset', async () => {
    const tab = await openTab({ providers });
    const Source = signalStore(
      { providedIn: 'root' },
      withCallState(),
      withAsyncProcess(() => ({
        page: asyncProcess({ run: async (id: number) => `${tab.user()} ${id}`, callState: true }),
      })),
    );
    const cache = tab.create(storeOf(withMirrorKeyed(Source, 'page', { as: 'pages', key: (id) => id })));
    const source = tab.inject(() => inject(Source));
    await source.page(1);
    await source.page(2);
    tab.become('bob');
    expect([source.page.value(), cache.pages.values(), source.callState()]).toEqual([undefined, [], 'init']);
  });

  it('a late answer is not shown, and runs no hook', async () => {
    const tab = await openTab({ providers });
    const [answer, onSuccess] = [deferred<string>(), jest.fn()];
    const process = tab.inject(() => asyncProcess({ run: () => answer.promise, onSuccess }));
    const run = process();
    tab.user.set('bob');
    answer.resolve('secret');
    expect([await run, process.value(), onSuccess.mock.calls]).toEqual([
      { status: 'aborted' },
      undefined,
      [],
    ]);
  });

  it('a record that was read for the last user is never shown', async () => {
    const disk = new SlowDisk({ 'ann:notes': record({ note: 'secret' }) });
    const tab = await openTab({ providers, memory: disk });
    const store = tab.create(storeOf(withState({ note: '' }), withStorage('notes', MemoryStorageProvider)));
    const listener = jest.fn();
    tab.inject(() => watchChanges(store, listener));
    tab.user.set('bob');
    await disk.finish();
    expect(listener).not.toHaveBeenCalled();
  });

  it("a snapshot does not bring the last user's values back", async () => {
    const tab = await openTab({ providers });
    const store = tab.create(storeOf(withState({ note: '' }), stored));
    patchState(store, { note: 'secret' });
    const snapshot = snapshotStores(store);
    tab.become('bob');
    snapshot.restore();
    expect(store.note()).toBe('');
  });

  it('followed params load again for the next user', async () => {
    const tab = await openTab({ providers });
    const process = tab.inject(() => asyncProcess({ run: () => tab.user(), params: () => 1 }));
    await settle();
    tab.become(null);
    tab.become('bob');
    expect(process.value()).toBe('bob');
  });

  describe('a list', () => {
    it('that was asked for as a guest loads after the login', async () => {
      const tab = await openTab({ providers, user: null });
      const store = tab.create(storeOf(withRows(fakeSource([{ id: 1 }])), stored, loadsAtOnce));
      tab.become('ann');
      await settle();
      expect(store.ids()).toEqual([1]);
    });

    it.each([[[]], [[stored, withReset()]]])(
      'is empty without a user, and loads once for the next (%#)',
      async (more) => {
        const tab = await openTab({ providers });
        const source = fakeSource([{ id: 1 }]);
        const store = tab.create(storeOf(withRows(source), ...more, loadsAtOnce));
        await settle();
        tab.become(null);
        await settle();
        expect([store.ids(), source.calls.length]).toEqual([[], 1]);
        tab.become('bob');
        await settle();
        expect([store.ids(), source.calls.length]).toEqual([[1], 2]);
      },
    );

    it.each(['reset set', 'set reset', 'set tick reset'])(
      'loads for the next user after: %s',
      async (order) => {
        const tab = await openTab({ providers });
        const store = tab.create(storeOf(withRows(fakeSource([{ id: 1 }])), withReset(), loadsAtOnce));
        await settle();
        const steps: any = {
          reset: tab.inject(injectResetAll),
          set: () => tab.user.set('bob'),
          tick: tab.tick,
        };
        for (const step of order.split(' ')) steps[step]();
        await settle();
        expect(store.ids()).toEqual([1]);
      },
    );

    it('is not loaded if the app never asked, or has asked by then', async () => {
      const tab = await openTab({ providers });
      const [unasked, asked] = [fakeSource([{ id: 1 }]), fakeSource([{ id: 1 }])];
      await tab.create(storeOf(withRows(unasked))).getOne(1);
      const store = tab.create(storeOf(withRows(asked), loadsAtOnce));
      tab.user.set('bob');
      store.getAll();
      await settle();
      expect([unasked.calls.length, asked.calls.length]).toEqual([1, 2]);
    });

    it('that the app shares between users stays', async () => {
      const tab = await openTab({ providers });
      const shared = withStorage('countries', MemoryStorageProvider, { scoped: false });
      const store = tab.create(storeOf(withRows(fakeSource([{ id: 1 }])), shared));
      await store.getAll();
      tab.become(null);
      expect(store.ids()).toEqual([1]);
    });
  });
});

describe('the reset', () => {
  const Notes = storeOf(withState({ note: '', font: 'serif' }), withReset<any>({ keep: ['font'] }));

  it.each([
    ['ann', null, ''],
    ['ann', 'bob', ''],
    [null, 'bob', 'typed'],
  ])('from %p to %p leaves the note %p', async (user, next, note) => {
    const tab = await openTab({ user });
    const store = tab.create(Notes);
    patchState(store, { note: 'typed', font: 'sans' });
    tab.become(next);
    expect([store.note(), store.font()]).toEqual([note, 'sans']);
  });

  it('does not come with a storage scope alone', async () => {
    const tab = await openTab({ providers: (user) => [provideStorage({ scope: () => user })] });
    const store = tab.create(
      storeOf(
        withState({ note: '', lines: [] }),
        withStorage<any>('cart', MemoryStorageProvider, { pick: ['lines'] }),
        withReset(),
      ),
    );
    patchState(store, { note: 'typed' });
    tab.become('bob');
    expect(store.note()).toBe('typed');
  });

  it('spares a store that was made for the new user', async () => {
    const tab = await openTab();
    tab.user.set('bob');
    const store = tab.create(Notes);
    patchState(store, { note: 'typed' });
    tab.tick();
    expect(store.note()).toBe('typed');
  });
});

describe('the service that holds the user', () => {
  const ways = [(user: any) => provideUser(user), (scope: any) => provideStorage({ scope })];

  it.each(ways)('may load the user as it starts, behind a facade (%#)', async (provide) => {
    const names = ['ann', 'bob'];
    const Auth = signalStore(
      { providedIn: 'root' },
      withAsyncProcess(() => ({ me: asyncProcess({ run: async () => names.shift() }) })),
      withHooks({ onInit: (store) => void store.me() }),
    );
    const USER = new InjectionToken('user', {
      factory: (auth = inject(Auth)) => computed(() => auth.me.value()),
    });
    const tab = await openTab({ providers: () => [provide(() => inject(USER))] });
    const auth = tab.inject(() => inject(Auth));
    await settle();
    expect(auth.me.value()).toBe('ann');

    auth.me.reload();
    await settle();
    expect([auth.me.value(), tab.errors]).toEqual(['bob', []]);
  });

  it('keeps the patch that switches the user, although it has withReset', async () => {
    const Auth = signalStore(
      { providedIn: 'root', protectedState: false },
      withState({ id: '', token: '', hint: '' }),
      withReset(),
    );
    const tab = await openTab({ providers: () => [provideUser(() => inject(Auth).id)] });
    const auth = tab.inject(() => inject(Auth));
    patchState(auth, { id: 'ann', token: 'a', hint: 'secret' });
    patchState(auth, { id: 'bob', token: 'b' });
    await flushMicrotasks();
    tab.tick();
    expect([auth.id(), auth.token(), auth.hint()]).toEqual(['bob', 'b', '']);
  });

  it('must be given as a signal', async () => {
    await expect(openTab({ providers: () => [provideUser(() => 'ann' as any)] })).rejects.toThrow(
      'needs a signal',
    );
  });
});

it.each([
  ['ann', 'rendered'],
  ['bob', ''],
])("a store that starts late for %s takes %p from ann's rendered page", async (user, expected) => {
  const tab = await openTab();
  tab
    .inject(() => inject(TransferState))
    .set(makeStateKey<object>('ngrx-snap:orders'), { state: { orders: 'rendered' } });
  tab.user.set(user);
  expect(tab.create(storeOf(withState({ orders: '' }), withTransferState('orders'))).orders()).toBe(expected);
});

it("settled$ tells the next user that a write has ended, without the last user's row", async () => {
  const tab = await openTab();
  const outcomes: unknown[] = [];
  tab.inject(injectActivity).settled$.subscribe(({ outcome }) => outcomes.push(outcome));
  const source = fakeSource([]);
  source.hold();
  tab.create(storeOf(withRows(source))).createOne({ title: 'Secret' });
  tab.become('bob');
  source.release();
  await settle();
  expect(outcomes).toEqual([{ status: 'success', value: undefined }]);
});
