import { TestBed } from '@angular/core/testing';
import { signalStore, type, withState } from '@ngrx/signals';
import { Dispatcher, event, Events, provideDispatcher, ReducerEvents } from '@ngrx/signals/events';
import { noPayload, withRedux } from 'ngrx-snap/redux';
import { defer, finalize, Subject, switchMap, takeUntil, tap } from 'rxjs';
import { captureErrors, createStore, recordChanges } from '../../spec/support/stores';

const renamed = event('renamed', type<string>());
const ping = event('ping');
const pong = event('pong');
const dispatch = (action: any) => TestBed.inject(Dispatcher).dispatch(action);
const create = (options: any) => createStore(signalStore(withRedux(options)));

const Named = signalStore(
  withState({ name: '' }),
  withRedux({ reducer: (_, on) => on(renamed, (_, { payload }) => ({ name: payload })) }),
);

describe('shared actions', () => {
  // The platform's dispatcher would also reach the stores of earlier tests.
  beforeEach(() => TestBed.configureTestingModule({ providers: provideDispatcher() }));

  it('reach every instance whole, and label its changes', () => {
    const [first, second] = [createStore(Named).store, createStore(Named).store];
    const changes = recordChanges(first);
    dispatch(renamed('Ada'));
    expect(second.name()).toBe('Ada');
    expect(changes).toMatchObject([{ label: 'renamed', origin: 'user', payload: 'Ada' }]);
  });

  it('are not confused with an own action of the same name, or with members of Object', () => {
    const errors = captureErrors();
    const seen: string[] = [];
    const { store } = createStore(
      signalStore(
        withRedux({
          actions: { ping: noPayload },
          reducer(actions, on) {
            on(actions.ping, () => void seen.push('own'));
            on(ping, () => void seen.push('shared'));
          },
        }),
      ),
    );
    store.ping();
    for (const type of ['ping', 'constructor', '__proto__']) dispatch({ type });
    expect([seen, errors]).toEqual([['own', 'shared'], []]);
  });

  it("follow NgRx's scopes", () => {
    const { store, injector } = createStore(Named, provideDispatcher());
    const outer = createStore(Named).store;
    injector.get(Dispatcher).dispatch(renamed('inner'));
    expect([store.name(), outer.name()]).toEqual(['inner', '']);
    dispatch(renamed('outer'));
    expect([store.name(), outer.name()]).toEqual(['outer', 'outer']);
  });

  it("reach effects after every store's handlers", () => {
    const seen: string[] = [];
    create({ effects: (_: any, create: any) => [create(renamed).pipe(tap(() => seen.push(later.name())))] });
    const later = createStore(Named).store;
    dispatch(renamed('Ada'));
    expect(seen).toEqual(['Ada']);
  });

  it('keep their place among own actions', () => {
    const seen: string[] = [];
    createStore(
      signalStore(
        withRedux({
          actions: { byHandler: noPayload, byEffect: noPayload },
          reducer: (actions, on) => on(ping, () => actions.byHandler()),
          effects: (actions, create) => [
            create(ping).pipe(tap(() => (dispatch(pong()), actions.byEffect()))),
            ...[ping, pong, actions.byHandler, actions.byEffect].map((action) =>
              create(action).pipe(tap(() => seen.push(action.type))),
            ),
          ],
        }),
      ),
    );
    dispatch(ping());
    expect(seen).toEqual(['ping', 'byHandler', 'pong', 'byEffect']);
  });

  it('can first be asked for while an effect runs', () => {
    const request = new Subject<void>();
    const { store } = createStore(
      signalStore(
        withRedux({
          actions: { load: noPayload },
          effects: ({ load }, create) => [
            create(load).pipe(switchMap(() => request.pipe(takeUntil(create(ping))))),
          ],
        }),
      ),
    );
    store.load();
    expect(request.observed).toBe(true);
    dispatch(ping());
    expect(request.observed).toBe(false);
  });

  it('report a failing handler, which is called again next time', () => {
    const errors = captureErrors();
    create({ reducer: (_: any, on: any) => on(ping, () => JSON.parse('')) });
    dispatch(ping());
    dispatch(ping());
    expect(errors).toMatchObject([{ name: 'SyntaxError' }, { name: 'SyntaxError' }]);
  });

  it('stop when the effects of two stores answer each other without end', () => {
    const errors = captureErrors();
    create({ effects: (_: any, create: any) => [create(ping).pipe(tap(() => dispatch(pong())))] });
    create({ effects: (_: any, create: any) => [create(pong).pipe(tap(() => dispatch(ping())))] });
    dispatch(ping());
    expect(errors).toMatchObject([{ code: 'dispatch-loop' }]);
  });

  it('stop when a handler dispatches its own event twice', () => {
    const errors = captureErrors();
    create({ reducer: (_: any, on: any) => on(ping, () => (dispatch(ping()), dispatch(ping()))) });
    dispatch(ping());
    expect(errors).toMatchObject([{ code: 'dispatch-loop' }]);
  });

  it('take one subscription for handlers and one for effects, and leave none behind', () => {
    const open = [ReducerEvents, Events].map((token) => {
      const service = TestBed.inject<Pick<Events, 'on'>>(token);
      const all = service.on();
      const counter = { count: 0 };
      jest
        .spyOn(service, 'on')
        .mockReturnValue(defer(() => (counter.count++, all.pipe(finalize(() => counter.count--)))));
      return counter;
    });
    const events = Array.from({ length: 100 }, (_, n) => event(`event ${n}`));

    create({ actions: { own: noPayload }, effects: ({ own }: any, create: any) => [create(own)] });
    expect(open).toEqual([{ count: 0 }, { count: 0 }]);

    const { destroy } = create({
      reducer: (_: any, on: any) => on(events, () => ({})),
      effects: (_: any, create: any) => events.map((event) => create(event)),
    });
    expect(open).toEqual([{ count: 1 }, { count: 1 }]);
    destroy();
    expect(open).toEqual([{ count: 0 }, { count: 0 }]);
  });
});
