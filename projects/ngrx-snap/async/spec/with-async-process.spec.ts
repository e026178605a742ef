import { ApplicationRef, inject, InjectionToken } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { patchState, signalStore, withState } from '@ngrx/signals';
import { injectActivity, injectResetAll, withReset, withStatus } from 'ngrx-snap';
import { observe, processesOf } from 'ngrx-snap/internal';
import { asyncMutation, asyncProcess, sharedProcess, withAsyncProcess } from 'ngrx-snap/async';
import { withCallState } from 'ngrx-snap/call-state';
import { BehaviorSubject } from 'rxjs';
import { flushMicrotasks } from '../../spec/support/promises';
import { captureErrors, createStore, recordChanges } from '../../spec/support/stores';
import { ABORTED, failure, fakeApi, inContext, read, shown, storeWith, success } from './support';

afterEach(() => jest.useRealTimers());

function bookStore(options: object = {}) {
  const api = fakeApi();
  const Store = signalStore(
    withState({ note: '' }),
    withAsyncProcess((store) => {
      const hooks = {
        onStart: () => patchState(store, { note: 'busy' }),
        onSuccess: (note: any) => patchState(store, { note }),
        onError: (note: any) => patchState(store, { note }),
      };
      return {
        search: asyncProcess({ run: api.run, ...hooks, ...options }),
        save: asyncMutation({ run: api.run, ...hooks, ...options }),
      };
    }),
    withCallState(),
    withCallState({ collection: 'book' }),
    withStatus(),
    withReset(),
  );
  return { api, Store, ...createStore(Store) };
}

describe('withAsyncProcess', () => {
  it("labels the hooks' patches, with origin remote", async () => {
    const { store, api } = bookStore();
    const changes = recordChanges(store);
    store.search(1);
    await api.answer(0, 'found');
    store.search(2);
    await api.fail(1, 'lost');
    expect(changes.map(({ label, origin }) => `${origin} ${label}`)).toEqual(
      ['started', 'succeeded', 'started', 'failed'].map((verb) => `remote search ${verb}`),
    );
    expect(store.isModified()).toBe(false);
  });

  it('announces the start and the end of a run that patches nothing', async () => {
    jest.useFakeTimers();
    const api = fakeApi();
    const { store } = storeWith(() => asyncProcess({ run: api.run }));
    const causes: unknown[] = [];
    inContext(() => observe(store, ({ cause }) => causes.push([cause.label, cause.duration])));
    store.p(1);
    jest.advanceTimersByTime(40);
    await api.answer(0, 'one');
    expect(causes).toEqual([
      ['p started', undefined],
      ['p succeeded', 40],
    ]);
  });

  it('gives each instance its own processes', () => {
    const { store, Store } = bookStore();
    store.search(1);
    expect(createStore(Store).store.search.status()).toBe('idle');
  });

  it('starts a synchronous params source only when later slices exist', () => {
    const Store = signalStore(
      withAsyncProcess(() => ({
        p: asyncProcess({ run: (id) => id, params: new BehaviorSubject(1), callState: true }),
      })),
      withCallState(),
    );
    const { store } = createStore(Store);
    expect([store.p.value(), store.loaded()]).toEqual([1, true]);
  });

  it.each([
    [true, 'callState'],
    ['book', 'bookCallState'],
  ] as const)(
    'drives the call state for %p, with no gap between superseding runs',
    async (callState, slice) => {
      const { store, api } = bookStore({ callState });
      const changes = recordChanges(store);
      store.search(1);
      store.search(2);
      await api.fail(1, 'lost');
      const states = changes.filter(({ keys }) => keys.includes(slice)).map(({ state }) => state[slice]);
      expect(states).toEqual(['loading', { error: 'lost' }]);
    },
  );

  it('refuses a missing call state, and members that are no processes', () => {
    expect(() => storeWith(() => asyncProcess({ run: () => 1, callState: 'book' }))).toThrow(
      `"p" drives a call state. Add withCallState({ collection: 'book' })`,
    );
    expect(() => storeWith(() => null as any)).toThrow('"p" is no asyncProcess');
  });
});

describe('activity', () => {
  it('counts a shared run once, and a cached one not at all', async () => {
    const { store, api } = bookStore({ staleTime: Infinity });
    const activity = inContext(injectActivity);
    const settled: unknown[] = [];
    activity.settled$.subscribe((call) => settled.push(call));
    store.search(1);
    store.search(1);
    store.save(1);
    expect([activity.pending(), store.isBusy()]).toEqual([2, true]);

    await api.answer(0, 'found');
    await api.fail(1, 'refused');
    store.search(1);
    expect([activity.pending(), store.isBusy()]).toEqual([0, false]);
    expect(settled).toEqual([
      { name: 'search', outcome: success('found') },
      { name: 'save', outcome: failure('refused') },
    ]);
  });

  it('leaves out a process with track: false', () => {
    const { store } = bookStore({ track: false });
    store.search(1);
    expect([store.search.isLoading(), store.isBusy(), inContext(injectActivity).isBusy()]).toEqual([
      true,
      false,
      false,
    ]);
  });

  it('holds the app unstable from a debounced call to the first value, but not for the open stream', async () => {
    jest.useFakeTimers();
    const { process, api } = read({ debounceTime: 100, refreshEvery: 60_000 }, fakeApi('observable'));
    const stable: boolean[] = [];
    TestBed.inject(ApplicationRef).isStable.subscribe((is) => stable.push(is));
    for (const wait of [50, 150, 150]) {
      process(stable.length + wait + api.requests.length);
      await jest.advanceTimersByTimeAsync(wait);
    }
    expect(stable).toEqual([true, false]);
    api.requests[1].stream.next('first');
    await jest.advanceTimersByTimeAsync(10);
    expect(stable).toEqual([true, false, true]);
  });
});

describe('a reset of the store', () => {
  it("keeps every earlier call out of the next user's state", async () => {
    const errors = captureErrors();
    const { store, api } = bookStore({ callState: true, concurrency: 'concat', key: (id: string) => id[0] });
    const runs = [store.search('read'), store.save('a sent'), store.save('a queued')];
    store.save('b fails');
    store.resetState();
    await api.answer(0, 'secret');
    await api.answer(1, 'secret');
    await api.fail(2, 'refused');

    expect(await Promise.all(runs)).toEqual([ABORTED, success('secret'), ABORTED]);
    expect([store.note(), store.callState(), store.isBusy()]).toEqual(['', 'init', false]);
    expect([store.search.status(), store.save.status(), errors]).toEqual(['idle', 'idle', ['refused']]);
  });

  it('leaves processes alone when it names slices', () => {
    const { store } = bookStore();
    store.search(1);
    store.resetState('note');
    expect(store.search.isLoading()).toBe(true);
  });

  it('covers a process that the factory keeps to itself, but not that of a service', () => {
    const SERVICE = new InjectionToken('service', { factory: () => asyncProcess({ run: () => 'kept' }) });
    let hidden: any;
    const Store = signalStore(
      { providedIn: 'root' },
      withAsyncProcess(() => ((hidden = asyncProcess({ run: () => 'gone' })), { borrowed: inject(SERVICE) })),
      withReset(),
    );
    const store = TestBed.inject(Store);
    hidden();
    store.borrowed();
    store.resetState();
    expect([hidden.value(), store.borrowed.value()]).toEqual([undefined, 'kept']);
  });
});

describe('sharedProcess', () => {
  it('has one cache, which outlives any store and is emptied at logout', async () => {
    const api = fakeApi();
    const BOOK = sharedProcess(() => asyncProcess({ run: api.run, key: true, staleTime: Infinity }));
    const Store = signalStore(
      withAsyncProcess(() => ({ book: inject(BOOK) })),
      withReset(),
    );
    const [first, second] = [createStore(Store), createStore(Store)];
    first.store.book(7);
    first.store.resetState();
    first.destroy();
    await api.answer(0, 'seven');
    expect([await second.store.book(7), api.sent()]).toEqual([success('seven'), [7]]);

    inContext(injectResetAll)();
    expect(second.store.book.select(7).status()).toBe('idle');
  });
});

describe('the port for storage and server transfer', () => {
  function setup(options: object) {
    const api = fakeApi();
    const { store } = storeWith(() => asyncProcess<any, any>({ run: api.run, ...options }));
    return { api, process: store.p, port: processesOf(store).get('p')! };
  }
  const stored = (params: unknown, age: number) => ({
    params,
    value: `stored ${params}`,
    updatedAt: Date.now() - age,
  });

  it('answers one call with a transferred value, whatever its age', async () => {
    const { process, api, port } = setup({ params: () => 1 });
    port.restore([stored(1, 5000)], 'server');
    TestBed.tick();
    expect([...shown(process), api.sent()]).toEqual(['resolved', 'stored 1', []]);
    process(1);
    expect([...shown(process), api.sent()]).toEqual(['reloading', 'stored 1', [1]]);
  });

  it('keeps the age of stored values, and takes only those that are newer', async () => {
    const { process, api, port } = setup({ key: true, staleTime: 60_000 });
    port.restore([stored(1, 1000), stored(2, 90_000)], 'storage');
    expect(process.value()).toBe('stored 2');
    process(1);
    process(2);
    await api.answer(0, 'fetched');
    port.restore([stored(2, 5000)], 'storage');
    expect([api.sent(), process.value()]).toEqual([[2], 'fetched']);
  });

  it('does not replace the answer to a call with that to other params', async () => {
    const { process, api, port } = setup({});
    process(1);
    await api.answer(0, 'mine');
    port.restore([stored(2, -1000)], 'storage');
    expect(process.value()).toBe('mine');
  });

  it('dumps values with the last call at the end, and tells of changes that are not its own', async () => {
    const { process, api, port } = setup({ key: true, staleTime: 1000 });
    const onChange = jest.fn();
    const stop = port.watch(onChange);
    port.restore([stored(1, 5000), stored(2, 0)], 'storage');
    process(3);
    process(1);
    await flushMicrotasks();
    expect(onChange).not.toHaveBeenCalled();

    await api.answer(1, 'one');
    process(1);
    expect(port.dump().map(({ value }) => value)).toEqual(['stored 2', 'one']);
    process.select(2).reset();
    stop();
    process.reset();
    expect([onChange.mock.calls.length, port.dump()]).toEqual([2, []]);
  });
});
