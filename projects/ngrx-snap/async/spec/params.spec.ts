import {
  Component,
  createEnvironmentInjector,
  EnvironmentInjector,
  input,
  PLATFORM_ID,
  runInInjectionContext,
  signal,
} from '@angular/core';
import { toObservable } from '@angular/core/rxjs-interop';
import { TestBed } from '@angular/core/testing';
import { patchState, signalStore, withState } from '@ngrx/signals';
import { Dispatcher, event } from '@ngrx/signals/events';
import { pendingReadsOf, resetStores, TIME_TRAVEL } from 'ngrx-snap/internal';
import { asyncProcess, withAsyncProcess } from 'ngrx-snap/async';
import { Subject } from 'rxjs';
import { captureErrors, createStore } from '../../spec/support/stores';
import { fakeApi, read, shown, storeWith, write } from './support';

afterEach(() => jest.useRealTimers());

describe.each([
  ['a signal', (query: any) => query],
  ['a function', (query: any) => () => query()],
  ['an observable', (query: any) => toObservable(query)],
])('params from %s', (_, toSource) => {
  function setup(options = {}) {
    const api = fakeApi();
    const Store = signalStore(
      { protectedState: false },
      withState({ query: 'a' as string | undefined }),
      withAsyncProcess((store) => ({
        p: asyncProcess({ run: api.run, params: toSource(store.query), ...options }),
      })),
    );
    const created = createStore(Store);
    const type = (query: string | undefined) => (patchState(created.store, { query }), TestBed.tick());
    return { ...created, api, type };
  }

  it('run on each change, but not for undefined or after destroy', () => {
    const { api, type, destroy } = setup();
    TestBed.tick();
    for (const query of ['b', undefined, 'b', '']) type(query);
    destroy();
    type('late');
    expect(api.sent()).toEqual(['a', 'b', 'b', '']);
  });

  it.each([undefined, true])('leave no debounced call behind, with key %p', (key) => {
    jest.useFakeTimers();
    const { api, type } = setup({ debounceTime: 300, key });
    for (const query of ['b', undefined]) type(query);
    jest.advanceTimersByTime(300);
    for (const query of ['c', 'cd']) type(query);
    jest.advanceTimersByTime(300);
    expect(api.sent()).toEqual(['cd']);
  });

  it('reload on invalidation, unless there are none', async () => {
    const { store, api, type } = setup({ staleTime: Infinity });
    TestBed.tick();
    await api.answer(0, 'A');
    store.p.invalidate();
    expect(shown(store.p)).toEqual(['reloading', 'A']);
    await api.answer(1, 'A');
    type(undefined);
    store.p.invalidate();
    expect(api.sent()).toEqual(['a', 'a']);
  });

  it('wait for hydration', () => {
    const { store, api, type } = setup();
    pendingReadsOf(store).set(1);
    TestBed.tick();
    store.p.invalidate();
    pendingReadsOf(store).set(0);
    type('stored');
    expect(api.sent()).toEqual(['stored']);
  });

  it('do not fire for time travel, and catch up with a new present', () => {
    const { api, type } = setup();
    const { jump } = TestBed.inject(TIME_TRAVEL);
    const travel = (to: number, query: string) => (jump.set(to), type(query));
    type('b');
    travel(1, 'a');
    travel(0, 'b');
    expect(api.sent()).toEqual(['b']);
    travel(2, 'a');
    travel(0, 'a');
    expect(api.sent()).toEqual(['b', 'a']);
  });

  it('run again for a new storage scope once it is hydrated, but not after a logout', () => {
    const { store, api } = setup();
    const reset = (origin: 'reset' | 'storage') =>
      resetStores([[store, { cause: { origin }, keys: [], whole: true }]]);
    TestBed.tick();
    reset('reset');
    TestBed.tick();
    reset('storage');
    pendingReadsOf(store).set(1);
    TestBed.tick();
    expect(api.sent()).toEqual(['a']);
    pendingReadsOf(store).set(0);
    TestBed.tick();
    expect(api.sent()).toEqual(['a', 'a']);
  });
});

describe('params', () => {
  it('run for each emission of an observable, and only for a change of a function', async () => {
    const clicks = new Subject<string>();
    const count = signal(1);
    const run = jest.fn();
    read({ run, params: clicks });
    read({ run, params: () => count() > 0 });
    clicks.next('a');
    clicks.next('a');
    TestBed.tick();
    count.set(2);
    TestBed.tick();
    expect(run.mock.calls.map(([params]) => params)).toEqual(['a', 'a', true]);
  });

  it('report an error of their source, and go on', () => {
    const errors = captureErrors();
    const text = signal('{');
    const { api } = read({ params: () => JSON.parse(text()) });
    TestBed.tick();
    text.set('1');
    TestBed.tick();
    expect([errors, api.sent()]).toEqual([[expect.any(SyntaxError)], [1]]);
  });

  it("can be a component's required input", async () => {
    @Component({ template: '{{ book.value() }}' })
    class Detail {
      readonly id = input.required<number>();
      readonly book = asyncProcess({ run: async (id) => `book ${id}`, params: this.id });
    }
    const fixture = TestBed.createComponent(Detail);
    fixture.componentRef.setInput('id', 7);
    await fixture.whenStable();
    expect(fixture.nativeElement.textContent).toBe('book 7');
  });
});

describe('connect', () => {
  it('ends with the caller, with the process, or by hand', () => {
    const api = fakeApi();
    const { store, destroy } = storeWith(() => asyncProcess({ run: api.run, key: true }));
    const caller = createEnvironmentInjector([], TestBed.inject(EnvironmentInjector));
    const [a, b, c] = [signal('a1'), new Subject<string>(), signal('c1')];
    runInInjectionContext(caller, () => store.p.connect(a));
    const connection = store.p.connect(b);
    store.p.connect(c, { injector: TestBed.inject(EnvironmentInjector) });
    b.next('b1');
    TestBed.tick();

    caller.destroy();
    connection.destroy();
    a.set('a2');
    c.set('c2');
    TestBed.tick();
    destroy();
    c.set('c3');
    TestBed.tick();
    expect([api.sent(), b.observed]).toEqual([['b1', 'a1', 'c1', 'c2'], false]);
  });

  it('reloads the key of each connection on invalidation', () => {
    const run = jest.fn();
    const { process } = read({ run, key: true });
    for (const id of [1, 2]) process.connect(() => id);
    TestBed.tick();
    process(3);
    process.invalidate();
    process.select(1).invalidate();
    expect(run.mock.calls.map(([id]) => id)).toEqual([1, 2, 3, 1, 2, 1]);
  });
});

describe('refreshing', () => {
  function setup(options: object) {
    jest.useFakeTimers();
    const run = jest.fn();
    const created = storeWith(() => asyncProcess({ run, params: () => 1, ...options }));
    TestBed.tick();
    return { ...created, runs: () => run.mock.calls.length };
  }
  function show(state: DocumentVisibilityState) {
    jest.spyOn(document, 'visibilityState', 'get').mockReturnValue(state);
    document.dispatchEvent(new Event('visibilitychange'));
  }

  it('happens once for each return to the page', () => {
    const { runs } = setup({ refreshOn: 'focus' });
    show('hidden');
    show('visible');
    window.dispatchEvent(new Event('focus'));
    expect(runs()).toBe(2);
    for (const type of ['blur', 'focus', 'online']) window.dispatchEvent(new Event(type));
    expect(runs()).toBe(3);
  });

  it("follows the network, a mutation's success and an event, until destroyed", async () => {
    const changed = event('[Books] changed');
    const save = write({ run: (ok: boolean) => ok || Promise.reject('no') }).process;
    const { runs, destroy } = setup({ refreshOn: ['reconnect', save, changed] });
    const fireAll = async () => {
      window.dispatchEvent(new Event('online'));
      await save(true);
      await save(false);
      for (const create of [changed, event('other')]) TestBed.inject(Dispatcher).dispatch(create());
    };
    await fireAll();
    expect(runs()).toBe(4);
    destroy();
    await fireAll();
    expect(runs()).toBe(4);
  });

  it('polls, rests while the page is hidden, and leaves no timer', () => {
    const { runs, destroy } = setup({ refreshEvery: 1000, staleTime: Infinity });
    jest.advanceTimersByTime(2000);
    show('hidden');
    jest.advanceTimersByTime(5000);
    expect(runs()).toBe(3);
    show('visible');
    expect(runs()).toBe(4);
    destroy();
    jest.advanceTimersByTime(1000);
    expect([runs(), jest.getTimerCount()]).toEqual([4, 0]);
  });

  it('polls the last call, and lets a slow answer arrive', async () => {
    jest.useFakeTimers();
    const { process, api } = read({ refreshEvery: 1000 });
    jest.advanceTimersByTime(1000);
    process('a');
    jest.advanceTimersByTime(3000);
    await api.answer(0, 'A');
    jest.advanceTimersByTime(1000);
    expect([api.sent(), process.value()]).toEqual([['a', 'a'], 'A']);
  });

  it('does not poll on the server', () => {
    TestBed.configureTestingModule({ providers: [{ provide: PLATFORM_ID, useValue: 'server' }] });
    const { runs } = setup({ refreshEvery: 1000 });
    jest.advanceTimersByTime(5000);
    expect(runs()).toBe(1);
  });
});
