import {
  Component,
  createEnvironmentInjector,
  EnvironmentInjector,
  runInInjectionContext,
  signal,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { createApplication } from '@angular/platform-browser';
import { provideRouter } from '@angular/router';
import { RouterTestingHarness } from '@angular/router/testing';
import { patchState, signalStore, withMethods, withState } from '@ngrx/signals';
import { createActionGroup, emptyProps, props, provideStore, Store } from '@ngrx/store';
import { noPayload, withRedux } from 'ngrx-snap/redux';
import {
  createReduxState,
  mapAction,
  provideStoreBridge,
  reduxMethod,
  withActionMappers,
} from 'ngrx-snap/store';
import { map, mergeMap, Subject, switchMap } from 'rxjs';
import { captureErrors, recordChanges } from '../../spec/support/stores';

const actions = createActionGroup({
  source: 'Books',
  events: {
    load: props<{ query: string }>(),
    loaded: props<{ books: string[] }>(),
    found: props<{ books: string[] }>(),
    clear: emptyProps(),
  },
});
const log = (types: string[] = [], { type }: any) => (type.startsWith('@') ? types : [...types, type]);
const runtimeChecks = { strictActionSerializability: true, strictStateSerializability: true };

let requests: Subject<string[]>[];
beforeEach(() => (requests = []));
const request = () => requests[requests.push(new Subject()) - 1];

function defineBooks(config: { providedIn?: 'root' } = {}) {
  const BookStore = signalStore(
    config,
    withState({ books: [] as string[] }),
    withRedux({
      actions: { clear: noPayload },
      reducer: ({ clear }, on) => on(clear, () => ({ books: [] })),
    }),
    withMethods((store) => ({
      addBooks: ({ books }: { books: string[] }) =>
        patchState(store, { books: [...store.books(), ...books] }),
      loadBooks: reduxMethod<{ query: string }, { books: string[] }>(
        switchMap(() => request().pipe(map((books) => ({ books })))),
      ),
    })),
  );
  const state = createReduxState('book', BookStore, (store) =>
    withActionMappers(
      mapAction(actions.load, store.loadBooks, actions.loaded),
      mapAction(actions.loaded, actions.found, store.addBooks),
      mapAction(actions.clear, () => store.clear()),
    ),
  );
  return { BookStore, ...state };
}
const route = (...providers: any[]) =>
  createEnvironmentInjector(providers, TestBed.inject(EnvironmentInjector));

describe.each([
  ['without provideStore()', () => []],
  ['with provideStore()', () => [provideStore({ log }, { runtimeChecks })]],
  ['with the bridge', () => [provideStore({ log }, { runtimeChecks }), provideStoreBridge()]],
])('the connector %s', (_, classic) => {
  beforeEach(() => TestBed.configureTestingModule({ providers: classic() }));

  it('runs methods, dispatches results and drops a superseded answer', () => {
    const { BookStore, provideBookStore, injectBookStore } = defineBooks();
    TestBed.configureTestingModule({ providers: [provideBookStore()] });
    const books = TestBed.runInInjectionContext(injectBookStore);
    const changes = recordChanges(TestBed.inject(BookStore));

    books.dispatch(actions.load({ query: 'a' }));
    books.dispatch(actions.load({ query: 'b' }));
    requests[1].next(['new']);
    requests[0].next(['old']);
    books.dispatch(actions.found({ books: ['more'] }));

    expect(books.books()).toEqual(['new', 'more']);
    expect(changes).toMatchObject([
      { label: '[Books] loaded', origin: 'remote' },
      { label: '[Books] found', origin: 'user' },
    ]);
    books.dispatch(actions.clear());
    expect(books.books()).toEqual([]);
    expect('dispatch' in TestBed.inject(BookStore)).toBe(false);
  });

  it('works in a lazy route', async () => {
    const { provideBookStore, injectBookStore } = defineBooks();
    @Component({ template: '{{ store.books() }}' })
    class Page {
      store = injectBookStore();
    }
    const loadChildren = async () => [{ path: '', component: Page, providers: [provideBookStore()] }];
    TestBed.configureTestingModule({ providers: [provideRouter([{ path: 'books', loadChildren }])] });

    const harness = await RouterTestingHarness.create();
    const page = await harness.navigateByUrl('/books', Page);
    page.store.dispatch(actions.load({ query: 'a' }));
    requests[0].next(['Emma']);
    harness.detectChanges();

    expect(harness.routeNativeElement!.textContent).toBe('Emma');
    const types = TestBed.inject(Store, null)?.selectSignal((state: any) => state.log)();
    expect(types).toEqual(classic().length ? ['[Books] load', '[Books] loaded'] : undefined);
  });

  it('drives a root store once, for as long as any route connects it', () => {
    const { provideBookStore, injectBookStore } = defineBooks({ providedIn: 'root' });
    const [first, second] = [route(provideBookStore()), route(provideBookStore())];
    const books = TestBed.runInInjectionContext(injectBookStore);

    books.dispatch(actions.found({ books: ['both'] }));
    books.dispatch(actions.load({ query: '' }));
    first.destroy();
    requests[0].next(['second']);
    second.destroy();
    books.dispatch(actions.found({ books: ['none'] }));
    expect(books.books()).toEqual(['both', 'second']);
  });

  it("ends a route's requests with the route", () => {
    const { provideBookStore, injectBookStore } = defineBooks();
    const lazy = route(provideBookStore());
    runInInjectionContext(lazy, injectBookStore).dispatch(actions.load({ query: '' }));
    expect(requests[0].observed).toBe(true);
    lazy.destroy();
    expect(requests[0].observed).toBe(false);
  });

  it('dispatches from an observable and from a signal', () => {
    const { provideBookStore, injectBookStore } = defineBooks();
    const injector = route(provideBookStore());
    const books = runInInjectionContext(injector, injectBookStore);
    const stream = new Subject<any>();

    const sending = books.dispatch(stream, { injector });
    stream.next(actions.found({ books: ['a'] }));
    sending.unsubscribe();
    stream.next(actions.found({ books: ['b'] }));
    books.dispatch(signal(actions.found({ books: ['c'] })), { injector });
    TestBed.tick();
    expect(books.books()).toEqual(['a', 'c']);
  });

  it('runs every mapper of an action, and lives on after a failure or a bad action', () => {
    const errors = captureErrors();
    const clear = jest.fn();
    class Fake {}
    const { provideFakeStore, injectFakeStore } = createReduxState('fake', Fake, () => [
      mapAction(actions.clear, () => JSON.parse('')),
      mapAction(actions.clear, clear),
    ]);
    const { dispatch } = runInInjectionContext(route(provideFakeStore()), injectFakeStore);

    dispatch(actions.clear());
    dispatch({} as any);
    expect(() => dispatch(actions.clear)).toThrow('Call it');
    dispatch(actions.clear());
    expect(clear.mock.calls).toEqual([[actions.clear()], [actions.clear()]]);
    expect(errors.map((error) => error.code ?? error.name)).toEqual(['SyntaxError', 'misuse', 'SyntaxError']);
  });

  it('keeps two applications apart', async () => {
    const { provideBookStore, injectBookStore } = defineBooks();
    TestBed.inject(EnvironmentInjector);
    const start = () => createApplication({ providers: [...classic(), provideBookStore()] });
    const apps = [await start(), await start()];
    const [first, second] = apps.map((app) => runInInjectionContext(app.injector, injectBookStore));
    first.dispatch(actions.found({ books: ['a'] }));
    expect([first.books(), second.books()]).toEqual([['a'], []]);
    apps.forEach((app) => app.destroy());
  });
});

describe('the connector', () => {
  it('hears what is dispatched to the classic store itself', () => {
    const { BookStore, provideBookStore } = defineBooks();
    TestBed.configureTestingModule({ providers: [provideBookStore(), provideStore()] });
    TestBed.inject(Store).dispatch(actions.found({ books: ['a'] }));
    expect(TestBed.inject(BookStore).books()).toEqual(['a']);
  });

  it('takes a method of withRedux for a method, although it has a type', () => {
    const store = TestBed.inject(defineBooks({ providedIn: 'root' }).BookStore);
    expect(mapAction(actions.clear, store.clear as any)).toEqual({
      types: ['[Books] clear'],
      storeMethod: store.clear,
    });
  });

  it.each([[[]], [[jest.fn()]], [[actions.clear, undefined]], [[actions.clear(), jest.fn()]]])(
    'refuses a wrong mapping %#',
    (args) => expect(() => (mapAction as any)(...args)).toThrow('mapAction() takes'),
  );
});

describe('reduxMethod', () => {
  it('sends each result to the receiver of its call, or else to its own', () => {
    const [own, other] = [jest.fn(), jest.fn()];
    const load = reduxMethod<void, string[]>(mergeMap(request), own, { injector: route() });
    load(undefined);
    load(undefined, other);
    requests[0].next(['first']);
    requests[1].next(['second']);
    expect([own.mock.calls, other.mock.calls]).toEqual([[[['first']]], [[['second']]]]);

    load.destroy();
    load(undefined, jest.fn());
    expect(requests.map((request) => request.observed)).toEqual([false, false]);
  });

  it('reports failures of the operator and of the receiver, and lives on', () => {
    const errors = captureErrors();
    const seen: string[] = [];
    const load = TestBed.runInInjectionContext(() =>
      reduxMethod<void, string[]>(switchMap(request), ([first]) => seen.push(first.trim())),
    );
    for (let n = 0; n < 12; n++) {
      load(undefined);
      requests[n].error(new Error());
    }
    load(undefined);
    requests[12].next([]);
    requests[12].next(['ok']);
    expect([errors.length, seen]).toEqual([13, ['ok']]);
  });
});
