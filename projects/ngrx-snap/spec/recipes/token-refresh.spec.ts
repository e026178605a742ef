import { HttpClient } from '@angular/common/http';
import { TestBed } from '@angular/core/testing';
import { signalStore, type, withState } from '@ngrx/signals';
import { restSource, withCrud } from 'ngrx-snap/crud';
import { withOutbox } from 'ngrx-snap/outbox';
import { MemoryStorageProvider } from 'ngrx-snap/storage';
import { createStore } from '../support/stores';
import { eventually, runPage, settle, setUpApp } from './support';

const { Auth, providers } = runPage('docs/recipes/token-refresh.md');
const REFRESH = 'POST /api/refresh';
const PATCH = 'PATCH /api/books/1';
const EXPIRED = { status: 401 };
const renewed = { userId: 'a', token: 'new' };
const emma = { id: 1, title: 'Emma' };
const kim = { id: 2, title: 'Kim' };
const edited = { id: 1, title: 'Persuasion' };

/** A user whose edit has just been answered with 401. */
async function setUp(feature: any = withState({})) {
  const app = setUpApp(...providers);
  const auth: any = TestBed.inject(Auth);
  auth.session.set({ userId: 'a', token: 'old' });
  const source = () => restSource<typeof emma>({ url: '/api/books' });
  const { store } = createStore<any>(signalStore(withCrud({ entity: type<typeof emma>(), source }), feature));
  store.getAll();
  await app.answer('GET /api/books', [emma, kim]);

  const run = store.patchOne(edited);
  const first = await app.answer(PATCH, null, EXPIRED);
  expect(first.headers.get('Authorization')).toBe('Bearer old');
  return { ...app, auth, store, run };
}

it('refreshes once for all requests, slow ones too, and keeps the edit shown', async () => {
  const { store, run, answer, http, errors } = await setUp();
  store.getOne(2);
  store.createOne({ title: 'Ulysses' });
  await answer('GET /api/books/2', null, EXPIRED);
  expect(store.entities()[0]).toEqual(edited);
  await answer(REFRESH, renewed);
  await answer('POST /api/books', null, EXPIRED);

  const repeats = [
    await answer(PATCH, edited),
    await answer('GET /api/books/2', kim),
    await answer('POST /api/books', { id: 3, title: 'Ulysses' }),
  ];
  for (const { headers } of repeats) expect(headers.get('Authorization')).toBe('Bearer new');
  expect((await run).status).toBe('success');
  expect([store.entities(), errors]).toEqual([[edited, kim, { id: 3, title: 'Ulysses' }], []]);
  http.verify();
});

it('repeats a request only once', async () => {
  const { store, run, answer, http } = await setUp();
  await answer(REFRESH, renewed);
  await answer(PATCH, null, EXPIRED);
  expect([(await run).error.status, store.entities()]).toEqual([401, [emma, kim]]);
  http.verify();
});

it('logs out when the refresh is refused', async () => {
  const { store, auth, answer, http } = await setUp();
  await answer(REFRESH, null, EXPIRED);
  expect([auth.session(), store.entities()]).toEqual([null, []]);
  http.verify();
});

it('stays logged in when the refresh gets no answer, and tries again at the next 401', async () => {
  const { store, auth, run, request, answer } = await setUp();
  (await request(REFRESH)).error(new ProgressEvent('error'));
  expect([(await run).error.status, auth.userId()]).toEqual([401, 'a']);

  store.patchOne(edited);
  await answer(PATCH, null, EXPIRED);
  await answer(REFRESH, renewed);
  await answer(PATCH, edited);
  expect(store.entities()).toEqual([edited, kim]);
});

it('leaves the write in an outbox when the refresh gets no answer', async () => {
  const { store, request, answer } = await setUp(withOutbox('books', MemoryStorageProvider));
  (await request(REFRESH)).error(new ProgressEvent('error'));
  await eventually(() => expect(store.outbox.status()).toBe('unauthorized'));

  store.outbox.flush();
  await answer(PATCH, null, EXPIRED);
  await answer(REFRESH, renewed);
  await answer(PATCH, edited);
  await eventually(() => expect([store.outbox.waiting(), store.entities()]).toEqual([[], [edited, kim]]));
});

it("does not repeat a request with the next user's token", async () => {
  const { auth, answer, http } = await setUp();
  const other = { userId: 'b', token: 'theirs' };
  auth.session.set(other);
  await answer(REFRESH, renewed);
  expect([auth.session(), http.match({ method: 'PATCH' })]).toEqual([other, []]);
});

it('sends the token only to the API', async () => {
  const { answer } = await setUp();
  TestBed.inject(HttpClient).get('/assets/covers.json').subscribe();
  await settle();
  expect((await answer('GET /assets/covers.json', [])).headers.has('Authorization')).toBe(false);
});
