import { HttpContext, HttpContextToken, provideHttpClient } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { restSource } from 'ngrx-snap/crud';
import { books, codeOf, setUp, titles } from './support';

let http: HttpTestingController;
beforeEach(() => {
  TestBed.configureTestingModule({ providers: [provideHttpClient(), provideHttpClientTesting()] });
  http = TestBed.inject(HttpTestingController);
});
afterEach(() => http.verify());

const next = () => http.expectOne(() => true);

function rest(options: object = {}, crud: object = {}, rows: unknown = books()) {
  const { store } = setUp({ source: () => restSource({ url: '/books', ...options }), ...crud });
  store.getAll();
  const { request } = next();
  store.getAll();
  next().flush(rows as object);
  return { store, request };
}

/** Answers the one open request with 204, and says what it was. */
function sent() {
  const open = next();
  open.flush(null, { status: 204, statusText: 'No Content' });
  return [`${open.request.method} ${open.request.urlWithParams}`, open.request.body];
}

describe('routes', () => {
  const row = { id: 1, title: 'One' };
  const soft = { softDelete: 'deletedAt' };

  it.each([
    ['getOne', 1, {}, 'GET /books/1', null],
    ['createOne', { id: 9, title: 'Nine' }, {}, 'POST /books', { id: 9, title: 'Nine' }],
    ['updateOne', row, {}, 'PUT /books/1', row],
    ['patchOne', { id: 1, price: 2, title: undefined }, {}, 'PATCH /books/1', { price: 2, title: null }],
    ['deleteOne', 1, {}, 'DELETE /books/1', null],
    ['deleteOne', 1, soft, 'PATCH /books/1/delete', null],
    ['restoreOne', 1, soft, 'PATCH /books/1/restore', null],
    ['destroyOne', 1, soft, 'DELETE /books/1', null],
    ['getMany', [1, 2], {}, 'POST /books/many', [1, 2]],
    ['createMany', [{ id: 9 }], {}, 'POST /books/bulk', [{ id: 9 }]],
    ['updateMany', [row], {}, 'PUT /books/bulk', [row]],
    ['patchMany', [row], {}, 'PATCH /books/bulk', [row]],
    ['deleteMany', [1, 2], {}, 'DELETE /books', [1, 2]],
    ['deleteMany', [1, 2], soft, 'PATCH /books/delete', [1, 2]],
    ['restoreMany', [1, 2], soft, 'PATCH /books/restore', [1, 2]],
    ['destroyMany', [1, 2], soft, 'DELETE /books', [1, 2]],
    ['deleteOne', 'a/b?c#d %$&', {}, 'DELETE /books/a%2Fb%3Fc%23d%20%25%24%26', null],
  ])('%s(%j) with %j sends %s', (method, input, crud, line, body) => {
    const { store } = rest({ bulk: true }, crud);
    store[method](input);
    const shown = store.entities();
    expect(sent()).toEqual([line, body]);
    expect(store.entities()).toEqual(shown);
  });

  it('can be replaced, and a replaced bulk route is used without bulk', () => {
    const routes = { patch: { method: 'POST', path: ':id/edit/' }, deleteMany: { path: '/trash' } };
    const { store } = rest({ url: '/books/?key=1', routes });
    store.patchOne({ id: 1, price: 1 });
    expect(sent()[0]).toBe('POST /books/1/edit/?key=1');
    store.deleteMany([1, 2]);
    expect(sent()).toEqual(['DELETE /trash', [1, 2]]);
  });

  it.each(['', '.', '..', null, undefined])('never get the id %j', async (id) => {
    const { store } = rest({ bulk: true });
    const runs = [
      store.deleteOne(id),
      store.getOne(id),
      store.updateOne({ id }),
      store.deleteMany([1, id]),
      store.updateMany([{ id }]),
      store.patchMany([{ id }]),
    ];
    expect((await Promise.all(runs)).map(codeOf)).toEqual(Array(6).fill('invalid-input'));
    expect(store.entities()).toEqual(books());
  });

  it('get what request passes', () => {
    const context = new HttpContext().set(new HttpContextToken(() => 0), 1);
    const { request } = rest({ request: { headers: { 'X-Key': 'k' }, withCredentials: true, context } });
    expect([request.headers.get('X-Key'), request.withCredentials, request.context]).toEqual([
      'k',
      true,
      context,
    ]);
  });

  it("keep the URL of a write's moment, and its row out of another parent's list", () => {
    const shelf = signal(1);
    const { store } = rest({ url: () => `/shelves/${shelf()}/books` });
    store.createOne({ title: 'New' });
    store.patchOne({ id: -1, price: 1 });
    const create = next();
    shelf.set(2);
    store.getAll();
    http.expectOne('/shelves/2/books').flush([{ id: 7, title: 'Seven' }]);
    create.flush({ id: 4, title: 'New' });
    expect([sent()[0], titles(store)]).toEqual(['PATCH /shelves/1/books/4', ['Seven']]);
  });
});

describe('a list', () => {
  it("asks with the filter's non-empty fields, the page and the sort", () => {
    const filter = {
      q: 'a+b&c',
      none: '',
      nil: null,
      no: [],
      zero: 0,
      off: false,
      tag: ['x', 'y'],
      day: new Date(0),
    };
    const { request } = rest({}, { filter, pageSize: 5, sort: { field: 'price', direction: 'desc' } });
    expect(request.urlWithParams).toBe(
      '/books?q=a%2Bb%26c&zero=0&off=false&tag=x&tag=y&day=1970-01-01T00:00:00.000Z&page=1&pageSize=5&sort=-price',
    );
  });

  it.each([
    { items: books(), total: 9 },
    { data: books(), items: 9 },
    { data: books(), meta: { total: '9' } },
    { results: books(), count: 9 },
    { content: books(), totalElements: 9 },
    { value: books(), '@odata.count': 9 },
    { items: books(), count: 3, totalCount: 9 },
  ])('is found in an envelope (%#)', (body) => {
    const { store } = rest({}, {}, body);
    expect([store.entities(), store.total()]).toEqual([books(), 9]);
  });

  it.each(['<!doctype html><p>Log in', { books: [] }])('of %j fails, naming the option', (body) => {
    const { message, code } = rest({}, {}, body).store.lastError();
    expect([code, message]).toEqual(['invalid-output', expect.stringContaining('"list"')]);
  });

  it('takes the total of an array from X-Total-Count', () => {
    const { store } = rest({}, { pageSize: 3 });
    store.getAll();
    next().flush(books(), { headers: { 'X-Total-Count': '7' } });
    expect([store.total(), store.pageCount()]).toEqual([7, 3]);
  });

  it('takes URLSearchParams from query', () => {
    expect(rest({ query: () => new URLSearchParams('a=1&a=2') }).request.urlWithParams).toBe(
      '/books?a=1&a=2',
    );
  });

  it('is read by list', () => {
    const { store } = rest(
      { list: (body: any) => ({ items: body.hits, total: body.found }) },
      {},
      { hits: books(), found: 9 },
    );
    expect([store.entities(), store.total()]).toEqual([books(), 9]);
  });
});

it.each([
  ['/books/7', 7],
  ['http://localhost/books/a%20b/?x=1', 'a b'],
  ['/books/007', '007'],
  ['/books', undefined],
])('a create that is answered only by the Location %s gets the id %j', async (Location, id) => {
  const { store } = rest();
  const run = store.createOne({ title: 'New' });
  next().flush(null, { status: 201, statusText: 'Created', headers: { Location } });
  expect(codeOf(await run)).toBe(id ? 'success' : 'invalid-output');
  expect(store.entities()[3]).toEqual(id && { id, title: 'New' });
});

describe('a mapper', () => {
  const mapper = {
    fromDto: (dto: any) => ({ id: dto.book_id, title: dto.name.toLowerCase(), price: dto.cents / 100 }),
    toDto: (book: any) => ({ book_id: book.id, name: book.title.toUpperCase(), cents: book.price * 100 }),
  };
  const mapped = () => rest({ mapper, bulk: true }, {}, [{ book_id: 1, name: 'ONE', cents: 100 }]).store;

  it('translates both ways, and a patch sends only what it changes', () => {
    const store = mapped();
    expect(store.entities()).toEqual([{ id: 1, title: 'one', price: 1 }]);
    store.patchOne({ id: 1, price: 2 });
    expect(sent()[1]).toStrictEqual({ cents: 200 });
    store.patchMany([{ id: 1, title: 'uno' }]);
    expect(sent()[1]).toStrictEqual([{ book_id: 1, name: 'UNO' }]);
  });

  it('reads a row that the store does not hold before it patches it', () => {
    mapped().patchOne({ id: 2, price: 2 });
    http.expectOne({ method: 'GET', url: '/books/2' }).flush({ book_id: 2, name: 'TWO', cents: 100 });
    expect(sent()).toEqual(['PATCH /books/2', { cents: 200 }]);
  });

  it('is not asked about the answer to a delete', async () => {
    const store = mapped();
    const run = store.deleteMany([1]);
    next().flush([{ deleted: true }]);
    expect([codeOf(await run), store.ids()]).toEqual(['success', []]);
  });
});
