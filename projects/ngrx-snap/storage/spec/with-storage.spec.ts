import { effect } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { getState, patchState, signalStore, withHooks, withState } from '@ngrx/signals';
import { transaction, updateState, withTransient } from 'ngrx-snap';
import { pendingReadsOf, TIME_TRAVEL } from 'ngrx-snap/internal';
import { LocalStorageProvider, SessionStorageProvider, withStorage } from 'ngrx-snap/storage';
import { flushMicrotasks } from '../../spec/support/promises';
import { captureErrors, createStore, recordChanges } from '../../spec/support/stores';
import { add, codes, debounce, Disk, emptyCart, open, record, SlowDisk } from './support';

let errors: any[];
let disk: Disk;
beforeEach(() => {
  jest.useFakeTimers();
  errors = captureErrors();
  disk = new Disk();
});
afterEach(() => {
  TestBed.resetTestingModule();
  jest.useRealTimers();
  localStorage.clear();
  sessionStorage.clear();
});

describe('loading', () => {
  it('is done before any onInit, and covers slices that are declared later', () => {
    localStorage.setItem('cart', record({ lines: ['a'] }));
    let seen: unknown;
    const { store } = createStore(
      signalStore(
        withHooks({ onInit: (early) => (seen = getState(early)) }),
        withStorage('cart', LocalStorageProvider),
        withState(emptyCart),
      ),
    );
    expect(seen).toEqual({ lines: ['a'], note: '' });
    expect(store.storageStatus()).toBe('ready');
  });

  it('holds whenHydrated and the processes back until a slow read ends', async () => {
    const slow = new SlowDisk({ cart: record({ note: 'x' }) });
    const store = open(slow);
    const changes = recordChanges(store);
    const hydrated = jest.fn();
    void store.whenHydrated().then(hydrated);
    await flushMicrotasks();
    expect([store.storageStatus(), pendingReadsOf(store)(), hydrated.mock.calls]).toEqual(['loading', 1, []]);

    await slow.finish();
    expect([store.storageStatus(), pendingReadsOf(store)()]).toEqual(['ready', 0]);
    expect(hydrated).toHaveBeenCalled();
    expect(changes).toMatchObject([{ origin: 'storage', keys: ['note'] }]);
  });

  it('is not undone by a read that was pending during a reset', async () => {
    const slow = new SlowDisk({ cart: record({ lines: ['a'], note: 'x' }) });
    const store = open(slow);
    store.resetState('lines');
    await slow.finish();
    expect(getState(store)).toEqual({ lines: [], note: 'x' });
    expect(slow.state()).toEqual({ lines: [], note: 'x' });
  });

  it('without autoload touches nothing until asked, and then merges in favour of the record', () => {
    disk.texts.set('cart', record({ lines: ['a'], note: 'stored' }));
    const store = open(disk, { autoload: false });
    patchState(store, add('b'), { note: 'typed' });
    debounce();
    expect([store.storageStatus(), disk.reads, disk.writes]).toEqual(['idle', [], []]);

    void store.loadFromStorage();
    debounce();
    expect(disk.state()).toEqual({ lines: ['a', 'b'], note: 'stored' });
  });

  it('without autoload lets saveToStorage replace the record and start saving', () => {
    disk.texts.set('cart', record({ lines: ['a'], note: 'stored' }));
    const store = open(disk, { autoload: false });
    patchState(store, add('b'));
    void store.saveToStorage();
    expect([getState(store), disk.state()]).toEqual(Array(2).fill({ lines: ['b'], note: '' }));
    patchState(store, add('c'));
    debounce();
    expect(disk.state().lines).toEqual(['b', 'c']);
  });

  it('without autosave saves only when asked, and a load goes back to what was saved', () => {
    const store = open(disk, { autosave: false });
    patchState(store, add('a'));
    void store.loadFromStorage();
    void store.saveToStorage();
    patchState(store, add('b'));
    debounce();
    window.dispatchEvent(new Event('pagehide'));
    void store.loadFromStorage();
    expect(store.lines()).toEqual(['a']);
    patchState(store, add('c'));
    store.destroy();
    expect([disk.writes.length, disk.state().lines]).toEqual([1, ['a']]);
  });
});

describe('saving', () => {
  it('waits for a pause, but no longer than 2 s', () => {
    const store = open(disk);
    for (let time = 0; time < 2000; time += 100) {
      expect(disk.writes).toEqual([]);
      patchState(store, { note: `at ${time}` });
      jest.advanceTimersByTime(100);
    }
    expect(disk.state().note).toBe('at 1900');
  });

  it('honours a debounceTime above 2 s', () => {
    patchState(open(disk, { debounceTime: 5000 }), add('a'));
    jest.advanceTimersByTime(4999);
    expect(disk.writes).toEqual([]);
    jest.advanceTimersByTime(1);
    expect(disk.writes).toEqual(['cart']);
  });

  const hide = () => {
    jest.spyOn(document, 'visibilityState', 'get').mockReturnValue('hidden');
    document.dispatchEvent(new Event('visibilitychange'));
  };
  it.each<[string, (store: any) => void]>([
    ['pagehide', () => window.dispatchEvent(new Event('pagehide'))],
    ['beforeunload', () => window.dispatchEvent(new Event('beforeunload'))],
    ['hiding', hide],
    ['destroy', (store) => store.destroy()],
  ])('happens at once on %s', (_, leave) => {
    const store = open(disk);
    patchState(store, add('a'));
    leave(store);
    expect(disk.state().lines).toEqual(['a']);
  });

  it('does not wait for the answer to a read when the page goes', async () => {
    const slow = new SlowDisk();
    const store = open(slow);
    await slow.finish();
    patchState(store, add('a'));
    hide();
    window.dispatchEvent(new Event('pagehide'));
    await flushMicrotasks();
    slow.waiting.find(({ kind }) => kind === 'set')!.run();
    expect(slow.state().lines).toEqual(['a']);
  });

  it('stores a patch from onDestroy, and leaves no timer or listener', () => {
    const [added, removed] = [
      jest.spyOn(window, 'addEventListener'),
      jest.spyOn(window, 'removeEventListener'),
    ];
    const { destroy } = createStore(
      signalStore(
        withState(emptyCart),
        withStorage('cart', LocalStorageProvider),
        withHooks({ onDestroy: (store) => patchState(store, { note: 'bye' }) }),
      ),
    );
    const timers = jest.spyOn(globalThis, 'setTimeout');
    destroy();
    expect(JSON.parse(localStorage['cart']).state.note).toBe('bye');
    expect(timers.mock.calls.filter(([, delay]) => delay === 300)).toEqual([]);
    expect(removed.mock.calls).toEqual(added.mock.calls);
  });

  it('merges and saves the changes of a store that is destroyed while reading, and its successor sees them', async () => {
    const slow = new SlowDisk({ cart: record({ lines: ['a'] }) });
    const first = open(slow);
    patchState(first, add('b'));
    first.destroy();
    await first.whenHydrated();
    const second = open(slow);
    await slow.finish();
    expect([first.lines(), second.lines()]).toEqual([['b'], ['a', 'b']]);
  });

  it('keeps private slices, and leaves out transient and omitted ones', () => {
    const { store } = createStore(
      signalStore(
        withState({ a: 1, _b: 2, c: 3, d: 4 }),
        withStorage('cart', LocalStorageProvider, { omit: ['c'] }),
        withTransient('d'),
      ),
    );
    void store.saveToStorage();
    expect(JSON.parse(localStorage['cart'])).toEqual({
      snap: 1,
      version: 0,
      savedAt: Date.now(),
      writers: {},
      state: { a: 1, _b: 2 },
    });
  });

  it('does not encode a slice again that has not changed', () => {
    const encode = jest.fn(String);
    const types = { Url: { is: (value: unknown) => value instanceof URL, encode, decode: String } };
    const store = open(disk, { types }, { home: new URL('https://shop.example'), count: 0 });
    for (const count of [1, 2, 3]) {
      patchState(store, { count });
      debounce();
    }
    expect([disk.writes.length, encode.mock.calls.length]).toEqual([3, 1]);
  });

  it('stores nothing of a transaction that is rolled back, even if it asked to save', async () => {
    const store = open(disk, { autosave: false });
    patchState(store, add('kept'));
    const failing = () => {
      patchState(store, add('gone'));
      void store.saveToStorage();
      throw new Error('no');
    };
    expect(() => transaction(store, 'try', failing)).toThrow('no');
    await flushMicrotasks();
    expect([disk.writes.length, disk.state().lines]).toEqual([1, ['kept']]);
  });

  it('adds no dependency to an effect that calls its methods', () => {
    const store = open(disk);
    const run = jest.fn(() => void (store.saveToStorage(), store.loadFromStorage(), store.whenHydrated()));
    TestBed.runInInjectionContext(() => effect(run));
    TestBed.tick();
    patchState(store, add('a'));
    TestBed.tick();
    expect(run).toHaveBeenCalledTimes(1);
  });
});

describe('time travel', () => {
  const jump = (store: any, state: object) => {
    const travel = TestBed.inject(TIME_TRAVEL);
    travel.beforeJump.forEach((callback) => callback());
    travel.jump.update((count) => count + 1);
    updateState(store, { origin: 'devtools' }, state);
  };

  it('stores the state before the jump, and the jumped one only after a real change', () => {
    const store = open(disk);
    patchState(store, add('a'), add('b'));
    jump(store, { lines: ['a'] });
    jump(store, { lines: [] });
    debounce();
    window.dispatchEvent(new Event('pagehide'));
    expect([disk.writes.length, disk.state().lines]).toEqual([1, ['a', 'b']]);

    patchState(store, { note: 'real' });
    debounce();
    expect(disk.state()).toEqual({ lines: [], note: 'real' });
  });

  it('does not follow a key that a jump moves, and saves no jumped state under another key', () => {
    const Store = signalStore(
      { protectedState: false },
      withState({ id: 1, text: '' }),
      withStorage(({ id }) => `doc${id()}`, Disk),
    );
    const { store } = createStore(Store, [{ provide: Disk, useValue: disk }]);
    patchState(store, { text: 'one' });
    jump(store, { id: 2, text: 'two' });
    TestBed.tick();
    debounce();
    expect([store.text(), disk.reads.includes('doc2')]).toEqual(['two', false]);

    patchState(store, { text: 'two!' });
    TestBed.tick();
    debounce();
    expect([disk.state('doc1'), disk.reads.includes('doc2')]).toEqual([{ text: 'one' }, true]);
  });
});

describe('several records in one store', () => {
  it('share the members, without a warning', () => {
    const warn = jest.spyOn(console, 'warn');
    sessionStorage.setItem('note', '{');
    const { store } = createStore(
      signalStore(
        withState(emptyCart),
        withStorage('lines', LocalStorageProvider, { pick: ['lines'] }),
        withStorage('note', SessionStorageProvider, { pick: ['note'] }),
      ),
    );
    expect([store.storageStatus(), store.storageError()?.code]).toEqual(['error', 'corrupt']);
    void store.saveToStorage();
    expect([localStorage.length, sessionStorage.length, store.storageStatus()]).toEqual([1, 2, 'ready']);
    void store.clearStorage();
    expect([localStorage.length, sessionStorage.length]).toEqual([0, 0]);
    expect(warn).not.toHaveBeenCalled();
  });
});

describe('misuse', () => {
  it.each<[object, string]>([
    [{ pick: ['line'] }, '"line", which is no slice'],
    [{ processes: ['search'] }, '"search", which is no async process'],
    [{ version: 1.5 }, 'whole number'],
    [{ version: 1, migrations: { 0: Object } }, 'never run migration 0'],
    [{ migrations: { 1: Object } }, 'never run migration 1'],
  ])('refuses %j', (options, message) => {
    expect(() => open(disk, options)).toThrow(message);
  });

  it('sends errors to onError in place of ErrorHandler, and what that throws to ErrorHandler', () => {
    const onError = jest.fn(() => {
      throw new Error('in the handler');
    });
    open(new Disk({ cart: '{' }), { onError });
    expect(codes(onError.mock.calls.flat())).toEqual(['corrupt']);
    expect(errors).toEqual([new Error('in the handler')]);
  });
});
