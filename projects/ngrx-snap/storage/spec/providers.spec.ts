import { deserialize, serialize } from 'node:v8';
import {
  FetchBackend,
  HttpBackend,
  HttpHeaders,
  type HttpRequest,
  HttpResponse,
  provideHttpClient,
} from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { createEnvironmentInjector, EnvironmentInjector, PLATFORM_ID, type Type } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { patchState, signalStore, withState } from '@ngrx/signals';
import { IDBFactory } from 'fake-indexeddb';
import {
  IDBStorageProvider,
  LocalStorageProvider,
  MemoryStorageProvider,
  provideUserStorage,
  SessionStorageProvider,
  type StorageProvider,
  UserStorageProvider,
  withStorage,
} from 'ngrx-snap/storage';
import { NEVER, of } from 'rxjs';
import { flushMicrotasks } from '../../spec/support/promises';
import { serve } from '../../spec/support/http-server';
import { captureErrors, createStore } from '../../spec/support/stores';
import { add, codes, emptyCart, record } from './support';

let errors: any[];
let server: Awaited<ReturnType<typeof serve>>;
let texts: Map<string, string>;
let log: string[];
/** Runs before each answer, and may give a status to answer with, or 0 for no answer. */
let interfere: (method: string) => number | void;

const etag = (text?: string) => text && `"${Buffer.from(text).toString('base64').slice(-200)}"`;
const cartIn = (provider: Type<StorageProvider>) =>
  createStore(signalStore({ protectedState: false }, withState(emptyCart), withStorage('cart', provider)))
    .store;

beforeAll(async () => {
  server = await serve(async (request, response) => {
    const { method = '', url = '', headers } = request;
    const chunks: Buffer[] = [];
    for await (const chunk of request) chunks.push(chunk);
    const forced = interfere(method);
    const text = texts.get(url);
    const stale = headers['if-match'] ? headers['if-match'] !== etag(text) : headers['if-none-match'] && text;
    const status = forced ?? (method !== 'PUT' ? (text === undefined ? 404 : 200) : stale ? 412 : 200);
    log.push(`${method} ${status}`);
    if (!status) return;
    if (status === 200 && method === 'PUT') texts.set(url, Buffer.concat(chunks).toString());
    if (status === 200 && method === 'DELETE') texts.delete(url);
    response.writeHead(status, {
      'Content-Type': 'application/json; charset=utf-8',
      ETag: etag(texts.get(url)) ?? '',
    });
    response.end(method === 'GET' ? text : undefined);
  });
});
afterAll(() => server.close());

beforeEach(() => {
  [texts, log, interfere] = [new Map(), [], () => undefined];
  Object.assign(window, {
    indexedDB: new IDBFactory(),
    structuredClone: (value: unknown) => deserialize(serialize(value)),
  });
  localStorage.clear();
  sessionStorage.clear();
  errors = captureErrors();
  TestBed.configureTestingModule({
    providers: [provideHttpClient(), provideUserStorage({ url: `${server.url}/records/` })],
  });
});

const browserProviders = [LocalStorageProvider, SessionStorageProvider, IDBStorageProvider];

describe.each<Type<StorageProvider>>([...browserProviders, MemoryStorageProvider, UserStorageProvider])(
  '%p',
  (Kind) => {
    it('gives null for a record that is not there, and clears it without complaint', async () => {
      await TestBed.inject(Kind).clear('none');
      expect(await TestBed.inject(Kind).get('none')).toBeNull();
    });

    it('keeps the last text of each key until it is cleared', async () => {
      const provider = TestBed.inject(Kind);
      const keys = ['a', 'A', 'a/b', '../a', 'a?b#c', 'a%2Fb', 'ü 📚', '__proto__', 'length'];
      for (const key of keys) await provider.set(key, '"first"');
      for (const key of keys) await provider.set(key, `"${key}"`);
      await provider.clear('a');
      const found = await Promise.all(keys.map((key) => provider.get(key)));
      expect(found).toEqual([null, ...keys.slice(1).map((key) => `"${key}"`)]);
    });

    it('keeps the lines of two stores that save at once', async () => {
      const stores = [cartIn(Kind), cartIn(Kind)];
      await Promise.all(stores.map((store) => store.whenHydrated()));
      stores.forEach((store, index) => patchState(store, add(`line ${index}`)));
      await Promise.all(stores.map((store) => store.saveToStorage()));

      const later = cartIn(Kind);
      await later.whenHydrated();
      expect([[...later.lines()].sort(), errors]).toEqual([['line 0', 'line 1'], []]);
    });
  },
);

it.each<Type<StorageProvider>>([...browserProviders, MemoryStorageProvider])(
  '%p lists the keys that start with a text',
  async (Kind) => {
    const provider = TestBed.inject(Kind);
    for (const key of ['ann:a', 'ann:📚', 'ann:\uffff', 'anna:a', 'bob:a']) await provider.set(key, '1');
    expect([...(await provider.keys!('ann:'))].sort()).toEqual(['ann:a', 'ann:📚', 'ann:\uffff']);
  },
);

it.each<Type<StorageProvider>>(browserProviders)('%p does nothing on the server', async (Kind) => {
  TestBed.configureTestingModule({ providers: [{ provide: PLATFORM_ID, useValue: 'server' }] });
  const store = cartIn(Kind);
  await store.whenHydrated();
  patchState(store, add('a'));
  await store.saveToStorage();
  await store.clearStorage();
  await store.saveToStorage();
  expect([localStorage.length, sessionStorage.length, await indexedDB.databases(), errors]).toEqual([
    0,
    0,
    [],
    [],
  ]);
});

it('gives the set of a plain provider no third argument', () => {
  const set = jest.spyOn(TestBed.inject(MemoryStorageProvider), 'set');
  void cartIn(MemoryStorageProvider).saveToStorage();
  expect(set.mock.calls).toStrictEqual([['cart', expect.any(String)]]);
});

describe('LocalStorageProvider', () => {
  it('follows the storage event', () => {
    const store = cartIn(LocalStorageProvider);
    localStorage.setItem('cart', record({ lines: ['a'] }));
    window.dispatchEvent(new StorageEvent('storage', { key: 'other' }));
    expect(store.lines()).toEqual([]);
    window.dispatchEvent(new StorageEvent('storage', { key: 'cart' }));
    expect(store.lines()).toEqual(['a']);
  });

  it('reports a full storage', async () => {
    const store = cartIn(LocalStorageProvider);
    patchState(store, { note: 'x'.repeat(6_000_000) });
    await store.saveToStorage();
    expect(codes(errors)).toEqual(['quota']);

    patchState(store, { note: 'x' });
    await store.saveToStorage();
    expect(store.storageStatus()).toBe('ready');
  });

  it('says once that it is blocked', async () => {
    jest.spyOn(window, 'localStorage', 'get').mockImplementation(() => {
      throw new DOMException('denied', 'SecurityError');
    });
    const store = cartIn(LocalStorageProvider);
    patchState(store, add('a'));
    await store.saveToStorage();
    expect([store.lines(), store.storageStatus(), codes(errors)]).toEqual([
      ['a'],
      'unavailable',
      ['unavailable'],
    ]);
  });
});

describe('IDBStorageProvider', () => {
  it('lets its database be deleted, and opens it again', async () => {
    const provider = TestBed.inject(IDBStorageProvider);
    await provider.set('a', '1');
    await new Promise((resolve) => (indexedDB.deleteDatabase('ngrx-snap').onsuccess = resolve));
    await provider.set('b', '2');
    expect([await provider.get('a'), await provider.get('b')]).toEqual([null, '2']);
  });

  it('opens a connection again that was closed', async () => {
    const opening = jest.spyOn(indexedDB, 'open');
    const provider = TestBed.inject(IDBStorageProvider);
    await provider.set('a', '1');
    opening.mock.results[0].value.result.close();
    expect(await provider.get('a')).toBe('1');
  });

  it('is unavailable where there is no IndexedDB', async () => {
    Object.assign(window, { indexedDB: undefined });
    const store = cartIn(IDBStorageProvider);
    await store.whenHydrated();
    expect(store.storageStatus()).toBe('unavailable');
  });
});

describe('UserStorageProvider', () => {
  const stored = () => JSON.parse(texts.get('/records/cart')!).state.lines;
  async function saveLine() {
    const store = cartIn(UserStorageProvider);
    await store.whenHydrated();
    patchState(store, add('mine'));
    await store.saveToStorage();
    return store;
  }

  it.each([[[]], [['old']]])('merges on 412, starting from %j', async (lines) => {
    if (lines.length) texts.set('/records/cart', record({ lines }));
    interfere = (method) => {
      if (method !== 'PUT') return;
      texts.set('/records/cart', record({ lines: [...lines, 'theirs'] }));
      interfere = () => undefined;
    };
    const store = await saveLine();
    expect(log.slice(-3)).toEqual(['PUT 412', 'GET 200', 'PUT 200']);
    expect([store.lines(), stored()]).toEqual(Array(2).fill([...lines, 'theirs', 'mine']));
    expect(errors).toEqual([]);
  });

  it.each([
    ['GET', 500, 'read-failed'],
    ['PUT', 500, 'write-failed'],
    ['PUT', 404, 'write-failed'],
    ['PUT', 413, 'quota'],
    ['PUT', 412, 'conflict'],
  ])('loses nothing when %s is answered by %i', async (failing, status, code) => {
    texts.set('/records/cart', record({ lines: ['old'] }));
    interfere = (method) => (method === failing ? status : undefined);
    const store = await saveLine();
    expect([store.storageError()?.code, stored()]).toEqual([code, ['old']]);

    interfere = () => undefined;
    await store.saveToStorage();
    expect([store.storageStatus(), stored()]).toEqual(['ready', ['old', 'mine']]);
  });

  it('saves with one request once the server has sent a strong ETag', async () => {
    const store = await saveLine();
    patchState(store, add('more'));
    await store.saveToStorage();
    expect([log, stored()]).toEqual([
      ['GET 404', 'GET 404', 'PUT 200', 'PUT 200'],
      ['mine', 'more'],
    ]);
  });

  it('reads and merges before it saves where the server sends no ETag', async () => {
    TestBed.configureTestingModule({ providers: [provideHttpClientTesting()] });
    const store = cartIn(UserStorageProvider);
    const http = TestBed.inject(HttpTestingController);
    http.expectOne({ method: 'GET' }).flush(record({ lines: [] }));
    await store.whenHydrated();
    patchState(store, add('mine'));
    void store.saveToStorage();
    http.expectOne({ method: 'GET' }).flush(record({ lines: ['theirs'] }));
    await flushMicrotasks();
    const put = http.expectOne({ method: 'PUT' });
    put.flush('');
    expect(JSON.parse(put.request.body).state.lines).toEqual(['theirs', 'mine']);
  });

  it.each([
    ['as it came', {}, 'W/"1"'],
    ['without W/ if it was compressed', { 'Content-Encoding': 'gzip' }, '"1"'],
  ])('sends a weak ETag %s in the one write of a closing page', async (_, headers, tag) => {
    TestBed.configureTestingModule({ providers: [provideHttpClientTesting()] });
    const store = cartIn(UserStorageProvider);
    const http = TestBed.inject(HttpTestingController);
    http.expectOne({ method: 'GET' }).flush(record({}), { headers: { ...headers, ETag: 'W/"1"' } });
    await store.whenHydrated();
    patchState(store, add('last'));
    window.dispatchEvent(new Event('pagehide'));
    expect(http.expectOne({ method: 'PUT' }).request.headers.get('If-Match')).toBe(tag);
  });

  it.each([
    ['https://cart.example.com/login', 'application/json', '{}', 'write-failed'],
    ['https://example.com/cartel/login', 'application/json', '{}', 'write-failed'],
    ['https://example.com/records/cart', 'text/html', '<h1>Log in</h1>', 'write-failed'],
    ['https://example.com/records/ann-cart.json', 'application/json', '{}', undefined],
    ['https://example.com/records/cart', 'application/xml', '<saved/>', undefined],
    ['https://example.com/records/cart', 'text/html', 'saved', undefined],
  ])('knows whether a write that ends at %s with %s %s has been saved', async (url, type, body, code) => {
    const handle = () =>
      of(new HttpResponse({ url, body, headers: new HttpHeaders({ 'Content-Type': type }) }));
    TestBed.configureTestingModule({ providers: [{ provide: HttpBackend, useValue: { handle } }] });
    const write = TestBed.inject(UserStorageProvider).set('cart', '{}');
    expect(await write.catch((error) => error.code)).toBe(code);
  });

  it('lets as many writes outlive the page as browsers allow', async () => {
    const requests: HttpRequest<string>[] = [];
    const handle = (request: HttpRequest<string>) => (requests.push(request), NEVER);
    TestBed.configureTestingModule({
      providers: [
        { provide: HttpBackend, useValue: Object.assign(Object.create(FetchBackend.prototype), { handle }) },
        provideUserStorage({ url: server.url, timeout: 1 }),
      ],
    });
    const write = (key: string) => TestBed.inject(UserStorageProvider).set(key, 'x'.repeat(15_000));
    await Promise.allSettled([write('a'), write('b')]);
    await Promise.allSettled([write('c')]);
    expect(requests.map(({ keepalive }) => keepalive)).toEqual([true, false, true]);
  });

  it("says that a write was not sent once its route's HttpClient is destroyed", async () => {
    const route = createEnvironmentInjector(
      [provideHttpClient(), provideUserStorage({ url: server.url })],
      TestBed.inject(EnvironmentInjector),
    );
    const provider = route.get(UserStorageProvider);
    route.destroy();
    await expect(provider.set('cart', '{}')).rejects.toMatchObject({ code: 'dropped' });
  });

  it('gives up when there is no answer', async () => {
    TestBed.configureTestingModule({ providers: [provideUserStorage({ url: server.url, timeout: 50 })] });
    interfere = () => 0;
    const store = cartIn(UserStorageProvider);
    await store.whenHydrated();
    expect([store.storageStatus(), codes(errors)]).toEqual(['error', ['timeout']]);
  });

  it.each(['', '.', '..'])('sends nothing for the key %p', async (key) => {
    await expect(TestBed.inject(UserStorageProvider).clear(key)).rejects.toMatchObject({
      code: 'invalid-input',
    });
  });

  it('says what it lacks', () => {
    TestBed.resetTestingModule();
    expect(() => TestBed.inject(UserStorageProvider)).toThrow('provideUserStorage');
  });
});
