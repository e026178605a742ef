// What the dialects send, and the answers that the servers of `npm run test:backends` do not give.
import { django, feathers, jsonApi, jsonServer, laravel, odata, postgrest, spring } from 'ngrx-snap/dialects';
import { listedOver, storeOver } from '../../crud/spec/rest-support';
import { books, codeOf } from '../../crud/spec/support';

const NO_CONTENT = { status: 204 };

it.each([
  [django(), '/?q=it\'s&tag=a&tag=b,"&on=false&page=1&page_size=5&ordering=-price', '/a b/'],
  [
    django({ paging: 'offset' }),
    '/?q=it\'s&tag=a&tag=b,"&on=false&limit=5&offset=0&ordering=-price',
    '/a b/',
  ],
  [laravel(), '?q=it\'s&tag[0]=a&tag[1]=b,"&on=0&page=1&per_page=5&sort=-price', '/a b'],
  [feathers(), '?q=it\'s&tag[$in][0]=a&tag[$in][1]=b,"&on=false&$limit=5&$skip=0&$sort[price]=-1', '/a b'],
  [
    jsonApi({ type: 'books', paging: 'page' }),
    '?filter[q]=it\'s&filter[tag]=a,b,"&filter[on]=false&sort=-price&page[size]=5&page[number]=1',
    '/a b',
  ],
  [
    odata(),
    `?$filter=q eq 'it''s' and (tag eq 'a' or tag eq 'b,"') and on eq false&$orderby=price desc&$top=5&$skip=0&$count=true`,
    "('a b')",
  ],
  [jsonServer(), '?q=it\'s&tag=a&tag=b,"&on=false&_page=1&_per_page=5&_sort=-price', '/a b'],
  [spring(), '?q=it\'s&tag=a&tag=b,"&on=false&page=0&size=5&sort=price,desc', '/a b'],
  [
    postgrest(),
    '?q=eq.it\'s&tag=in.("a","b,\\"")&on=eq.false&order=price.desc&limit=5&offset=0',
    '?id=eq.a b',
  ],
])('a dialect writes a query, without its empty fields, and an id (%#)', async (dialect, query, row) => {
  const filter = { q: "it's", tag: ['a', 'b,"'], on: false, none: '', nil: null, no: [] };
  const { store, lines } = storeOver(
    () => NO_CONTENT,
    { dialect },
    { filter, pageSize: 5, sort: { field: 'price', direction: 'desc' } },
  );
  await store.getAll().unwrap();
  await store.deleteOne('a b').unwrap();
  expect(lines()).toEqual([`GET /books${query}`, `DELETE /books${row}`]);
});

it.each([
  [django(), '/books/1/restore/?key=k'],
  [odata(), '/books(1)/restore?key=k'],
  [postgrest({ idColumn: 'book_id' }), '/books/restore?book_id=eq.1&key=k'],
])("a route below a row keeps the URL's own query (%#)", async (dialect, url) => {
  const { store, lines } = storeOver(
    () => NO_CONTENT,
    { url: '/books?key=k', dialect },
    { softDelete: 'deletedAt' },
  );
  await store.restoreOne(1);
  expect(lines()).toEqual([`PATCH ${url}`]);
});

it('the other options win over a dialect', async () => {
  const { store, lines, requests } = storeOver(() => ({ body: { hits: [{ id: 1 }] } }), {
    dialect: { ...odata(), headers: { A: 'dialect', B: 'dialect' }, routes: { delete: { method: 'PUT' } } },
    query: () => ({ all: 1 }),
    list: (body: any) => body.hits,
    routes: { delete: { method: 'POST', path: ':id/drop' } },
    request: { headers: { a: 'app' } },
  });
  await store.getAll().unwrap();
  await store.deleteOne(1).unwrap();
  expect(lines()).toEqual(['GET /books?all=1', 'POST /books/1/drop']);
  expect(['A', 'B'].map((name) => requests[0].headers.get(name))).toEqual(['app', 'dialect']);
});

it('a dialect that has not been called is refused', () => {
  expect(() => storeOver(() => NO_CONTENT, { dialect: django })).toThrow('django()');
});

it.each([jsonServer({ version: 0 }), postgrest()])(
  'a total in a hidden header fails the page (%#)',
  async (dialect) => {
    const { error } = await storeOver(() => ({ body: [] }), { dialect }, { pageSize: 5 }).store.getAll();
    expect(error.message).toContain('Access-Control-Expose-Headers');
  },
);

it('jsonServer searches for text as it is', async () => {
  const dialect = jsonServer({ version: 0, contains: ['title'] });
  const { store, lines } = storeOver(() => NO_CONTENT, { dialect }, { filter: { title: 'C++ (2.)' } });
  await store.getAll();
  expect(lines()).toEqual([String.raw`GET /books?title_like=C\+\+ \(2\.\)`]);
});

it('jsonApi shows a mapper bare rows, and writes relationships back', async () => {
  const relationships = { author: { data: { type: 'people', id: '9' } } };
  const data = [
    {
      type: 'books',
      id: '1',
      attributes: { name: 'One', cents: 1 },
      relationships: { ...relationships, reviews: { links: {} } },
    },
  ];
  const mapper = {
    fromDto: ({ name, ...rest }: any) => ({ ...rest, title: name }),
    toDto: ({ title, ...rest }: any) => ({ ...rest, name: title }),
  };
  const { store, requests } = await listedOver({ data }, NO_CONTENT, {
    dialect: jsonApi({ type: 'books' }),
    mapper,
  });
  await store.patchOne({ id: '1', title: 'Uno' }).unwrap();
  await store.updateOne(store.entities()[0]).unwrap();
  expect(requests.map(({ method, body }) => [method, body.data])).toEqual([
    ['PATCH', { type: 'books', id: '1', attributes: { name: 'Uno' } }],
    ['PATCH', { type: 'books', id: '1', attributes: { name: 'Uno', cents: 1 }, relationships }],
  ]);
});

it('laravel reads a row with a data field, with and without the wrapper', async () => {
  const row = { id: 1, data: { id: 2 } };
  for (const body of [row, { data: row }])
    expect(
      await storeOver(() => ({ body }), { dialect: laravel() })
        .store.getOne(1)
        .unwrap(),
    ).toEqual(row);
});

it('odata writes dates, GUIDs and options of its own', async () => {
  const guid = '01234567-89ab-cdef-0123-456789abcdef';
  const filter = { day: new Date(0), owner: guid, $filter: 'a gt 1 or b', $expand: 'author' };
  const { store, lines } = storeOver(() => NO_CONTENT, { dialect: odata({ guids: true }) }, { filter });
  await store.getAll();
  await store.deleteOne(guid);
  expect(lines()).toEqual([
    `GET /books?$expand=author&$filter=day eq 1970-01-01T00:00:00.000Z and owner eq ${guid} and (a gt 1 or b)&$count=true`,
    `DELETE /books(${guid})`,
  ]);
});

it('postgrest takes back an edit that has matched no row', async () => {
  const { store } = await listedOver([{ id: 1 }], { body: [] }, { dialect: postgrest() });
  expect([codeOf(await store.patchOne({ id: 1, price: 1 })), store.entities()]).toEqual([
    'not-found',
    [{ id: 1 }],
  ]);
});

it('spring reads a Slice, and keeps the links that lead elsewhere', async () => {
  const _links = {
    self: { href: 'http://api/books/a%20b{?projection}' },
    author: { href: 'http://api/people/1' },
  };
  const body = { content: [{ _links }], number: 0, size: 1, numberOfElements: 1, last: true };
  const { store } = storeOver(() => ({ body }), { dialect: spring() }, { pageSize: 1 });
  await store.getAll();
  expect([store.entities(), store.hasNextPage()]).toEqual([[{ id: 'a b', _links }], false]);
});

it.each([feathers(), postgrest()])('sends no DELETE that would empty the table (%#)', async (dialect) => {
  const { store, requests } = await listedOver(books(), NO_CONTENT, { dialect, bulk: true });
  const { error } = await store.deleteMany([1, 2]);
  expect([error?.message, requests, store.ids()]).toEqual([expect.stringContaining('"bulk"'), [], [1, 2, 3]]);
});

it('sends no such DELETE with a write of the app, or to a route that is the collection', async () => {
  const dialect = { ...postgrest(), write: (write: any) => write };
  const routes = { deleteMany: { path: '/books/' } };
  for (const options of [{ bulk: true }, { routes }]) {
    const { store, requests } = await listedOver(books(), NO_CONTENT, { dialect, ...options });
    expect([codeOf(await store.deleteMany([1, 2])), requests]).toEqual(['unsupported', []]);
  }
});

it("sends a bulk DELETE to the app's own route", async () => {
  const routes = { deleteMany: { path: '/book-batches' } };
  const { store, lines } = await listedOver(books(), NO_CONTENT, { dialect: feathers(), routes });
  await store.deleteMany([1, 2]).unwrap();
  expect(lines()).toEqual(['DELETE /book-batches']);
});

it('postgrest does not bring a deleted row back with an update', async () => {
  const { store, lines } = await listedOver([{ id: 1 }], { body: [] }, { dialect: postgrest() });
  const outcome = await store.updateOne({ id: 1, price: 1 });
  expect([codeOf(outcome), lines()]).toEqual(['not-found', ['PATCH /books?id=eq.1']]);
});

it('the query of feathers can be spread', async () => {
  const query = (asked: any) => ({ ...feathers().query?.(asked), $select: 'id' });
  const { store, lines } = storeOver(() => NO_CONTENT, { query }, { pageSize: 5 });
  await store.getAll().unwrap();
  expect(lines()).toEqual(['GET /books?$limit=5&$skip=0&$select=id']);
});
