import { odata } from 'ngrx-snap/dialects';
import { withTransferState } from 'ngrx-snap/storage';
import { type Answer, storeOver } from './rest-support';
import { books, codeOf, idsTo, scrollToEnd } from './support';

const all = books(25);
const cut = (start: number | string, size: number | string) => all.slice(+start, +start + +size);
const pageOf = (page: number | string, size: number | string) => cut((+page - 1) * +size, size);

function springPage(number: number, size: number): Answer {
  return { body: { content: pageOf(number + 1, size), number, size, totalElements: 25 } };
}

/** Each has 25 books, and reads only the parameters that it knows. */
const servers: Record<string, (params: any) => Answer> = {
  'Django by page': ({ page = 1 }) =>
    page > 3
      ? { status: 404, body: { detail: 'Invalid page.' } }
      : {
          body: {
            count: 25,
            next: page < 3 ? `http://api/books?page=${+page + 1}` : null,
            previous: page > 1 ? 'http://api/books' : null,
            results: pageOf(page, 10),
          },
        },
  'Django by offset': ({ offset = 0, ...others }) => ({
    body: {
      count: 25,
      next:
        offset < 20 ? `http://api/books?${new URLSearchParams({ ...others, offset: +offset + 10 })}` : null,
      previous: +offset ? 'http://api/books?offset=0' : null,
      results: cut(offset, 10),
    },
  }),
  Laravel: ({ page = 1 }) => ({
    body: {
      data: pageOf(page, 15),
      links: { next: page < 2 ? 'http://api/books?page=2' : null },
      meta: { current_page: +page, total: 25 },
    },
  }),
  OData: ({ $skiptoken = 0 }) => ({
    body: {
      value: cut($skiptoken, 10),
      '@odata.nextLink': $skiptoken < 20 ? `Books?$skiptoken=${+$skiptoken + 10}` : undefined,
    },
  }),
  'Rails, FastAPI and ASP.NET': () => ({ body: all }),
  'Spring that counts from 1': ({ page = 1, pageSize = 20 }) => springPage(page - 1, +pageSize),
  PocketBase: ({ page = 1 }) => ({
    body: { page: +page, perPage: 10, totalItems: 25, items: pageOf(page, 10) },
  }),
  Directus: ({ page = 1 }) => ({ body: { data: pageOf(page, 10), meta: { filter_count: 25 } } }),
  GitHub: ({ page = 1 }) => ({
    body: pageOf(page, 10),
    headers: {
      Link: `<http://api/books?page=1>; rel="first"${page < 3 ? `, <http://api/books?page=${+page + 1}>; rel="next"` : ''}`,
    },
  }),
  'Content-Range': ({ page = 1 }) => ({
    body: pageOf(page, 10),
    headers: { 'Content-Range': `books ${page * 10 - 10}-${Math.min(page * 10, 25) - 1}/25` },
  }),
  'has_more, with the count of one page': ({ page = 1 }) => ({
    body: { data: pageOf(page, 10), count: pageOf(page, 10).length, has_more: page < 3 },
  }),
  Spring: ({ page = 0 }) => springPage(+page, 20),
  HAL: () => ({ body: { _embedded: { books: cut(0, 20) }, _links: {}, page: { totalElements: 25 } } }),
  Feathers: () => ({ body: { total: 25, limit: 10, skip: 0, data: cut(0, 10) } }),
  'JSON:API': () => ({
    body: { jsonapi: {}, data: [{ type: 'books', id: '1', attributes: { title: 'One' } }] },
  }),
  Strapi: () => ({ body: { data: cut(0, 10), meta: { pagination: { page: 1, total: 25 } } } }),
  Stripe: () => ({ body: { data: cut(0, 10), has_more: true } }),
  PostgREST: () => ({ body: cut(0, 10), headers: { 'Content-Range': '0-9/25' } }),
  'a total alone': () => ({ body: { items: cut(0, 5), total: 10 } }),
};
const open = (name: string, crud?: object, rest?: object) =>
  storeOver((_, params) => servers[name](params), rest, crud);
const names = Object.keys(servers);
const understood = names.slice(0, names.indexOf('Spring'));

describe.each([5, 10, 20, undefined])('without a dialect, and with the page size %s', (pageSize) => {
  it.each(understood)('%s gives all its rows', async (name) => {
    const { store } = open(name, { pageSize });
    await store.getAll().unwrap();
    await scrollToEnd(store);
    expect([store.ids(), store.total()]).toEqual([idsTo(25), 25]);
  });

  it.each([
    ['Django by page', 3, 3, 21],
    ['Django by page', 9, 3, 21],
    ['Laravel', 2, 2, 16],
    ['Laravel', 3, 2, 16],
    ['PocketBase', 2, 2, 11],
    ['GitHub', 2, 2, 11],
    ['Rails, FastAPI and ASP.NET', 2, 1, 1],
  ])('%s, opened at page %i, shows page %i from row %i', async (name, asked, page, id) => {
    const { store } = open(name, { pageSize });
    await store.gotoPage(asked).unwrap();
    expect([store.page(), store.ids()[0]]).toEqual([page, id]);
  });

  describe.each(['loadMore', 'gotoPage'])('%s', (method) => {
    it.each([
      ['Spring', 'spring()'],
      ['HAL', 'spring()'],
      ['Feathers', 'feathers()'],
      ['PostgREST', 'postgrest()'],
      ['Strapi', '"query"'],
      ['Stripe', '"query"'],
      ['a total alone', '"query"'],
    ])('fails for %s, naming %s', async (name, advice) => {
      const { store } = open(name, { pageSize });
      const error = (await store.getAll()).error ?? (await store[method](2)).error;
      expect([error.code, error.message]).toEqual(['invalid-output', expect.stringContaining(advice)]);
    });
  });
});

it('does not pass the first rows of Django by offset off as page 2', async () => {
  const { error } = await open('Django by offset', { pageSize: 10 }).store.gotoPage(2);
  expect(error.message).toContain("django({ paging: 'offset' })");
});

it("reaches any page through the app's own query, though the answer has links", async () => {
  const query = ({ page, pageSize }: any) => ({ offset: (page - 1) * pageSize });
  const { store } = open('Django by offset', { pageSize: 10 }, { query });
  await store.getAll();
  await store.gotoPage(3).unwrap();
  expect(store.ids()[0]).toBe(21);
});

it.each(['page', 'current_page'])("lets the app's own query count a %s from 0", async (key) => {
  const { store } = storeOver(
    (_, { page }) => ({ body: { items: pageOf(+page + 1, 10), total: 25, [key]: +page } }),
    { query: ({ page }: any) => ({ page: page - 1 }) },
    { pageSize: 10 },
  );
  await store.getAll().unwrap();
  await scrollToEnd(store);
  expect(store.ids()).toEqual(idsTo(25));
});

it('uses only the query string of a link, with the filter and with what the URL has', async () => {
  const { store, lines } = storeOver(
    (_, { after }) => ({
      body: { items: cut(after ?? 0, 2), next: after ? null : 'https://other.example/x?key=1&after=2#top' },
    }),
    { url: '/books?key=1' },
    { filter: { q: 'a' } },
  );
  await store.getAll();
  await store.loadMore();
  expect([lines()[1], store.ids(), store.hasNextPage()]).toEqual([
    'GET /books?key=1&after=2&q=a',
    idsTo(4),
    false,
  ]);
});

it('fails on a link that leads to its own page', async () => {
  const { store } = storeOver(() => ({ body: { items: books(), next: '?after=3' } }));
  await store.getAll();
  expect(codeOf(await store.loadMore())).toBe('invalid-output');
});

it('hands the cursor that "list" gives to "query"', async () => {
  const { store } = storeOver(
    (_, { after = '0' }) => ({ body: { rows: cut(after, 10), end: +after + 10 } }),
    {
      list: ({ rows, end }: any) => ({ items: rows, next: end < 25 ? end : null }),
      query: ({ cursor }: any) => ({ after: cursor }),
    },
  );
  await store.getAll();
  await scrollToEnd(store);
  expect(store.ids()).toEqual(idsTo(25));
});

it('goes back to the last page if the server answers one past the end with it', async () => {
  const { store } = storeOver(
    () => ({ body: { data: books(), items: 3, pages: 1, prev: null, next: null } }),
    {},
    { pageSize: 5 },
  );
  await store.gotoPage(4).unwrap();
  expect([store.page(), store.ids()]).toEqual([1, [1, 2, 3]]);
});

it('keeps a 404 for a page that the server says it has', async () => {
  const server = (_: unknown, { page }: any) => (page > 1 ? { status: 404 } : servers['Directus']({}));
  expect((await storeOver(server, {}, { pageSize: 10 }).store.gotoPage(2)).error.status).toBe(404);
});

it('takes an empty list of Feathers for empty if it is so without pages too', async () => {
  const { store } = storeOver(
    () => ({ body: { total: 0, limit: 5, skip: 0, data: [] } }),
    {},
    { pageSize: 5 },
  );
  expect(codeOf(await store.getAll())).toBe('success');
});

it.each([{}, { list: (body: any) => body.hits.map(Object) }])(
  'says that JSON is broken (%#)',
  async (rest) => {
    const { error } = await storeOver(() => ({ body: '[{"id":1,"price":NaN},]' }), rest).store.getAll();
    expect(error.message).toContain('broken JSON');
  },
);

describe('ids beyond 2^53', () => {
  const [even, odd] = JSON.parse('[{"id":9007199254740992},{"id":9007199254740993}]');
  const asText = expect.stringContaining('as text');

  it('fail a list in which they collide', async () => {
    const { store } = storeOver(() => ({ body: [even, odd] }));
    expect([(await store.getAll()).error.message, store.ids()]).toEqual([asText, []]);
  });

  it.each([[[odd, { id: 2 }]], [[{ id: 2 ** 60 }, { id: 2 ** 60 }]]])(
    'fail a further page in which they do (%#)',
    async (second) => {
      const server = (_: unknown, { page }: any) => ({
        body: { items: page > 1 ? second : [{ id: 1 }, even], total: 4 },
      });
      const { store } = storeOver(server, {}, { pageSize: 2 });
      await store.getAll().unwrap();
      expect((await store.loadMore()).error.message).toEqual(asText);
    },
  );

  it('are listed, but refused in a call', async () => {
    const { store, requests } = storeOver(() => ({ body: [odd] }));
    await store.getAll().unwrap();
    const outcomes = await Promise.all([store.deleteOne(odd.id), store.patchOne(odd), store.getOne(odd.id)]);
    expect(outcomes.map(({ error }) => [error.code, error.message])).toEqual(
      Array(3).fill(['invalid-input', asText]),
    );
    expect([requests.length, store.entities()]).toEqual([1, [odd]]);
  });

  it("fail a create that would take another row's place", async () => {
    const { store } = storeOver(({ method }) => ({
      body: method === 'GET' ? [even] : { ...odd, title: 'New' },
    }));
    await store.getAll().unwrap();
    expect([(await store.createOne({ title: 'New' })).error.message, store.entities()]).toEqual([
      asText,
      [even],
    ]);
  });

  it('fail a row that was asked for by text', async () => {
    const { error } = await storeOver(() => ({ body: odd })).store.getOne('9007199254740993');
    expect(error.message).toEqual(asText);
  });
});

it('takes JSON:API resources as they are, and names their dialect once', async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => undefined);
  const { store } = open('JSON:API');
  await store.getAll().unwrap();
  await store.getAll().unwrap();
  expect(store.entities()).toEqual([{ type: 'books', id: '1', attributes: { title: 'One' } }]);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('jsonApi(')]]);
  warn.mockRestore();
});

it('takes the total from the header that a dialect names', async () => {
  const { store } = storeOver(
    () => ({ body: cut(0, 10), headers: { 'X-WP-Total': '25' } }),
    { dialect: { totalHeader: 'X-WP-Total' } },
    { pageSize: 10 },
  );
  await store.getAll().unwrap();
  expect([store.total(), store.pageCount()]).toEqual([25, 3]);
});

it('prefers totalItems to the count of one page', async () => {
  const { store } = storeOver(
    (_, { page }) => ({ body: { items: pageOf(page, 10), count: pageOf(page, 10).length, totalItems: 25 } }),
    {},
    { pageSize: 10 },
  );
  await store.getAll().unwrap();
  expect([store.total(), store.hasNextPage()]).toEqual([25, true]);
});

it.each([10, 25])('lets a dialect count pages of %i rows from 0', async (pageSize) => {
  const { store } = storeOver(
    (_, { page }) => ({ body: { items: pageOf(+page + 1, pageSize), total: 25, current_page: +page } }),
    { dialect: { query: ({ page }: any) => ({ page: page - 1 }) } },
    { pageSize },
  );
  await store.getAll().unwrap();
  await scrollToEnd(store);
  expect(store.ids()).toEqual(idsTo(25));
});

describe("Angular's transfer cache", () => {
  it.each(['GET', 'POST'])('gets no list by %s from a store with withTransferState', async (method) => {
    const { store, requests } = storeOver(
      () => ({ body: all }),
      { routes: { getAll: { method } } },
      { after: [withTransferState('books')] },
    );
    await store.getAll().unwrap();
    expect(requests[0].transferCache).toBe(false);
  });

  it('is not asked to keep a POST', async () => {
    const { store, requests } = storeOver(() => ({ body: all }), { routes: { getAll: { method: 'POST' } } });
    await store.getAll().unwrap();
    expect(requests[0].transferCache).toBeUndefined();
  });
});

it('takes a whole list that calls itself page 0', async () => {
  const { store } = storeOver(() => ({ body: { items: all, total: 25, current_page: 0 } }));
  await store.getAll().unwrap();
  expect(store.ids()).toEqual(idsTo(25));
});

describe.each([{}, { query: ({ page }: any) => ({ page }) }])(
  'a "next" that the query never sends (%#)',
  (rest) => {
    const open = (total?: number) =>
      storeOver(
        (_, { page }) => ({ body: { items: pageOf(page, 10), total, next: +page < 3 ? +page + 1 : null } }),
        { ...rest, list: (body: unknown) => body },
        { pageSize: 10 },
      ).store;

    it.each([25, undefined])('leaves each page in reach, with the total %s', async (total) => {
      const store = open(total);
      await store.gotoPage(2).unwrap();
      expect(store.ids()[0]).toBe(11);
      await store.loadMore().unwrap();
      expect([store.total(), store.pageCount(), store.hasNextPage()]).toEqual([25, 3, false]);
    });
  },
);

it.each([20, undefined])('goes on while "next" names a page, with the page size %s', async (pageSize) => {
  const { store } = storeOver(
    (_, { page = '1' }) => ({ body: { rows: pageOf(page, 10), nextPage: +page < 3 ? +page + 1 : null } }),
    { list: ({ rows, nextPage }: any) => ({ items: rows, next: nextPage }) },
    { pageSize },
  );
  await store.getAll().unwrap();
  await scrollToEnd(store);
  expect([store.ids(), store.hasNextPage()]).toEqual([idsTo(25), false]);
});

it.each([
  ['/issues/:issueId/comments', '/comments', 'GET /comments?issueId=5'],
  ['/comments', '/issues/:issueId/comments', 'GET /issues/5/comments'],
])('sends a parent once, with the url %s and the route %s', async (url, path, line) => {
  const { store, lines } = storeOver(
    () => ({ body: [] }),
    { url, routes: { getAll: { path } } },
    { filter: { issueId: 5 } },
  );
  await store.getAll().unwrap();
  expect(lines()).toEqual([line]);
});

it('fills a parent that an id in brackets follows', async () => {
  const { store, lines } = storeOver(
    () => ({ body: { value: [{ id: 1 }] } }),
    { url: '/odata/:set', dialect: odata() },
    { filter: { set: 'Books' } },
  );
  await store.getAll().unwrap();
  await store.deleteOne(1).unwrap();
  expect(lines().at(-1)).toBe('DELETE /odata/Books(1)');
});
