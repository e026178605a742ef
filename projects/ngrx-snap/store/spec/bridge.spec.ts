import {
  type ApplicationRef,
  createEnvironmentInjector,
  EnvironmentInjector,
  inject,
  NgZone,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { createApplication } from '@angular/platform-browser';
import { Actions, createEffect, ofType, provideEffects } from '@ngrx/effects';
import { signalStore, type, withState } from '@ngrx/signals';
import { Dispatcher, event, Events, provideDispatcher, ReducerEvents } from '@ngrx/signals/events';
import { createAction, META_REDUCERS, props, provideStore, Store } from '@ngrx/store';
import fc from 'fast-check';
import { withRedux } from 'ngrx-snap/redux';
import { provideStoreBridge, withSelectors } from 'ngrx-snap/store';
import { map, tap } from 'rxjs';
import { captureErrors, createStore, recordChanges } from '../../spec/support/stores';

const login = createAction('login', props<{ user: string }>());
const greeted = createAction('greeted');
const picked = event('picked', type<any>());

const runtimeChecks = {
  strictActionImmutability: true,
  strictActionSerializability: true,
  strictActionTypeUniqueness: true,
  strictStateImmutability: true,
  strictStateSerializability: true,
};
const isOurs = (action: any) => !action.type.startsWith('@ngrx');
const log = (types: string[] = [], action: any) => (isOurs(action) ? [...types, action.type] : types);
const classicLog = (injector: Pick<EnvironmentInjector, 'get'>) =>
  injector.get(Store).selectSignal((state) => state.log)();

const Session = signalStore(
  withState({ user: '', picks: 0 }),
  withRedux({
    reducer(_, on) {
      on(login, (_, { user }) => ({ user }));
      on(picked, (store) => ({ picks: store.picks() + 1 }));
    },
  }),
);

function setUp(...providers: any[]) {
  TestBed.configureTestingModule({
    providers: providers.length
      ? providers
      : [provideStore({ log }, { runtimeChecks }), provideStoreBridge()],
  });
  const injector = TestBed.inject(EnvironmentInjector);
  return { injector, classic: injector.get(Store), dispatcher: injector.get(Dispatcher) };
}

describe('provideStoreBridge', () => {
  it('shows each side what the other dispatches, once', () => {
    const { injector, classic, dispatcher } = setUp();
    const { store } = createStore(Session);
    const changes = recordChanges(store);
    const same = picked(1);

    classic.dispatch(login({ user: 'Ada' }));
    dispatcher.dispatch(same);
    classic.dispatch(same);
    dispatcher.dispatch(same);

    expect(classicLog(injector)).toEqual(['login', 'picked', 'picked', 'picked']);
    expect([store.user(), store.picks()]).toEqual(['Ada', 3]);
    expect(changes[0]).toMatchObject({ label: 'login', payload: { user: 'Ada' } });
  });

  it("runs the reducers of the sender's side first, and all reducers before any effect", () => {
    const order: string[] = [];
    const note = (what: string) => (action: any) => isOurs(action) && order.push(what);
    const effect = createEffect(() => inject(Actions).pipe(tap(note('effect'))), {
      functional: true,
      dispatch: false,
    });
    const { injector, classic, dispatcher } = setUp(
      provideStore({ spy: (_: any, action: any) => (note('classic')(action), 0) }),
      provideEffects({ effect }),
      provideStoreBridge(),
    );
    injector.get(ReducerEvents).on().subscribe(note('signal'));

    classic.dispatch(greeted());
    expect(order.splice(0)).toEqual(['classic', 'signal', 'effect']);
    dispatcher.dispatch(picked(1));
    expect(order).toEqual(['signal', 'classic', 'effect']);
  });

  it('keeps any cascade complete and in causal order on both sides', () => {
    // Each node answers an earlier one: from a classic effect or an event handler, to either side.
    const node = fc.record({ parent: fc.nat(), byEffect: fc.boolean(), toClassic: fc.boolean() });
    fc.assert(
      fc.property(fc.array(node, { minLength: 1, maxLength: 12 }), fc.boolean(), (nodes, bridgeFirst) => {
        const parentOf = (id: number) => (id ? nodes[id].parent % id : -1);
        const send = (id: number) =>
          (nodes[id].toClassic ? app.classic : (app.dispatcher as any)).dispatch({ type: `${id}` });
        const seen = { effects: [] as string[], reducers: [] as string[], handlers: [] as string[] };
        const answer = (byEffect: boolean) => (action: any) => {
          if (!isOurs(action)) return;
          seen[byEffect ? 'effects' : 'handlers'].push(action.type);
          nodes.forEach(
            (node, id) => node.byEffect === byEffect && parentOf(id) === +action.type && send(id),
          );
        };
        const effect = createEffect(() => inject(Actions).pipe(tap(answer(true))), {
          functional: true,
          dispatch: false,
        });
        const providers = [provideStore({ log }, { runtimeChecks }), provideEffects({ effect })];

        TestBed.resetTestingModule();
        const app = bridgeFirst
          ? setUp(provideStoreBridge(), ...providers)
          : setUp(...providers, provideStoreBridge());
        app.injector.get(Events).on().subscribe(answer(false));
        app.injector
          .get(ReducerEvents)
          .on()
          .subscribe(({ type }) => seen.reducers.push(type));
        send(0);

        for (const types of [classicLog(app.injector), ...Object.values(seen)]) {
          const ids: number[] = types.map(Number);
          expect([...ids].sort((a, b) => a - b)).toEqual([...nodes.keys()]);
          for (const id of ids) expect(ids.indexOf(parentOf(id))).toBeLessThan(ids.indexOf(id));
        }
      }),
      { numRuns: 300 },
    );
  });

  it('lets a classic effect answer an event', () => {
    const greet = createEffect(
      () =>
        inject(Actions).pipe(
          ofType(picked),
          map(({ payload }) => login({ user: payload })),
        ),
      { functional: true },
    );
    const { dispatcher } = setUp(provideStore(), provideEffects({ greet }), provideStoreBridge());
    const { store } = createStore(Session);
    dispatcher.dispatch(picked('Ada'));
    expect(store.user()).toBe('Ada');
  });

  it('keeps an event ahead of the action that its own handler dispatches', () => {
    const { injector, classic, dispatcher } = setUp();
    createStore(
      signalStore(withRedux({ reducer: (_, on) => on(picked, () => classic.dispatch(greeted())) })),
    );
    dispatcher.dispatch(picked(1));
    expect(classicLog(injector)).toEqual(['picked', 'greeted']);
  });

  it.each(['reducer', 'effects'])('stops a loop from %s through the classic store', (place) => {
    const errors = captureErrors();
    const { classic } = setUp(provideStore(), provideStoreBridge());
    const again = jest.fn(() => classic.dispatch(greeted()));
    const options = {
      reducer: (_: any, on: any) => on(greeted, again),
      effects: (_: any, create: any) => [create(greeted).pipe(tap(again))],
    };
    createStore(signalStore(withRedux({ [place]: options[place] })));

    classic.dispatch(greeted());
    expect(again).toHaveBeenCalledTimes(10_000);
    expect(errors).toMatchObject([{ code: 'dispatch-loop' }]);
  });

  it("leaves a component's scoped events to it", () => {
    const { injector } = setUp();
    const scoped = createEnvironmentInjector(provideDispatcher(), injector).get(Dispatcher);
    scoped.dispatch(event('local')());
    scoped.dispatch(event('parent')(), { scope: 'parent' });
    scoped.dispatch(event('global')(), { scope: 'global' });
    expect(classicLog(injector)).toEqual(['parent', 'global']);
  });

  describe('with runtime checks', () => {
    it.each(['after', 'before'])('neither freezes nor refuses an event, %s provideStore()', (place) => {
      const received: any[] = [];
      const spy = (_: any, action: any) => (isOurs(action) && received.push(action.payload), 0);
      const providers = [provideStore({ spy }, { runtimeChecks }), provideStoreBridge()];
      const { dispatcher } = setUp(...(place === 'after' ? providers : providers.reverse()));

      const payload = { form: { name: '' }, at: new Date(), bytes: new Uint8Array(2), error: new Error() };
      dispatcher.dispatch(picked(payload));
      expect(received[0]).toBe(payload);
      expect([payload, payload.form].map(Object.isFrozen)).toEqual([false, false]);
    });

    it('gives reducers and meta-reducers the payload, and still checks actions and state', () => {
      const seen: any[] = [];
      const meta = (reducer: any) => (state: any, action: any) => {
        if (isOurs(action)) seen.push([action.type, action.payload]);
        return reducer(state, action);
      };
      const last = (state = {}, action: any) => (isOurs(action) ? { ...action } : state);
      const { classic, dispatcher } = setUp(
        provideStore({ last }, { runtimeChecks }),
        { provide: META_REDUCERS, multi: true, useValue: meta },
        provideStoreBridge(),
      );
      const kept = { id: 1 };
      dispatcher.dispatch(picked(kept));
      expect(classic.selectSignal((state) => state.last)()).toEqual(picked(kept));
      expect(seen).toEqual([['picked', kept]]);
      expect(Object.isFrozen(kept)).toBe(true);

      const action = greeted();
      classic.dispatch(action);
      expect(Object.isFrozen(action)).toBe(true);
    });

    it('does not refuse an event from outside the zone', () => {
      let inZone = false;
      const spy = jest.spyOn(NgZone, 'isInAngularZone').mockImplementation(() => inZone);
      const { injector, dispatcher } = setUp(
        provideStore({ log }, { runtimeChecks: { strictActionWithinNgZone: true } }),
        provideStoreBridge(),
      );
      jest.spyOn(injector.get(NgZone), 'run').mockImplementation((fn) => ((inZone = true), fn()));
      dispatcher.dispatch(picked(1));
      spy.mockRestore();
      expect(classicLog(injector)).toEqual(['picked']);
    });
  });

  describe('in a route', () => {
    const route = (...providers: any[]) =>
      createEnvironmentInjector(providers, TestBed.inject(EnvironmentInjector));

    it("reaches the application's stores until the route is destroyed", () => {
      const { store } = createStore(Session);
      const dispatcher = TestBed.inject(Dispatcher);
      const lazy = route(provideStore({ log }), provideStoreBridge());

      lazy.get(Store).dispatch(login({ user: 'Ada' }));
      dispatcher.dispatch(picked(1));
      expect([store.user(), classicLog(lazy)]).toEqual(['Ada', ['login', 'picked']]);
      lazy.destroy();
    });

    it('adds nothing to a bridge that is already there', () => {
      const { injector, dispatcher } = setUp(
        provideStore({ log }),
        provideStoreBridge(),
        provideStoreBridge(),
      );
      const { store } = createStore(Session);
      route(provideStoreBridge()).get(Dispatcher).dispatch(picked(1));
      dispatcher.dispatch(picked(2));
      expect([store.picks(), classicLog(injector)]).toEqual([2, ['picked', 'picked']]);
    });

    it('is refused without provideStore() beside it', () => {
      expect(() => route(provideStoreBridge())).toThrow('same providers as provideStore()');
    });
  });

  describe('with two applications in one platform', () => {
    const start = () =>
      createApplication({ providers: [provideStore({ log }), provideStoreBridge(), Session] });
    const stateOf = (app: ApplicationRef) => [app.injector.get(Session).user(), classicLog(app.injector)];

    it('keeps them apart', async () => {
      const apps = [await start(), await start()];
      apps.forEach(stateOf);
      apps[0].injector.get(Store).dispatch(login({ user: 'Ada' }));
      apps[1].injector.get(Dispatcher).dispatch(picked(1));
      expect(apps.map(stateOf)).toEqual([
        ['Ada', ['login']],
        ['', ['picked']],
      ]);
      apps.forEach((app) => app.destroy());
    });

    it('leaves nothing subscribed in the platform', async () => {
      const subjects = [ReducerEvents, Events].map((token) => {
        const service = TestBed.inject<any>(token);
        return service[Object.getOwnPropertySymbols(service)[0]];
      });
      const observers = () => subjects.map((subject) => subject.observers.length);
      const before = observers();

      const app = await start();
      app.injector.get(Session);
      expect(observers()).toEqual([before[0] + 2, before[1] + 1]);
      app.destroy();
      expect(observers()).toEqual(before);
    });
  });
});

describe('withSelectors', () => {
  const WithCount = signalStore(withSelectors({ count: (state: any) => state.log.length }));

  it('follows the classic state at once, without the bridge', () => {
    const { classic } = setUp(provideStore({ log }));
    const { store } = createStore(WithCount);
    expect(store.count()).toBe(0);
    classic.dispatch(greeted());
    expect(store.count()).toBe(1);
  });

  it('says what is missing', () => {
    expect(() => createStore(WithCount)).toThrow('Add provideStore()');
    expect(() =>
      createStore(signalStore(withSelectors({ user: undefined as any })), [provideStore()]),
    ).toThrow('"user" is not a function');
  });
});
