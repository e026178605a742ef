import { listedOver, storeOver } from './rest-support';
import { books, codeOf, titles } from './support';

const NO_CONTENT = { status: 204 };
const row = { id: 1, title: 'One', price: 1, version: 3 };

describe('one row', () => {
  const copy = (dto: any) => ({ id: dto.id, title: dto.title.trim() });
  const mappers = {
    'no mapper': undefined,
    'a mapper of bare rows': { fromDto: copy, toDto: copy },
    'a mapper that makes text of the id': {
      fromDto: (dto: any) => ({ ...dto, id: String(dto.id) }),
      toDto: copy,
    },
    'a mapper that unwraps': { fromDto: (dto: any) => copy(dto.data ?? dto), toDto: copy },
  };

  describe.each(Object.entries(mappers))('with %s', (_, mapper) => {
    const saved = { id: 7, title: 'Saved' };
    it.each([[{ data: saved }], [[saved]], [{ data: [saved] }]])('is read from %j', async (body) => {
      const [created, read] = [1, 2].map(() => storeOver(() => ({ body }), { mapper }).store);
      const { store: patched } = await listedOver([{ id: 7, title: 'Old' }], { body }, { mapper });
      await Promise.all([
        created.createOne({ title: 'New' }),
        read.getOne(7),
        patched.patchOne({ id: 7, title: 'New' }),
      ]);
      expect([created, read, patched].map(titles)).toEqual([['Saved'], ['Saved'], ['Saved']]);
    });
  });

  it('keeps a data field of its own', async () => {
    const body = { id: 1, data: { id: 9 } };
    expect(
      await storeOver(() => ({ body }))
        .store.getOne(1)
        .unwrap(),
    ).toEqual(body);
    const { store } = await listedOver([body], { body: { data: { id: 8 } } });
    expect(await store.patchOne({ id: 1, data: { id: 8 } }).unwrap()).toEqual({ id: 1, data: { id: 8 } });
  });

  it('is not taken from a list that holds another', async () => {
    const { store } = await listedOver(books(2), { body: [{ id: 2, title: 'Book 2' }] });
    await store.patchOne({ id: 1, title: 'One' });
    expect(titles(store)).toEqual(['One', 'Book 2']);
  });
});

describe('a patch through a mapper', () => {
  const attributes = ({ id: _, ...fields }: any) => fields;
  async function sent(toDto: (book: any) => unknown, patch: object, held: object = row) {
    const { store, requests } = await listedOver([held], NO_CONTENT, {
      mapper: { fromDto: (dto: any) => dto, toDto },
    });
    await store.patchOne({ id: 1, ...patch }).unwrap();
    return requests[0].body;
  }

  it.each([
    [(book: any) => ({ data: book }), { data: { id: 1, title: 'New' } }],
    [(book: any) => ({ book: attributes(book) }), { book: { title: 'New' } }],
    [
      (book: any) => ({ data: { type: 'books', id: `${book.id}`, attributes: attributes(book) } }),
      { data: { type: 'books', id: '1', attributes: { title: 'New' } } },
    ],
    [
      (book: any) => ({ id: book.id, info: attributes(book) }),
      { info: { ...attributes(row), title: 'New' } },
    ],
  ])('sends only its fields and what identifies the row, and values whole (%#)', async (toDto, body) => {
    expect(await sent(toDto, { title: 'New' })).toEqual(body);
  });

  it('does not clear a field that the DTO would have for another value', async () => {
    const toDto = ({ paid, note, due }: any) => ({ paid, note, ...(!paid && { due }) });
    const held = { id: 1, paid: true, note: 'Old', due: 5 };
    expect(await sent(toDto, { paid: true, note: 'New' }, held)).toEqual({ paid: true, note: 'New' });
  });

  it('clears a field that the held row lacks', async () => {
    const toDto = ({ title, note }: any) => ({ title, ...(note && { remark: note }) });
    expect(await sent(toDto, { note: undefined })).toEqual({ remark: null });
  });

  it('does not clear a field that the DTO has only for a missing value', async () => {
    const toDto = ({ note }: any) => (note === undefined ? { useDefault: true } : { note });
    expect(await sent(toDto, { note: null }, { id: 1, note: 'Old' })).toEqual({ note: null });
  });

  it("sends a row's own data whole", async () => {
    const data = { a: 2, b: 1 };
    expect(await sent(attributes, { data }, { id: 1, data: { a: 1, b: 1 } })).toEqual({ data });
  });

  it.each([3, 0, 'a', false, null, new Date(5), ['x'], { major: 1 }])(
    'sends the unchanged version %p',
    async (version) => {
      const toDto = (book: any) => ({
        name: book.title.toUpperCase(),
        cents: book.price * 100,
        lock: book.version,
      });
      expect(await sent(toDto, { title: 'One', version }, { ...row, version })).toEqual({
        name: 'ONE',
        lock: version,
      });
    },
  );

  it('sends only its fields of a FormData', async () => {
    function toDto(book: any) {
      const form = new FormData();
      for (const [name, value] of Object.entries({ ...book, _method: 'PATCH' }))
        form.append(name, `${value}`);
      return form;
    }
    expect(Object.fromEntries(await sent(toDto, { title: 'New' }))).toEqual({
      title: 'New',
      _method: 'PATCH',
    });
  });
});

describe('a create', () => {
  const draft = { id: 9, title: 'New' };

  it.each([[books()], [books(1)], [[]], [{ count: 3, results: books() }], [{ _embedded: {}, page: {} }]])(
    'fails if a redirect has led to a list (%#)',
    async (body) => {
      const { store } = storeOver(() => ({ body, url: 'http://app/books/' }));
      expect([(await store.createOne(draft)).error.message, store.ids()]).toEqual([
        expect.stringContaining('redirect'),
        [],
      ]);
    },
  );

  it.each([
    [{ body: { ...draft, tags: [] }, url: 'http://app/books/9' }],
    [{ body: [draft], status: 201, url: 'http://app/books/' }],
    [{ body: [draft], url: 'http://api/v1/books' }],
    [{ status: 202, headers: { Location: '/jobs/7' } }],
  ])('succeeds with %j', async (answer) => {
    expect(
      await storeOver(() => answer)
        .store.createOne(draft)
        .unwrap(),
    ).toMatchObject(draft);
  });

  it.each([null, { id: 2, state: 'queued' }, { id: 2, title: 'Import' }])(
    "takes no job's id from a 202 with %j",
    async (body) => {
      const { store } = await listedOver(books(), { status: 202, body, headers: { Location: '/jobs/2' } });
      expect([codeOf(await store.createOne({ title: 'New' })), store.entities()]).toEqual([
        'invalid-output',
        books(),
      ]);
    },
  );

  it.each([
    [202, '/books/7', 7],
    [204, 'books(7)', 7],
    [204, "books('it''s')", "it's"],
  ])('takes the id from a %i with the Location %s', async (status, Location, id) => {
    const { store } = storeOver(() => ({ status, headers: { Location } }));
    expect(await store.createOne({ title: 'New' }).unwrap()).toEqual({ id, title: 'New' });
  });

  it('names the header that another origin may hide', async () => {
    const { error } = await storeOver(() => ({ status: 201 })).store.createOne({ title: 'New' });
    expect(error.message).toContain('Access-Control-Expose-Headers');
  });
});

it('fails a delete that is answered by a web page with 404', async () => {
  const { store } = await listedOver(books(), { status: 404, body: '<!DOCTYPE html><pre>Cannot DELETE' });
  expect([(await store.deleteOne(1)).error.status, store.entities()]).toEqual([404, books()]);
});

it('takes back the writes whose errors an interceptor swallows', async () => {
  const { store } = await listedOver(books(), 'swallowed');
  const runs = [
    store.createOne({ id: 9 }),
    store.patchOne({ id: 1, price: 1 }),
    store.deleteOne(2),
    store.getAll(),
  ];
  expect((await Promise.all(runs)).map(codeOf)).toEqual([...Array(3).fill('invalid-output'), 'skipped']);
  expect(store.entities()).toEqual(books());
});

describe('a file', () => {
  const scan = new File(['text'], 'scan.txt');

  it('makes a write multipart, whatever type the app has set', async () => {
    const request = { headers: { 'Content-Type': 'application/json' } };
    const { store, requests } = await listedOver(books(), NO_CONTENT, { request });
    const others = { tags: ['a', 'b'], day: new Date(0), note: null, size: { cm: 2 }, pages: [{ scan }] };
    await store.createOne({ id: 9, scan, ...others }).unwrap();
    await store.patchOne({ id: 1, scan, price: undefined }).unwrap();

    expect(requests.map(({ headers }) => headers.has('Content-Type'))).toEqual([false, false]);
    expect(
      requests.map(({ body }) =>
        [...body].map(([name, value]) => `${name}=${value.name ?? value}`).join(' '),
      ),
    ).toEqual([
      'id=9 scan=scan.txt tags=a tags=b day=1970-01-01T00:00:00.000Z note= size={"cm":2} pages[0][scan]=scan.txt',
      'scan=scan.txt price=',
    ]);
  });

  it('is refused in a FormData and in a bulk request', async () => {
    const { store, requests } = await listedOver([], NO_CONTENT, { bulk: true });
    const outcomes = [await store.createOne(new FormData()), await store.createMany([{ scan }])];
    expect([outcomes.map(codeOf), requests, store.ids()]).toEqual([
      ['invalid-input', 'invalid-input'],
      [],
      [],
    ]);
  });
});

describe('a parent in the URL', () => {
  const rest = { url: 'http://api:8080/issues/:issueId/comments', bulk: true };

  it('comes from the row or else the filter, encoded, and is left out of the query', async () => {
    const { store, requests } = storeOver(
      ({ method }) => (method === 'GET' ? { body: [{ id: 1, issueId: 5 }] } : NO_CONTENT),
      rest,
      {
        filter: { issueId: 'a/b?', q: 'x' },
      },
    );
    await store.getAll();
    await store.createOne({ id: 2 });
    await store.createOne({ id: 3, issueId: 7 });
    await store.patchOne({ id: 1, text: 'New' });
    await store.deleteMany([3]);
    expect(requests.map(({ urlWithParams }) => urlWithParams.split('/issues/')[1])).toEqual([
      'a%2Fb%3F/comments?q=x',
      'a%2Fb%3F/comments',
      '7/comments',
      '5/comments/1',
      '7/comments',
    ]);
  });

  it.each([undefined, '', '..', 2 ** 53])('must not be %p', async (issueId) => {
    const { store, requests } = storeOver(() => NO_CONTENT, rest, { filter: { issueId } });
    const outcomes = [await store.getAll(), await store.createOne({ id: 1 })];
    expect([outcomes.map(codeOf), requests]).toEqual([['invalid-input', 'invalid-input'], []]);
  });
});

it.each([
  [true, 'Idempotency-Key'],
  ['X-Request-Id', 'X-Request-Id'],
])('idempotencyKey: %p gives each write, and no read, its own %s', async (idempotencyKey, header) => {
  const { store, requests } = await listedOver(books(), NO_CONTENT, { idempotencyKey });
  await Promise.all([store.createOne({ id: 9 }), store.deleteOne(1), store.getAll()]);
  const [first, second, read] = requests.map(({ headers }) => headers.get(header));
  expect([first, second, read]).toEqual([expect.any(String), expect.any(String), null]);
  expect(first).not.toBe(second);
});

it('does not spend the Idempotency-Key of a patch on reading its row', async () => {
  const mapper = { fromDto: (dto: any) => dto, toDto: (book: any) => book };
  const { store, requests } = storeOver(() => ({ body: row }), { idempotencyKey: true, mapper });
  await store.patchOne({ id: 1, title: 'New' }).unwrap();
  expect(requests.map(({ method, headers }) => [method, headers.has('Idempotency-Key')])).toEqual([
    ['GET', false],
    ['PATCH', true],
  ]);
});

it('asks for just the parents that the path of a route names', async () => {
  const { store, lines } = storeOver(() => ({ body: { id: 1, issueId: 5 } }), {
    url: '/issues/:issueId/comments',
    routes: { getOne: { path: '/comments/:id' }, delete: { path: '/v2/issues/:issueId/comments/:id' } },
  });
  await store.getOne(1).unwrap();
  await store.deleteOne(1).unwrap();
  expect(lines()).toEqual(['GET /comments/1', 'DELETE /v2/issues/5/comments/1']);
});

it('takes a created row whatever its Location is', async () => {
  const body = { id: '100%', title: 'New' };
  const { store } = storeOver(() => ({ status: 201, body, headers: { Location: '/books/100%' } }));
  expect(await store.createOne({ title: 'New' }).unwrap()).toEqual(body);
});
