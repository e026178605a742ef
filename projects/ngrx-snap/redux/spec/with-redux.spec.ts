import { effect, ErrorHandler, inject, InjectionToken, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { getState, patchState, signalStore, withHooks, withMethods, withState } from '@ngrx/signals';
import fc from 'fast-check';
import { withReset } from 'ngrx-snap';
import { actionsOf, observe } from 'ngrx-snap/internal';
import { createEffects, createReducer, noPayload, payload, withRedux } from 'ngrx-snap/redux';
import { defer, interval, map, merge, of, Subject, switchMap, tap, throwError, timer } from 'rxjs';
import { captureErrors, createStore, recordChanges } from '../../spec/support/stores';

const withCounter = () => withState({ count: 0, note: '' });
const fail = (message = 'boom') => {
  throw new Error(message);
};

describe('actions and handlers', () => {
  const Counter = signalStore(
    withCounter(),
    withRedux({
      actions: {
        public: { add: payload<number>(), ask: noPayload, push: payload<number>({ origin: 'remote' }) },
        private: { answered: payload<number>() },
      },
      reducer(actions, on) {
        on([actions.add, actions.push, actions.answered], (store, by) => ({ count: store.count() + by }));
      },
      effects: (actions, create) => ({ ask$: create(actions.ask).pipe(tap(() => actions.answered(42))) }),
    }),
  );

  it('makes methods of the public actions only', () => {
    const { store } = createStore(Counter);
    store.add(2);
    expect(store.count()).toBe(2);
    expect(store.add.type).toBe('add');
    expect('answered' in store).toBe(false);
  });

  it('keeps two instances apart', () => {
    const [first, second] = [createStore(Counter).store, createStore(Counter).store];
    first.ask();
    second.add(1);
    expect([first.count(), second.count()]).toEqual([42, 1]);
  });

  it('gives changes the name, payload and origin of their action', () => {
    const { store } = createStore(Counter);
    const changes = recordChanges(store);
    store.add(1);
    store.ask();
    store.push(3);
    expect(changes).toMatchObject([
      { label: 'add', payload: 1, origin: 'user' },
      { label: 'answered', payload: 42, origin: 'remote' },
      { label: 'push', payload: 3, origin: 'remote' },
    ]);
  });

  it('announces each action after its patches, with the same cause', () => {
    const { store, injector } = createStore(Counter);
    const entries: any[] = [];
    observe(store, (entry) => entries.push(entry), injector);
    store.ask();
    expect(entries.map(({ cause, keys }) => [cause.label, keys])).toEqual([
      ['ask', []],
      ['answered', ['count']],
      ['answered', []],
    ]);
    expect(entries[2].cause).toBe(entries[1].cause);
  });

  it('offers every action to the DevTools dispatcher', () => {
    const { store } = createStore(Counter);
    actionsOf(store).get('answered')!(5);
    expect([...actionsOf(store).keys()]).toEqual(['add', 'ask', 'push', 'answered']);
    expect(store.count()).toBe(5);
  });

  it('adds no dependency to an Angular effect that dispatches', () => {
    const { store } = createStore(Counter);
    TestBed.runInInjectionContext(() => effect(() => store.add(1)));
    TestBed.tick();
    store.add(1);
    TestBed.tick();
    expect(store.count()).toBe(2);
  });

  it('runs all handlers in order, whichever way each updates the store', () => {
    const { store } = createStore(
      signalStore(
        withCounter(),
        withRedux({
          actions: { go: noPayload },
          reducer({ go }, on) {
            on(go, (store) => patchState(store, { note: 'a' }));
            on([go, go], (store) => ({ note: store.note() + 'b' }));
            on(go, () => ({ note }) => ({ note: note + 'c' }));
            on(go, () => [{ count: 1 }, ({ note, count }) => ({ note: note + count })]);
          },
        }),
      ),
    );
    store.go();
    expect(getState(store)).toEqual({ count: 1, note: 'abc1' });
  });

  it.each([[0], [null], [''], [[1, 2]], [{ type: 'novel' }], [new Date(0)]])(
    'passes %p untouched',
    (value) => {
      const seen: unknown[] = [];
      const { store } = createStore(
        signalStore(
          withRedux({
            actions: { send: payload<unknown>() },
            reducer: ({ send }, on) => on(send, (_, got) => void seen.push(got)),
            effects: ({ send }, create) => [create(send).pipe(tap((got) => seen.push(got)))],
          }),
        ),
      );
      store.send(value);
      expect(seen.map((got) => got === value)).toEqual([true, true]);
    },
  );

  it("throws a handler's error to the caller and leaves out that action's effects", () => {
    const seen: boolean[] = [];
    const { store } = createStore(
      signalStore(
        withRedux({
          actions: { go: payload<boolean>() },
          reducer: ({ go }, on) => on(go, (_, ok) => void (ok || fail())),
          effects: ({ go }, create) => [create(go).pipe(tap((ok) => seen.push(ok)))],
        }),
      ),
    );
    expect(() => store.go(false)).toThrow('boom');
    store.go(true);
    expect(seen).toEqual([true]);
  });

  it('runs a store that was written for ngrx-toolkit', () => {
    const API = new InjectionToken('api', { factory: () => (from: string) => of([`${from}-Graz`]) });
    const actions = {
      public: { load: payload<{ from: string }>() },
      private: { loaded: payload<{ flights: string[] }>() },
    };
    const reducer = createReducer<{ flights: string[] }, typeof actions>((actions, on) => {
      on(actions.loaded, (state, { flights }) => patchState(state, { flights }));
    });
    const effects = createEffects(actions, (actions, create) => {
      const api = inject(API);
      return {
        load$: create(actions.load).pipe(
          switchMap(({ from }) => api(from)),
          map((flights) => actions.loaded({ flights })),
        ),
      };
    });
    const { store } = createStore(
      signalStore(
        withState({ flights: [] as string[] }),
        withMethods(() => ({ earlier: () => 'kept' })),
        withRedux({ actions, reducer, effects }),
      ),
    );
    store.load({ from: 'Wien' });
    expect([store.flights(), store.earlier()]).toEqual([['Wien-Graz'], 'kept']);
  });

  it.each<[any, string]>([
    [{ actions: { load: payload } }, 'Declare the action "load"'],
    [{ actions: { public: { a: noPayload }, private: { a: noPayload } } }, 'both public and private'],
    [{ reducer: (actions: any, on: any) => on(actions.typo, () => ({})) }, 'Check its name'],
    [{ effects: () => undefined }, 'must return its observables'],
    [{ effects: () => ({ load$: of(1).subscribe() }) }, '"load$" is not an observable'],
  ])('refuses misuse %#', (options, message) => {
    expect(() => createStore(signalStore(withRedux(options)))).toThrow(
      expect.objectContaining({ code: 'misuse', message: expect.stringContaining(message) }),
    );
  });

  it("refuses another store's action, which it would never hear", () => {
    const other = createStore(Counter).store;
    const Store = signalStore(withRedux({ effects: (_, create) => [create(other.add)] }));
    expect(() => createStore(Store)).toThrow('"add" is heard only by the withRedux that declares it');
  });
});

describe('effects', () => {
  it('see actions in the order of dispatch, whoever dispatches them', () => {
    const { tree } = fc.letrec<any>((tie) => ({
      tree: fc.record({ byHandler: tie('children'), byEffect: tie('children') }),
      children: fc.oneof({ maxDepth: 3 }, fc.constant([]), fc.array(tie('tree'), { maxLength: 3 })),
    }));
    fc.assert(
      fc.property(tree, (root) => {
        const [reduced, before, after]: unknown[][] = [[], [], []];
        const { store } = createStore(
          signalStore(
            withRedux({
              actions: { visit: payload<any>() },
              reducer: ({ visit }, on) =>
                on(visit, (_, node) => {
                  reduced.push(node);
                  node.byHandler.forEach(visit);
                }),
              effects: ({ visit }, create) => [
                create(visit).pipe(tap((node) => before.push(node))),
                create(visit).pipe(tap((node) => node.byEffect.forEach(visit))),
                create(visit).pipe(tap((node) => after.push(node))),
              ],
            }),
          ),
        );
        store.visit(root);
        for (const seen of [before, after]) {
          expect(seen.map((node) => reduced.indexOf(node))).toEqual(reduced.map((_, index) => index));
        }
      }),
    );
  });

  it('hear what is dispatched while the store is starting, and can patch slices declared later', () => {
    const seen: string[] = [];
    const { store } = createStore(
      signalStore(
        withRedux({
          actions: { say: payload<string>() },
          effects: ({ say }, create, store) => [
            of('effect').pipe(tap(say)),
            create(say).pipe(tap((word) => (seen.push(word), patchState(store, { note: word })))),
          ],
        }),
        withMethods((store) => (store.say('feature'), {})),
        withCounter(),
        withHooks({ onInit: (store) => store.say('onInit') }),
      ),
    );
    expect(seen).toEqual(['feature', 'effect', 'onInit']);
    expect(store.note()).toBe('onInit');
  });

  it("patch without the action's cause, and what they emit is ignored", () => {
    const { store } = createStore(
      signalStore(
        withCounter(),
        withRedux({
          actions: { go: payload<void>({ origin: 'remote' }) },
          effects: ({ go }, create, store) => [
            create(go).pipe(
              tap(() => patchState(store, { count: store.count() + 1 })),
              map(() => ({ type: 'go', count: 9 })),
            ),
          ],
        }),
      ),
    );
    const changes = recordChanges(store);
    store.go();
    expect(changes).toMatchObject([{ label: undefined, origin: 'user', state: { count: 1 } }]);
  });

  it('survive any number of failures that actions cause', () => {
    const errors = captureErrors();
    const seen: number[] = [];
    const { store } = createStore(
      signalStore(
        withRedux({
          actions: { go: payload<number>() },
          effects: ({ go }, create) => [create(go).pipe(tap((n) => (n < 300 ? fail() : seen.push(n))))],
        }),
      ),
    );
    for (let n = 0; n <= 300; n++) store.go(n);
    expect([errors.length, seen]).toEqual([300, [300]]);
  });

  it('survive quick failures for the values of a stream of their own', () => {
    const errors = captureErrors();
    const [source, seen] = [new Subject<number>(), [] as number[]];
    const effect$ = source.pipe(tap((n) => (n % 50 ? fail() : seen.push(n))));
    createStore(signalStore(withRedux({ effects: () => [effect$] })));
    for (let n = 1; n <= 200; n++) source.next(n);
    expect([errors.length, seen]).toEqual([196, [50, 100, 150, 200]]);
  });

  it('go on through a reset, also the one that asks for it', () => {
    const signOut = new Subject<string>();
    const { store } = createStore(
      signalStore(
        withCounter(),
        withReset(),
        withRedux({
          actions: { public: { leave: noPayload }, private: { left: payload<string>() } },
          reducer: ({ left }, on) => on(left, (_, note) => ({ note })),
          effects: ({ leave, left }, create, store) => [
            create(leave).pipe(
              tap(() => store.resetState()),
              switchMap(() => signOut),
              tap(left),
            ),
          ],
        }),
      ),
    );
    store.leave();
    signOut.next('bye');
    expect(store.note()).toBe('bye');
  });

  describe('that fail by themselves', () => {
    const start = (effect$: any) => createStore(signalStore(withRedux({ effects: () => [effect$] })));
    beforeEach(() => jest.useFakeTimers());
    afterEach(() => jest.useRealTimers());

    it.each([
      [10, 'on subscription', throwError(() => new Error())],
      [10, 'after a first value', merge(of(1), defer(fail))],
      [100, 'in a request made on subscription', timer(50).pipe(tap(() => fail()))],
      [100, 'in such a request after a first value', merge(of(1), timer(50).pipe(tap(() => fail())))],
    ])('stop after %i failures %s', (count, _, effect$) => {
      const errors = captureErrors();
      start(effect$);
      jest.advanceTimersByTime(60_000);
      expect(errors).toHaveLength(count);
    });

    it('go on when each subscription gives a value first', () => {
      const errors = captureErrors();
      start(interval(100).pipe(tap((n) => n && fail())));
      jest.advanceTimersByTime(60_000);
      expect(errors).toHaveLength(300);
    });
  });

  it('end with the store, whose onDestroy hook can still use the handlers', () => {
    const source = new Subject<void>();
    const heard = signal(false);
    const { store, destroy } = createStore(
      signalStore(
        withCounter(),
        withRedux({
          actions: { close: noPayload },
          reducer: ({ close }, on) => on(close, () => ({ note: 'closed' })),
          effects: ({ close }, create) => [source, create(close).pipe(tap(() => heard.set(true)))],
        }),
        withHooks({ onDestroy: (store) => store.close() }),
      ),
    );
    expect(source.observed).toBe(true);
    destroy();
    expect([source.observed, heard(), store.note()]).toEqual([false, false, 'closed']);
  });
});

describe('loops', () => {
  const createLoop = (next: (n: number) => number[]) => {
    const errors = captureErrors();
    const seen = { count: 0 };
    const { store } = createStore(
      signalStore(
        withRedux({
          actions: { step: payload<number>() },
          effects: ({ step }, create) => [
            create(step).pipe(tap((n) => (seen.count++, next(n).forEach(step)))),
          ],
        }),
      ),
    );
    return { store, errors, seen };
  };

  it('stop after 10,000 actions in a chain, and the store works on', () => {
    const { store, errors, seen } = createLoop((n) => (n ? [n] : []));
    store.step(1);
    expect(seen.count).toBe(10_000);
    store.step(0);
    expect(seen.count).toBe(10_001);
    expect(errors).toMatchObject([{ code: 'dispatch-loop', message: expect.stringContaining('"step"') }]);
  });

  it('stop when they branch', () => {
    const { store, errors } = createLoop(() => [1, 1, 1]);
    store.step(1);
    expect(errors).toMatchObject([{ code: 'dispatch-loop' }]);
  });

  it('are not mistaken for many actions side by side', () => {
    const { store, errors, seen } = createLoop((n) => (n === 2 ? Array(20_000).fill(1) : n ? [0] : []));
    store.step(2);
    expect([errors, seen.count]).toEqual([[], 40_001]);
  });

  it('let the ErrorHandler dispatch', () => {
    const { store, seen } = createLoop((n) => (n ? [n] : []));
    jest.spyOn(TestBed.inject(ErrorHandler), 'handleError').mockImplementation(() => store.step(0));
    store.step(1);
    expect(seen.count).toBe(10_001);
  });

  describe('between handlers', () => {
    const createChain = (next: (n: number) => number[]) => {
      const errors = captureErrors();
      const seen: number[] = [];
      const { store } = createStore(
        signalStore(
          withCounter(),
          withRedux({
            actions: { step: payload<number>() },
            reducer({ step }, on) {
              on(step, (store) => ({ count: store.count() + 1 }));
              on(step, (_, n) => next(n).forEach(step));
            },
            effects: ({ step }, create) => [create(step).pipe(tap((n) => seen.push(n)))],
          }),
        ),
      );
      return { store, errors, seen };
    };

    it('are not seen in a chain of 10,000, which ends before the first call returns', () => {
      const { store, errors, seen } = createChain((n) => (n < 9_999 ? [n + 1] : []));
      store.step(0);
      expect([errors, store.count()]).toEqual([[], 10_000]);
      expect(seen).toEqual([...Array(10_000).keys()]);
    });

    it('stop after 10,000 actions, and the store works on', () => {
      const { store, errors } = createChain((n) => (n ? [n] : []));
      store.step(1);
      store.step(0);
      expect(store.count()).toBe(10_001);
      expect(errors).toMatchObject([{ code: 'dispatch-loop' }]);
    });

    it('report the failure of a handler whose caller has returned', () => {
      const { store, errors, seen } = createChain((n) => (n < 100 ? [n + 1] : fail()));
      store.step(0);
      expect([errors, seen.at(-1)]).toEqual([[new Error('boom')], 99]);
    });
  });
});
