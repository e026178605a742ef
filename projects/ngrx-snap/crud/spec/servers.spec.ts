import { provideHttpClient } from '@angular/common/http';
import { TestBed } from '@angular/core/testing';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { restSource } from 'ngrx-snap/crud';
import { serve } from '../../spec/support/http-server';
import { type Book, books, codeOf, setUp, titles } from './support';

const stops: (() => unknown)[] = [];
beforeEach(() => TestBed.configureTestingModule({ providers: [provideHttpClient()] }));
afterEach(() => Promise.all(stops.splice(0).map((stop) => stop())));

const storeOver = (rest: any, options = {}) => setUp({ source: () => restSource(rest), ...options }).store;

async function start(handler: Parameters<typeof serve>[0]) {
  const server = await serve(handler);
  stops.push(server.close);
  return `${server.url}/books`;
}

describe.each([
  [
    '0.17',
    ({ filter, sort, page, pageSize }: any) => ({
      ...filter,
      _page: page,
      _limit: pageSize,
      _sort: sort?.field,
      _order: sort?.direction,
    }),
  ],
  [
    '1.0',
    ({ filter, sort, page, pageSize }: any) => ({
      ...filter,
      _page: page,
      _per_page: pageSize,
      _sort: sort && (sort.direction === 'desc' ? '-' : '') + sort.field,
    }),
  ],
])('json-server %s', (version, query) => {
  it('needs no more than a query option', async () => {
    const child = spawn(process.execPath, [join(__dirname, 'json-server.mjs'), version], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    stops.push(() => child.kill());
    const [port] = await once(child.stdout, 'data');
    const url = `http://127.0.0.1:${Number(port)}/books`;
    const store = storeOver({ url, query }, { pageSize: 2, filter: { title: '' } });

    await store.getAll().unwrap();
    await store.createMany(['A', 'B', 'C & D'].map((title) => ({ title }))).unwrap();
    await store.setSort({ field: 'title', direction: 'desc' }).unwrap();
    expect([titles(store), store.total(), store.pageCount()]).toEqual([['C & D', 'B'], 3, 2]);
    await store.loadMore().unwrap();

    const [c, b, a] = store.ids();
    const runs = [store.createOne({ title: 'E' }), store.patchOne({ id: store.ids()[3], price: 5 })];
    runs.push(store.updateOne({ id: a, title: 'A2' }), store.deleteOne(b), store.getOne(c));
    expect((await Promise.all(runs)).map(codeOf)).toEqual(Array(5).fill('success'));
    expect(codeOf(await store.deleteOne(b))).toBe('success');

    const fresh = storeOver({ url });
    const rows = await fresh.getAll().unwrap();
    expect(fresh.entityMap()).toEqual(store.entityMap());
    expect(rows.map(({ title, price }: Book) => [title, price]).sort()).toEqual([
      ['A2', undefined],
      ['C & D', undefined],
      ['E', 5],
    ]);
    await store.updateFilter({ title: 'C & D' }).unwrap();
    expect([store.ids(), store.total()]).toEqual([[c], 1]);
  });
});

it('works with the bulk and soft-delete routes', async () => {
  const rows = new Map(books().map((book) => [book.id, book]));
  const put = (book: Book) => rows.set(book.id, book).get(book.id);
  const mark = (id: number, deletedAt: string | null) => put({ ...rows.get(id)!, deletedAt });
  const routes: Record<string, (body: any) => unknown> = {
    'GET /books': () => [...rows.values()],
    'POST /books/many': (ids) => ids.map((id: number) => rows.get(id)),
    'POST /books/bulk': (drafts) => drafts.map((draft: Book) => put({ ...draft, id: rows.size + 1 })),
    'PUT /books/bulk': (list) => list.map(put).reverse(),
    'PATCH /books/bulk': (list) => list.map((patch: Book) => put({ ...rows.get(patch.id), ...patch })),
    'PATCH /books/delete': (ids) => ids.map((id: number) => mark(id, 'then')),
    'PATCH /books/restore': (ids) => ids.map((id: number) => mark(id, null)),
    'PATCH /books/5/delete': () => mark(5, 'later'),
    'PATCH /books/4/restore': () => mark(4, null),
    'DELETE /books': (ids) => ({ deleted: ids.filter((id: number) => rows.delete(id)).length }),
  };
  const url = await start(async (request, response) => {
    const body = JSON.parse((await text(request)) || 'null');
    response.end(JSON.stringify(routes[`${request.method} ${request.url}`](body)));
  });
  const store = storeOver({ url, bulk: true }, { softDelete: 'deletedAt' });

  await store.getMany([1, 2, 3]).unwrap();
  const runs = [
    store.createMany([{ title: 'Four' }, { title: 'Five' }]),
    store.updateMany([
      { id: 1, title: 'One' },
      { id: 2, title: 'Two' },
    ]),
    store.patchMany([
      { id: 1, price: 1 },
      { id: -1, price: 4 },
    ]),
    store.deleteMany([1, 2, 3, -1]),
    store.restoreMany([1]),
    store.restoreOne(-1),
    store.deleteOne(-2),
    store.destroyMany([3]),
  ];
  expect((await Promise.all(runs)).map(codeOf)).toEqual(Array(8).fill('success'));
  expect(store.entities()).toEqual([...rows.values()]);
  expect(store.activeEntities().map(({ title, price }: Book) => [title, price])).toEqual([
    ['One', 1],
    ['Four', 4],
  ]);
});

describe('a redirect', () => {
  const row = { id: 1, title: 'Saved', price: 1 };
  const redirecting = (status: number, Location: string) =>
    start(({ method, url }, response) => {
      if (!url!.endsWith('/')) response.writeHead(status, { Location }).end();
      else response.end(JSON.stringify(url === '/books/' && method === 'GET' ? books() : row));
    });

  it('fails a create that it has turned into a read of the list', async () => {
    const store = storeOver({ url: await redirecting(301, '/books/') });
    const { error } = await store.createOne({ id: 9, title: 'New' });
    expect([error.message, store.ids()]).toEqual([expect.stringContaining('redirect'), []]);
  });

  it.each([
    [303, '/books/1/', 'createOne'],
    [307, '/books/', 'createOne'],
    [301, '/books/1/', 'patchOne'],
  ])('by %i to %s is followed by %s', async (status, location, method) => {
    const store = storeOver({ url: await redirecting(status, location) });
    expect(
      await store[method](method === 'patchOne' ? { id: 1, title: 'New' } : { title: 'New' }).unwrap(),
    ).toEqual(row);
  });
});

describe('a server that answers with', () => {
  const page = '<!doctype html><title>Oops</title>';
  const html = { 'Content-Type': 'text/html' };

  async function answering(answer: (response: any) => unknown) {
    let first = true;
    const url = await start((_, response) =>
      first ? response.end(JSON.stringify(books())) : answer(response),
    );
    const store = storeOver({ url });
    await store.getAll().unwrap();
    first = false;
    return store;
  }

  it.each([
    ['204', (response: any) => response.writeHead(204).end()],
    ['an empty body', (response: any) => response.end()],
    ['plain text', (response: any) => response.end('OK')],
  ])('%s keeps the optimistic rows', async (_, answer) => {
    const store = await answering(answer);
    await Promise.all([store.patchOne({ id: 1, title: 'One' }).unwrap(), store.deleteOne(2).unwrap()]);
    expect(codeOf(await store.createOne({ title: 'No id' }))).toBe('invalid-output');
    expect(titles(store)).toEqual(['One', 'Book 3']);
  });

  it.each([
    ['an HTML error page', (response: any) => response.writeHead(502, html).end(page), 502],
    ['an HTML page and 200', (response: any) => response.writeHead(200, html).end(page), 'invalid-output'],
    ['broken JSON', (response: any) => response.end('{"id": 1, "tit'), 'invalid-output'],
    ['a dropped connection', (response: any) => response.destroy(), 0],
  ])('%s fails each call and changes nothing', async (_, answer, expected) => {
    // jsdom logs a connection that breaks.
    jest.spyOn(console, 'error').mockImplementation();
    const store = await answering(answer);
    const runs = [
      store.getAll(),
      store.createOne({ title: 'New' }),
      store.patchOne({ id: 1, price: 1 }),
      store.deleteOne(2),
    ];
    expect((await Promise.all(runs)).map(({ error }) => error.code ?? error.status)).toEqual(
      Array(4).fill(expected),
    );
    expect([store.entities(), store.isSaving(), store.isLoading()]).toEqual([books(), false, false]);
  });

  it('404 has deleted the row, but not patched it', async () => {
    const store = await answering((response) => response.writeHead(404).end());
    expect([codeOf(await store.deleteOne(1)), codeOf(await store.patchOne({ id: 2, price: 1 }))]).toEqual([
      'success',
      'error',
    ]);
    expect(store.entities()).toEqual(books().slice(1));
  });
});
