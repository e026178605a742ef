import { PLATFORM_ID } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { patchState, signalStore, withHooks, withMethods, withState } from '@ngrx/signals';
import { rxMethod } from '@ngrx/signals/rxjs-interop';
import { transaction, updateState, watchChanges } from 'ngrx-snap';
import { announce, patchAs, DEVTOOLS_DISABLED } from 'ngrx-snap/internal';
import { provideDevtools, renameDevtoolsName, withDevtools } from 'ngrx-snap/devtools';
import { tap } from 'rxjs';
import { flushMicrotasks } from '../../spec/support/promises';
import { captureErrors, createStore, recordChanges } from '../../spec/support/stores';
import { type FakeExtension, installExtension, removeExtension } from './fake-extension';
import { Cart, configure, idsOf, plainStore } from './stores';

let monitor: FakeExtension;
beforeEach(() => (monitor = installExtension()));

describe('the connection', () => {
  it('is one for all stores, with the given name and maxAge', () => {
    configure({ name: 'Bookshop', maxAge: 7 });
    plainStore('books', { query: '' });
    plainStore('auth', { user: 'ada' });
    monitor.open();

    expect(monitor.connections).toEqual([expect.objectContaining({ name: 'Bookshop', maxAge: 7 })]);
    expect(monitor.state).toEqual({ books: { query: '' }, auth: { user: 'ada' } });
  });

  it('numbers further instances, and frees the name of a destroyed one', async () => {
    const carts = [createStore(Cart), createStore(Cart), createStore(Cart)];
    monitor.open();
    expect(Object.keys(monitor.state)).toEqual(['cart', 'cart-1', 'cart-2']);

    carts[1].destroy();
    await flushMicrotasks();
    expect(Object.keys(monitor.state)).toEqual(['cart', 'cart-2']);

    createStore(Cart).store.write('new');
    carts[0].destroy();
    createStore(Cart).store.write('newer');
    createStore(Cart).store.write('newest');
    expect(monitor.rows).toEqual(['[cart-1] write', '[cart] write', '[cart-3] write']);
  });

  it('renames an instance in its state and its rows, and keeps names unique', async () => {
    const [first, second] = [createStore(Cart).store, createStore(Cart).store];
    monitor.open();
    second.write('x');
    renameDevtoolsName(second, 'gift');
    renameDevtoolsName(first, 'gift');
    await flushMicrotasks();

    expect(monitor.rows).toEqual(['[gift] write']);
    expect(monitor.state).toEqual({ 'gift-1': { lines: [], note: '' }, gift: { lines: [], note: 'x' } });
  });

  it('sends the history once for many stores that come together', async () => {
    createStore(Cart);
    monitor.open();
    const before = monitor.sent.length;
    for (let count = 0; count < 100; count++) createStore(Cart);
    await flushMicrotasks();

    expect(monitor.sent).toHaveLength(before + 1);
    expect(Object.keys(monitor.state)).toHaveLength(101);
  });

  it('takes any name for a store', () => {
    patchState(plainStore('__proto__', { n: 0 }), { n: 1 });
    monitor.open();
    expect(Object.entries(monitor.state)).toEqual([['__proto__', { n: 1 }]]);
  });

  it('ends with the application', async () => {
    const { destroy } = createStore(Cart);
    monitor.open();
    const before = monitor.sent.length;
    destroy();
    TestBed.resetTestingModule();
    await flushMicrotasks();

    expect(monitor.listeners.size).toBe(0);
    expect(monitor.sent).toHaveLength(before);
  });

  it.each([1, 0, -5, 2.5, NaN])('refuses the maxAge %p', (maxAge) => {
    expect(() => provideDevtools({ maxAge })).toThrow(expect.objectContaining({ code: 'misuse' }));
  });
});

describe('labels', () => {
  const Counter = signalStore(
    { protectedState: false },
    withState({ n: 0, m: 0 }),
    withMethods((store) => ({
      up: () => patchState(store, ({ n }) => ({ n: n + 1 })),
      labelled: () => updateState(store, { label: 'given', payload: 0 }, { n: 9 }),
      grouped: () => transaction(store, 'group', () => patchState(store, { n: 8 })),
      follow: rxMethod<number>(tap((n) => patchState(store, { n }))),
      async later() {
        await undefined;
        patchState(store, { n: 7, m: 7 });
      },
    })),
    withDevtools('counter'),
    withMethods((store) => ({ declaredAfter: () => patchState(store, { m: 1 }) })),
  );

  it('are the given one, else the method, else the changed slices', async () => {
    const { store } = createStore(Counter);
    monitor.open();
    store.labelled();
    store.grouped();
    store.up();
    store.declaredAfter();
    await store.later();

    expect(monitor.actions).toEqual([
      { type: '[counter] given', payload: 0 },
      { type: '[counter] group' },
      { type: '[counter] up' },
      { type: '[counter] m' },
      { type: '[counter] n, m' },
    ]);
  });

  it('come with the arguments of the method', () => {
    const { store } = createStore(Cart);
    monitor.open();
    store.add('a');
    store.add('b', 2);
    expect(monitor.actions).toEqual([
      { type: '[cart] add', payload: 'a' },
      { type: '[cart] add', args: ['b', 2] },
    ]);
  });

  it('name a method that a listener called, and not the listener’s own patch', () => {
    const { store } = createStore(Counter);
    const cart = createStore(Cart).store;
    TestBed.runInInjectionContext(() =>
      watchChanges(store, ({ keys }) => {
        if (!keys.includes('n')) return;
        cart.write('x');
        patchState(store, { m: 5 });
      }),
    );
    monitor.open();
    store.up();
    expect(monitor.rows).toEqual(['[counter] up', '[cart] write', '[counter] m']);
  });

  it('leave methods and what other features see as they are', () => {
    const { store } = createStore(Counter);
    const changes = recordChanges(store);
    store.follow(3);
    store.follow.destroy();
    store.follow(4);
    expect(changes).toEqual([
      expect.objectContaining({ label: undefined, origin: 'user', state: { n: 3, m: 0 } }),
    ]);
  });

  it('give an announcement a row only if its cause has none', () => {
    const { store } = createStore(Counter);
    const ended = { label: 'load succeeded', origin: 'remote', duration: 12 } as const;
    monitor.open();
    announce(store, { label: 'load started', origin: 'remote' });
    patchAs(store, ended, { n: 1 });
    announce(store, ended);
    announce(store, { origin: 'remote' }, ['n']);

    expect(monitor.actions).toEqual([
      { type: '[counter] load started' },
      { type: '[counter] load succeeded', duration: 12 },
    ]);
  });

  it('cover slices that are declared later, and patches in an earlier onInit', () => {
    const Store = signalStore(
      withState({ a: 0 }),
      withHooks({ onInit: (store) => patchState(store, { a: 1 }) }),
      withDevtools('early'),
      withState({ b: 0 }),
    );
    createStore(Store);
    monitor.open();
    expect(monitor.states).toEqual([{ early: { a: 0, b: 0 } }, { early: { a: 1, b: 0 } }]);
  });
});

describe('map', () => {
  it('keeps a secret out of every message, payloads included', () => {
    const auth = plainStore(
      'auth',
      { user: '', token: 'secret-1' },
      { map: (state) => ({ ...state, token: '***' }) },
    );
    monitor.open();
    updateState(auth, { label: 'login', payload: { token: 'secret-2' } }, { user: 'ada', token: 'secret-2' });
    monitor.skip(1);
    monitor.skip(1);
    monitor.command('COMMIT');

    expect(monitor.state).toEqual({ auth: { user: 'ada', token: '***' } });
    expect(monitor.sent.join()).not.toContain('secret');
    expect(auth.token()).toBe('secret-2');
  });

  it('lets through those parts of a payload that the state shows', () => {
    const auth = plainStore(
      'auth',
      { user: '', roles: [], token: '', sessions: {} },
      { map: ({ user, roles }) => ({ user, roles, token: '***' }) },
    );
    const change = (payload: unknown, state: object) => updateState(auth, { label: 'x', payload }, state);
    change('ada', { user: 'ada' });
    change({ roles: ['admin'], token: 'secret-1' }, { roles: ['admin'], token: 'Bearer secret-1' });
    change({ user: 'bob', 'secret-2': 'bob' }, { user: 'bob', sessions: { 'secret-2': 'bob' } });
    announce(auth, { label: 'login started', origin: 'remote', payload: ['bob', 'secret-3'] });
    monitor.open();

    const hidden = { $omitted: 'not shown by map' };
    expect(monitor.actions.map(({ payload }) => payload)).toEqual([
      'ada',
      { roles: ['admin'], token: hidden },
      { user: 'bob', ...hidden },
      ['bob', hidden],
    ]);
    expect(monitor.sent.join()).not.toContain('secret');
  });

  it('reports an error, and neither breaks the patch nor shows the state', () => {
    const errors = captureErrors();
    const store = plainStore('auth', { user: { name: 'ada' } }, { map: ({ user }) => user.name });
    monitor.open();
    patchState(store, { user: null });

    expect(store.user()).toBeNull();
    expect(monitor.states).toEqual([{ auth: 'ada' }, { auth: { $omitted: expect.stringContaining('map') } }]);
    expect(errors).toEqual([expect.any(TypeError)]);
  });
});

describe('cost', () => {
  it('serialises nothing while no monitor is open, then hands over the last rows', () => {
    configure({ maxAge: 3 });
    const map = jest.fn((state) => state);
    const store = plainStore('s', { n: 0 }, { map });
    for (let n = 1; n <= 5; n++) patchState(store, { n });
    expect(map).not.toHaveBeenCalled();
    expect(monitor.sent).toEqual(['{}']);

    monitor.open();
    expect(monitor.history.stagedActionIds).toEqual([0, 4, 5]);
    expect(monitor.states).toEqual([{ s: { n: 3 } }, { s: { n: 4 } }, { s: { n: 5 } }]);

    monitor.close();
    map.mockClear();
    patchState(store, { n: 6 });
    expect(map).not.toHaveBeenCalled();
  });

  it('drops the oldest rows of a history that would end the connection, and says so', () => {
    const store = plainStore('s', { n: 0, text: ['x'.repeat(9_000_000)] });
    for (let n = 1; n <= 9; n++) patchState(store, { n });
    monitor.open();

    expect(monitor.history.stagedActionIds).toEqual([0, 7, 8, 9]);
    expect(monitor.notices).toEqual([expect.stringContaining('last 3 rows')]);
  });

  it.each([
    ['without the extension', () => removeExtension()],
    [
      'on the server',
      () => TestBed.configureTestingModule({ providers: [{ provide: PLATFORM_ID, useValue: 'server' }] }),
    ],
    [
      'when disabled',
      () => TestBed.configureTestingModule({ providers: [{ provide: DEVTOOLS_DISABLED, useValue: true }] }),
    ],
  ])('does nothing %s', (_, arrange) => {
    arrange();
    const ping = () => 'pong';
    const { store } = createStore(
      signalStore(
        withMethods(() => ({ ping })),
        withDevtools('s'),
      ),
    );
    renameDevtoolsName(store, 'other');

    expect(store.ping).toBe(ping);
    expect(monitor.connections).toEqual([]);
  });

  it.each([
    [undefined, 0],
    [{ name: 'Bookshop' }, 0],
    [{ production: true }, 1],
  ])('in production mode with %j makes %i connections', (options, connections) => {
    if (options) configure(options);
    TestBed.inject(PLATFORM_ID);
    jest.replaceProperty(globalThis as any, 'ngDevMode', false);
    const { store } = createStore(Cart);
    store.add('a');

    expect(idsOf(store)).toEqual(['a']);
    expect(monitor.connections).toHaveLength(connections);
  });
});
