import { provideHttpClient, HttpClient } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { ApplicationRef, inject, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { patchState, signalStore, watchState, withState } from '@ngrx/signals';
import { injectActivity, withReset } from 'ngrx-snap';
import { asyncProcess, withAsyncProcess } from 'ngrx-snap/async';
import { withCallState } from 'ngrx-snap/call-state';
import { LocalStorageProvider, withStorage } from 'ngrx-snap/storage';
import { captureErrors, createStore } from '../../spec/support/stores';
import { shopOf } from '../../spec/together/shop';
import { ABORTED, fakeApi, inContext, shown, success } from './support';

beforeEach(() => localStorage.clear());
afterEach(() => jest.useRealTimers());

describe.each(['before', 'after'])('with withStorage %s it', (place) => {
  function shop(options: object, key: any = 'shop') {
    const run = jest.fn((id): unknown => `book ${id} #${run.mock.calls.length}`);
    const features = [
      () => withStorage(key, LocalStorageProvider, { processes: ['book'] }),
      () =>
        withAsyncProcess(() => ({ book: asyncProcess({ run, key: true, staleTime: Infinity, ...options }) })),
    ];
    if (place === 'after') features.reverse();
    return { run, Store: shopOf(() => withState({ note: '' }), ...features) };
  }

  it('shows a value that was invalidated after a page load too, but does not take it for fresh', async () => {
    const { Store } = shop({});
    const first = createStore(Store);
    for (const id of [1, 2]) first.store.book(id);
    window.dispatchEvent(new Event('pagehide'));
    first.store.book.select(1).invalidate();
    first.destroy();

    const { book } = createStore(Store).store;
    expect(book.select(1).value()).toBe('book 1 #1');
    expect([await book(1), await book(2)]).toEqual([success('book 1 #3'), success('book 2 #2')]);
  });

  it('answers followed params from the record', () => {
    const { Store, run } = shop({ params: () => 7 });
    for (let visit = 0; visit < 2; visit++) {
      const { store, destroy } = createStore(Store);
      TestBed.tick();
      expect([store.book.value(), run.mock.calls.length]).toEqual(['book 7 #1', 1]);
      destroy();
    }
  });

  it("keeps one user's values from the next, and for their return", () => {
    const user = signal('ann');
    const { store } = createStore(shop({ params: () => 7 }, () => `shop-${user()}`).Store);
    const seen = ['ann', 'bob', 'ann'].map((name) => {
      user.set(name);
      TestBed.tick();
      return store.book.value();
    });
    expect(seen).toEqual(['book 7 #1', 'book 7 #2', 'book 7 #1']);
  });
});

describe('with withCallState', () => {
  function setup(onLoading: (store: any) => void) {
    const errors = captureErrors();
    const api = fakeApi();
    const { store } = createStore(
      signalStore(
        withCallState(),
        withAsyncProcess(() => ({ p: asyncProcess({ run: api.run, callState: true }) })),
      ),
    );
    inContext(() => watchState(store, ({ callState }) => callState === 'loading' && onLoading(store)));
    return { errors, api, store, activity: inContext(injectActivity) };
  }

  it('comes to rest when a watcher aborts the call as it begins', async () => {
    const { store, api, activity } = setup((store) => store.p.abort());
    expect([await store.p(1), api.sent()]).toEqual([ABORTED, []]);
    expect([store.callState(), store.p.isLoading(), activity.pending()]).toEqual(['init', false, 0]);
  });

  it('reports a watcher that throws, and runs all the same', async () => {
    const { store, api, activity, errors } = setup(() => JSON.parse('{'));
    const run = store.p(1);
    await api.answer(0, 'one');
    expect([await run, activity.pending(), errors]).toEqual([success('one'), 0, [expect.any(SyntaxError)]]);
  });
});

it('rests after resetState, until it is invalidated or its period is over', () => {
  jest.useFakeTimers();
  const run = jest.fn(() => 'rows');
  const { store } = createStore(
    signalStore(
      withAsyncProcess(() => ({ p: asyncProcess({ run, params: () => true, refreshEvery: 1000 }) })),
      withReset(),
    ),
  );
  TestBed.tick();
  for (const wake of [() => store.p.invalidate(), () => jest.advanceTimersByTime(1000)]) {
    store.resetState();
    TestBed.tick();
    expect(store.p.status()).toBe('idle');
    wake();
    expect(shown(store.p)).toEqual(['resolved', 'rows']);
  }
});

it('searches through HttpClient, and cancels the request for an earlier query', async () => {
  TestBed.configureTestingModule({ providers: [provideHttpClient(), provideHttpClientTesting()] });
  const { store } = createStore(
    signalStore(
      { protectedState: false },
      withState({ query: '' }),
      withAsyncProcess((store, http = inject(HttpClient)) => ({
        search: asyncProcess({
          run: (query: string) => http.get(`/books/${query}`),
          params: () => store.query() || undefined,
        }),
      })),
    ),
  );
  const [older, newer] = ['a', 'ab'].map((query) => {
    patchState(store, { query });
    TestBed.tick();
    return TestBed.inject(HttpTestingController).expectOne(`/books/${query}`);
  });
  newer.flush(['Abe']);
  await TestBed.inject(ApplicationRef).whenStable();
  expect([older.cancelled, ...shown(store.search)]).toEqual([true, 'resolved', ['Abe']]);
});
