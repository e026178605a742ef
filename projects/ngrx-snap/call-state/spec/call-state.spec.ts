import { HttpErrorResponse } from '@angular/common/http';
import { patchState, signalStore, watchState, withState } from '@ngrx/signals';
import { transaction, withReset } from 'ngrx-snap';
import { setError, setLoaded, setLoading, trackCall, withCallState } from 'ngrx-snap/call-state';
import { EMPTY, NEVER, of, Subject, throwError } from 'rxjs';
import { deferred, flushMicrotasks } from '../../spec/support/promises';
import { createStore } from '../../spec/support/stores';

const Store = signalStore(
  { protectedState: false },
  withCallState(),
  withCallState({ collection: 'book' }),
  withCallState({ collections: ['author', 'shelf'] }),
  withReset(),
);

describe('withCallState', () => {
  it('derives loading, loaded and error from the state', () => {
    const { store } = createStore(Store);
    const seen = [{}, setLoading(), setLoaded(), setError('no')].map((update) => {
      patchState(store, update);
      return [store.callState(), store.loading(), store.loaded(), store.error()];
    });

    expect(seen).toEqual([
      ['init', false, false, null],
      ['loading', true, false, null],
      ['loaded', false, true, null],
      [{ error: 'no' }, false, false, 'no'],
    ]);
  });

  it('keeps collections apart', () => {
    const { store } = createStore(Store);
    patchState(store, setLoading('book'), setLoaded('author'), setError('no', 'shelf'));

    expect([store.callState(), store.bookLoading(), store.authorLoaded(), store.shelfError()]).toEqual([
      'init',
      true,
      true,
      'no',
    ]);
  });

  const cycle: any = {};
  cycle.self = cycle;

  it.each([
    [new Error('broken'), 'broken'],
    [new TypeError(), 'TypeError'],
    [
      new HttpErrorResponse({ status: 404, statusText: 'Not Found', url: '/b' }),
      'Http failure response for /b: 404 Not Found',
    ],
    [{ error: 'denied' }, 'denied'],
    [{ error: { message: 'Sold out' } }, 'Sold out'],
    [{ title: 'Out of stock' }, 'Out of stock'],
    [{ message: { code: 7 } }, '{"message":{"code":7}}'],
    [Object.assign(Object.create(null), { code: 7 }), '{"code":7}'],
    [[{ code: 7 }], '[{"code":7}]'],
    [0, '0'],
    [Symbol('why'), 'Symbol(why)'],
    ...['', null, undefined, {}, cycle, new Error(String({})), String({})].map((error) => [
      error,
      'Unknown error',
    ]),
  ])('makes a readable message of error %#', (error, message) => {
    expect(setError(error)).toEqual({ callState: { error: message } });
  });
});

describe('trackCall', () => {
  it("passes on a promise's value and its error", async () => {
    const { store } = createStore(Store);
    const failure = new Error('no');

    await expect(trackCall(store, Promise.resolve(1), 'book')).resolves.toBe(1);
    await expect(trackCall(store, Promise.reject(failure))).rejects.toBe(failure);
    expect([store.bookLoaded(), store.error()]).toEqual([true, 'no']);
  });

  it('is loading until the last overlapping call ends, then shows the latest error', async () => {
    const { store } = createStore(Store);
    const calls = [deferred(), deferred(), deferred()];
    for (const { promise } of calls) trackCall(store, promise).catch(() => undefined);
    calls[1].reject('first');
    calls[0].reject('latest');
    await flushMicrotasks();
    expect(store.callState()).toBe('loading');

    calls[2].resolve();
    await flushMicrotasks();
    expect(store.error()).toBe('latest');
  });

  it('clears an old error with a new call', async () => {
    const { store } = createStore(Store);
    trackCall(
      store,
      throwError(() => 'old'),
    ).subscribe({ error: () => undefined });
    expect(store.error()).toBe('old');

    const call = trackCall(store, Promise.resolve());
    expect(store.error()).toBeNull();
    await call;
    expect(store.loaded()).toBe(true);
  });

  it('counts an observable from subscription until its first value', () => {
    const { store } = createStore(Store);
    const source = new Subject<number>();
    const tracked = trackCall(store, source);
    const values: number[] = [];
    expect(store.callState()).toBe('init');

    tracked.subscribe((value) => values.push(value));
    expect(store.callState()).toBe('loading');

    source.next(1);
    source.next(2);
    expect([store.callState(), values]).toEqual(['loaded', [1, 2]]);
  });

  it('is loaded after an observable that ends without a value', () => {
    const { store } = createStore(Store);
    trackCall(store, EMPTY).subscribe();

    expect(store.loaded()).toBe(true);
  });

  it('goes back to what it was on unsubscription', () => {
    const { store } = createStore(Store);
    trackCall(store, NEVER).subscribe().unsubscribe();
    expect(store.callState()).toBe('init');

    trackCall(store, of(1)).subscribe();
    trackCall(store, NEVER).subscribe().unsubscribe();
    expect(store.callState()).toBe('loaded');
  });

  it('writes nothing after a reset or after destroy', async () => {
    const [reset, destroyed] = [createStore(Store), createStore(Store)];
    const calls = [reset, destroyed].map(({ store }) => trackCall(store, Promise.resolve()));
    reset.store.resetState();
    destroyed.destroy();
    await Promise.all([...calls, trackCall(destroyed.store, Promise.resolve())]);

    expect([reset.store.callState(), destroyed.store.callState()]).toEqual(['init', 'loading']);
  });

  it('follows its calls, not the rollback of a transaction', () => {
    const { store } = createStore(Store);
    const abandon = (act) =>
      expect(() => transaction(store, 'abandoned', () => (act(), JSON.parse('{')))).toThrow();
    let call;

    abandon(() => (call = trackCall(store, NEVER).subscribe()));
    expect(store.callState()).toBe('loading');
    abandon(() => call.unsubscribe());
    expect(store.callState()).toBe('init');
    abandon(() => patchState(store, setLoading()));
    expect(store.callState()).toBe('init');
  });

  it('does not count a call whose start a watcher broke', () => {
    const { store, injector } = createStore(Store);
    const watcher = watchState(store, ({ callState }) => callState === 'loading' && JSON.parse('{'), {
      injector,
    });
    expect(() => trackCall(store, Promise.resolve())).toThrow();
    watcher.destroy();
    trackCall(store, of(1)).subscribe();

    expect(store.callState()).toBe('loaded');
  });

  it('says what to add to a store without call state', () => {
    const { store } = createStore<any>(signalStore(withState({ count: 0 })));

    expect(() => trackCall(store, Promise.resolve(), 'book')).toThrow(
      "withCallState({ collection: 'book' })",
    );
  });
});
