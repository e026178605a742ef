import { inject, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { patchState, signalStore, withComputed, withState } from '@ngrx/signals';
import { injectResetAll, updateState, watchChanges } from 'ngrx-snap';
import { onReset, pendingReadsOf } from 'ngrx-snap/internal';
import { injectStorage, provideStorage, withStorage } from 'ngrx-snap/storage';
import { flushMicrotasks } from '../../spec/support/promises';
import { createStore } from '../../spec/support/stores';
import { add, debounce, Disk, emptyCart, open, record, SlowDisk } from './support';

const user = signal<string | number | null | undefined>(null);
const carts = () => ({
  'shop:ann:cart': record({ lines: ['a'] }),
  'shop:bob:cart': record({ lines: ['b'] }),
});
const linesOf = (disk: Disk) => ['ann', 'bob'].map((name) => disk.state(`shop:${name}:cart`)?.lines);
const resetAll = (options?: object) => TestBed.runInInjectionContext(injectResetAll)(options);
const become = (name: ReturnType<typeof user>) => {
  user.set(name);
  TestBed.tick();
};

beforeEach(() => {
  jest.useFakeTimers();
  user.set('ann');
  TestBed.configureTestingModule({ providers: [provideStorage({ prefix: 'shop', scope: () => user })] });
});
afterEach(() => {
  TestBed.resetTestingModule();
  jest.useRealTimers();
});

describe('a change of scope', () => {
  it('saves to the old record, resets the store as a whole, and loads the new one', () => {
    const disk = new Disk(carts());
    const store = open(disk, { pick: ['lines'] });
    const listener = jest.fn();
    onReset(store, listener);
    patchState(store, add('a2'), { note: 'not stored' });
    become('bob');
    debounce();
    expect([store.lines(), store.note(), linesOf(disk)]).toEqual([['b'], 'not stored', [['a', 'a2'], ['b']]]);
    expect(listener.mock.calls).toMatchObject([
      [{ whole: true, keys: ['lines'], cause: { origin: 'storage' } }],
    ]);
  });

  it('saves nothing to the new record before the effect has run', () => {
    const disk = new Disk(carts());
    const store = open(disk);
    patchState(store, add('a2'));
    user.set('bob');
    debounce();
    void store.saveToStorage();
    expect(disk.writes).toEqual(['shop:ann:cart']);
    void store.whenHydrated();
    expect(store.lines()).toEqual(['b']);
  });

  it('keeps a late answer for the old scope out of the store, and loses no change made while waiting for it', async () => {
    const disk = new SlowDisk(carts());
    const store = open(disk);
    patchState(store, add('a2'));
    become('bob');
    await disk.step();
    expect([store.lines(), store.storageStatus(), pendingReadsOf(store)()]).toEqual([[], 'loading', 1]);
    become('ann');
    await disk.finish();
    expect([store.lines(), pendingReadsOf(store)()]).toEqual([['a', 'a2'], 0]);
    expect(linesOf(disk)).toEqual([['a', 'a2'], ['b']]);
  });

  it.each([null, undefined, ''])('to %p reads and writes nothing', async (nobody) => {
    user.set(nobody);
    const disk = new Disk(carts());
    const store = open(disk);
    patchState(store, add('guest'));
    debounce();
    await Promise.all([
      store.saveToStorage(),
      store.loadFromStorage(),
      store.clearStorage(),
      store.whenHydrated(),
    ]);
    expect([store.storageStatus(), disk.reads, disk.writes]).toEqual(['idle', [], []]);
    become('ann');
    expect(store.lines()).toEqual(['a']);
  });

  it('leaves a record alone that is not scoped', () => {
    const disk = new Disk({ 'shop:cart': record({ note: 'dark' }) });
    const store = open(disk, { scoped: false });
    become('bob');
    expect([store.note(), disk.reads]).toEqual(['dark', ['shop:cart']]);
  });

  it('is not carried into the old record of another store by a mirror', () => {
    const [disk, copies] = [new Disk(carts()), new Disk(carts())];
    const [source, copy] = [open(disk), open(copies)];
    mirror(source, copy);
    become('bob');
    debounce();
    expect([copy.lines(), linesOf(copies)]).toEqual([['b'], [['a'], ['b']]]);
  });
});

it('gives each scope a key of its own', () => {
  const disk = new Disk();
  const store = open(disk);
  for (const name of ['a:b', 'a%3Ab', 0, '\ud800']) {
    become(name);
    void store.saveToStorage();
  }
  expect(disk.writes).toEqual(['shop:a%3Ab:cart', 'shop:a%253Ab:cart', 'shop:0:cart', 'shop:\ud800:cart']);
});

it('lets the store that knows the user have a record of its own', () => {
  const Auth = signalStore(
    { providedIn: 'root' },
    withState({ id: '' }),
    withStorage('auth', Disk, { scoped: false }),
  );
  const disk = new Disk({ auth: record({ id: 'bob' }), 'bob:cart': record({ lines: ['b'] }) });
  TestBed.configureTestingModule({
    providers: [provideStorage({ scope: () => inject(Auth).id }), { provide: Disk, useValue: disk }],
  });
  expect(open(disk).lines()).toEqual(['b']);
});

it('follows a key that is a function of a slice, which it neither stores nor resets', () => {
  const disk = new Disk({ 'shop:ann:doc2': record({ text: 'two' }) });
  const Store = signalStore(
    { protectedState: false },
    withState({ id: 1, text: '' }),
    withStorage((store) => `doc${store.id()}`, Disk),
  );
  const { store } = createStore(Store, [{ provide: Disk, useValue: disk }]);
  patchState(store, { text: 'one' });
  patchState(store, { id: 2 });
  TestBed.tick();
  expect([store.id(), store.text(), disk.state('shop:ann:doc1')]).toEqual([2, 'two', { text: 'one' }]);
});

it('says so when the key depends on a stored slice through a computed signal', () => {
  const onError = jest.fn();
  const Store = signalStore(
    { protectedState: false },
    withState({ id: 1 }),
    withComputed(({ id }) => ({ name: () => `doc${id()}` })),
    withStorage((store) => store.name(), Disk, { onError }),
  );
  patchState(createStore(Store, [{ provide: Disk, useValue: new Disk() }]).store, { id: 2 });
  TestBed.tick();
  expect(onError.mock.calls).toMatchObject([[{ code: 'misuse' }]]);
});

it('gives injectStorage no answer that was meant for the last user', async () => {
  const disk = new SlowDisk(carts());
  TestBed.configureTestingModule({ providers: [{ provide: Disk, useValue: disk }] });
  const answer = TestBed.runInInjectionContext(() => injectStorage(Disk)).get('cart');
  user.set('bob');
  await disk.finish();
  expect(await answer).toBeUndefined();
});

describe('logout', () => {
  const orders = ['reset scope', 'reset tick scope', 'scope reset', 'scope tick reset'];
  const cases = orders.flatMap((order) =>
    [null, 'bob'].flatMap((next) => [false, true].map((clearStorage) => ({ order, next, clearStorage }))),
  );

  describe.each([Disk, SlowDisk])('with %p', (Kind) => {
    it.each(cases)('gives one result for $order, to $next, clearing $clearStorage', async (given) => {
      const disk = new Kind(carts());
      const finish = () => (disk instanceof SlowDisk ? disk.finish() : flushMicrotasks());
      const store = open(disk);
      await finish();
      patchState(store, add('a2'));
      for (const step of given.order.split(' ')) {
        if (step === 'reset') resetAll({ clearStorage: given.clearStorage });
        else if (step === 'scope') user.set(given.next);
        else TestBed.tick();
      }
      TestBed.tick();
      await finish();
      debounce();
      await finish();
      expect(store.lines()).toEqual(given.next ? ['b'] : []);
      expect(linesOf(disk)).toEqual([given.clearStorage ? undefined : ['a', 'a2'], ['b']]);
    });
  });

  it('is that of the new user once they have been there for a while', () => {
    const disk = new Disk(carts());
    const store = open(disk);
    become('bob');
    jest.advanceTimersByTime(1000);
    resetAll({ clearStorage: true });
    TestBed.tick();
    expect([store.lines(), linesOf(disk)]).toEqual([[], [['a'], undefined]]);
  });

  it.each(['reset scope', 'scope reset', 'scope tick reset'])(
    'is that of a user who has only just come, if the scope moves on with it: %s',
    (order) => {
      const disk = new Disk(carts());
      const store = open(disk);
      become('bob');
      for (const step of order.split(' ')) {
        if (step === 'reset') resetAll({ clearStorage: true });
        else if (step === 'scope') user.set(null);
        else TestBed.tick();
      }
      TestBed.tick();
      expect([store.lines(), linesOf(disk)]).toEqual([[], [['a'], undefined]]);
    },
  );

  it('clears the record of the user before, also if called twice and the store goes at once', () => {
    const disk = new Disk(carts());
    const store = open(disk);
    become('bob');
    resetAll({ clearStorage: true });
    resetAll({ clearStorage: true });
    store.destroy();
    expect(linesOf(disk)).toEqual([undefined, ['b']]);
  });

  it('shows the record again when the same user is back, even within one tick', () => {
    const store = open(new Disk(carts()));
    resetAll();
    TestBed.tick();
    expect(store.lines()).toEqual([]);
    user.set(null);
    become('ann');
    expect(store.lines()).toEqual(['a']);
  });

  it('loses nothing if the scope stays and the user goes on', async () => {
    const disk = new Disk(carts());
    const store = open(disk);
    resetAll();
    patchState(store, add('a2'));
    await flushMicrotasks();
    debounce();
    expect(linesOf(disk)[0]).toEqual(['a', 'a2']);
  });

  it.each([true, false])(
    'saves nothing that a mirror brings into a store (withReset: %p)',
    async (resets) => {
      const copies = new Disk(carts());
      const source = open(new Disk(carts()));
      const Plain = signalStore(withState(emptyCart), withStorage('cart', Disk));
      mirror(source, resets ? open(copies) : createStore(Plain, [{ provide: Disk, useValue: copies }]).store);
      resetAll();
      await flushMicrotasks();
      debounce();
      become(null);
      expect(copies.writes).toEqual([]);
    },
  );

  it('lets a mirror go on saving for the next user', () => {
    const copies = new Disk();
    const Plain = signalStore(withState(emptyCart), withStorage('cart', Disk));
    const source = open(new Disk(carts()), { pick: ['lines'] });
    resetAll();
    mirror(source, createStore(Plain, [{ provide: Disk, useValue: copies }]).store);
    resetAll();
    become('bob');
    debounce();
    expect(linesOf(copies)).toEqual([undefined, ['b']]);
  });

  it('saves the reset to a record that belongs to no user, and does not clear it', () => {
    const disk = new Disk({ 'shop:cart': record({ note: 'dark' }) });
    open(disk, { scoped: false });
    resetAll({ clearStorage: true });
    debounce();
    expect(disk.state('shop:cart')).toEqual(emptyCart);
  });

  it('clears the record of an application without scopes', () => {
    const disk = new Disk({ cart: record({ note: 'x' }) });
    open(disk, {}, emptyCart, [provideStorage({})]);
    resetAll({ clearStorage: true });
    debounce();
    expect(disk.texts.size).toBe(0);
  });
});

function mirror(source: any, target: any) {
  TestBed.runInInjectionContext(() =>
    watchChanges(source, () => updateState(target, { origin: 'remote' }, { lines: source.lines() })),
  );
}
