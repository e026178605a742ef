import { PLATFORM_ID, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { provideUser } from 'ngrx-snap';
import { once } from 'node:events';
import { dirname, join } from 'node:path';
import { Subject } from 'rxjs';
import { eventually, runPage, settle, setUpApp } from './support';

// By its path, because under jsdom the package's name leads to a stub for browsers.
const { WebSocketServer } = jest.requireActual(join(dirname(require.resolve('ws/package.json')), 'index.js'));

const { Backend, BookStore, PagedBookStore, PUSH_URL } = runPage('docs/recipes/websocket.md');
const LIST = 'GET /api/books';
const emma = { id: 1, title: 'Emma', price: 10 };
const kim = { id: 2, title: 'Kim', price: 8 };

let server: any;
beforeEach(async () => {
  server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
});
afterEach(async () => {
  TestBed.resetTestingModule();
  for (const client of server.clients) client.terminate();
  await new Promise((resolve) => server.close(resolve));
});

const push = (message: object) => server.clients.forEach((client) => client.send(JSON.stringify(message)));

async function setUp() {
  const app = setUpApp({ provide: PUSH_URL, useValue: `ws://127.0.0.1:${server.address().port}` });
  const store: any = TestBed.inject(BookStore);
  await app.answer(LIST, [emma]);
  // The second list is the one for the open socket.
  await app.answer(LIST, [emma]);
  const shows = (...books: object[]) => eventually(() => expect(store.entities()).toEqual(books));
  return { ...app, store, shows };
}

it('shows pushes, with no request and no undo step', async () => {
  const { store, shows, http, errors } = await setUp();
  push({ type: 'saved', book: kim });
  await shows(emma, kim);
  push({ type: 'saved', book: { ...kim, price: 9 } });
  push({ type: 'deleted', id: 1 });
  await shows({ ...kim, price: 9 });
  expect([store.canUndo(), errors]).toEqual([false, []]);
  http.verify();
});

it('keeps a pending edit on top of a push, and the push when the edit fails', async () => {
  const { store, shows, answer } = await setUp();
  store.patchOne({ id: 1, title: 'Persuasion' });
  push({ type: 'saved', book: { ...emma, price: 12 } });
  await shows({ id: 1, title: 'Persuasion', price: 12 });
  await answer('PATCH /api/books/1', null, { status: 422 });
  await shows({ ...emma, price: 12 });
});

it('keeps a push that overtakes a list', async () => {
  const { store, shows, answer } = await setUp();
  store.getAll();
  push({ type: 'saved', book: { ...emma, price: 12 } });
  await shows({ ...emma, price: 12 });
  await answer(LIST, [emma, kim]);
  await shows({ ...emma, price: 12 }, kim);
});

it('shows a new row once when its push overtakes its answer', async () => {
  const { store, shows, answer } = await setUp();
  store.createOne({ title: 'Kim', price: 8 });
  push({ type: 'saved', book: kim });
  push({ type: 'deleted', id: 1 });
  await shows({ ...kim, id: expect.anything() });
  await answer('POST /api/books', kim);
  await shows(kim);
});

it.each(['close', 'terminate'])('connects again after a %s, and loads what it missed', async (end) => {
  const { shows, answer } = await setUp();
  for (const client of server.clients) client[end]();
  await answer(LIST, [emma, kim]);
  push({ type: 'deleted', id: 1 });
  await shows(kim);
});

it('closes the socket with the store', async () => {
  await setUp();
  expect(server.clients.size).toBe(1);
  const closed = once([...server.clients][0], 'close');
  TestBed.resetTestingModule();
  await closed;
});

it('opens no socket while rendering on the server', async () => {
  const url = jest.fn();
  const { answer } = setUpApp(
    { provide: PLATFORM_ID, useValue: 'server' },
    { provide: PUSH_URL, useFactory: url },
  );
  TestBed.inject(BookStore);
  await answer(LIST, [emma]);
  await settle();
  expect(url).not.toHaveBeenCalled();
});

describe('with pages and users', () => {
  const PAGE = `${LIST}?page=1&pageSize=20`;

  async function setUpPaged() {
    const userId = signal('ann');
    const pushes = { ann: new Subject(), bob: new Subject() };
    const app = setUpApp(
      provideUser(() => userId),
      { provide: Backend, useValue: { userId, pushesFor: (user) => pushes[user] } },
    );
    const store: any = TestBed.inject(PagedBookStore);
    await app.answer(PAGE, [emma]);
    return { ...app, store, userId, pushes };
  }

  it('changes a book of this page, and asks the server about any other', async () => {
    const { store, pushes, answer } = await setUpPaged();
    pushes.ann.next({ type: 'saved', book: { ...emma, price: 12 } });
    pushes.ann.next({ type: 'saved', book: kim });
    expect(store.entities()).toEqual([{ ...emma, price: 12 }]);
    await answer(PAGE, [kim]);
    expect(store.entities()).toEqual([kim]);
  });

  it("takes no push of the last user's, and those of the next", async () => {
    const { store, userId, pushes, answer } = await setUpPaged();
    userId.set('bob');
    store.getAll();
    pushes.ann.next({ type: 'saved', book: { ...emma, title: "Ann's" } });
    await answer(PAGE, [emma]);
    pushes.bob.next({ type: 'saved', book: { ...emma, price: 12 } });
    expect([store.entities(), pushes.ann.observed]).toEqual([[{ ...emma, price: 12 }], false]);
  });
});
