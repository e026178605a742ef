import { fieldErrors } from 'ngrx-snap/crud';
import { django, feathers, jsonApi, jsonServer, laravel, odata, postgrest, spring } from 'ngrx-snap/dialects';
import { codeOf, scrollToEnd } from '../../projects/ngrx-snap/crud/spec/support';
import { prices, pricesFrom, useServer } from './support';

/** `size` is what the server makes of a page size of 5. */
const backends = [
  { server: 'django', path: '/page/books/', dialect: django(), size: 10 },
  { server: 'django', path: '/offset/books', dialect: django({ paging: 'offset' }) },
  {
    server: 'django',
    path: '/cursor/books/',
    dialect: django({ paging: 'cursor' }),
    size: 10,
    byCursor: true,
  },
  { server: 'laravel', path: '/books', dialect: laravel(), size: 15 },
  { server: 'feathers', path: '/books', dialect: feathers() },
  { server: 'fortune', path: '/books', dialect: jsonApi({ type: 'books' }) },
  { server: 'cap', path: '/odata/v4/shop/Books', dialect: odata(), idKey: 'ID' },
  { server: 'json-server 0', path: '/books', dialect: jsonServer({ version: 0 }), validates: false },
  { server: 'json-server 1', path: '/books', dialect: jsonServer(), validates: false },
  { server: 'spring', path: '/page/books', dialect: spring() },
  { server: 'spring', path: '/model/books', dialect: spring() },
  { server: 'spring', path: '/hal/books', dialect: spring() },
  { server: 'postgrest', path: '/books', dialect: postgrest() },
];

describe.each(backends)('$server at $path', (backend) => {
  const { server, path, dialect, size = 5, idKey = 'id', byCursor = false, validates = true } = backend;
  const storeOver = useServer(server);
  const open = (options = {}) =>
    storeOver(path, { dialect }, { idKey, pageSize: 5, filter: { title: '', genre: '' }, ...options });
  const pageCount = Math.ceil(25 / size);
  const page = (number: number) => pricesFrom((number - 1) * size + 1, Math.min(number * size, 25));

  it('gives the first, second and last page', async () => {
    const store = open();
    await store.getAll().unwrap();
    expect([prices(store), store.page.size(), store.hasNextPage()]).toEqual([page(1), size, true]);
    if (!byCursor) expect([store.total(), store.pageCount()]).toEqual([25, pageCount]);
    await store.gotoPage(2).unwrap();
    expect(prices(store)).toEqual(page(2));
    await store.gotoPage(pageCount).unwrap();
    expect([prices(store), store.total(), store.hasNextPage()]).toEqual([page(pageCount), 25, false]);
  });

  it.each([2, 3, 99])('opens at page %i, or at the last one before it', async (number) => {
    const store = open();
    const outcome = await store.gotoPage(number);
    const reached = Math.min(number, pageCount);
    if (byCursor) expect(codeOf(outcome)).toBe('unsupported');
    else expect([outcome.error, prices(store), store.page()]).toEqual([undefined, page(reached), reached]);
  });

  it.each([5, 22, undefined])('scrolls to the end with the page size %s', async (pageSize) => {
    const store = open({ pageSize });
    await store.getAll().unwrap();
    await scrollToEnd(store);
    expect([prices(store), store.total()]).toEqual([pricesFrom(1, 25), 25]);
  });

  it('sorts and filters on every page', async () => {
    const store = open();
    await store.getAll({ filter: { genre: 'sf' }, sort: { field: 'price', direction: 'desc' } }).unwrap();
    await scrollToEnd(store);
    expect([prices(store), store.total()]).toEqual([pricesFrom(25, 1).filter((price) => price % 20), 13]);
    await store.updateFilter({ genre: 'none' }).unwrap();
    expect([store.entities(), store.total()]).toEqual([[], 0]);
  });

  it.each([`O'Neil & "Sons" = 100% + #1?`, `x' or title ne 'x`, 'Война и 平和 📚', 'a[0]=b;c\\d (e).f'])(
    'filters by the text %s',
    async (title) => {
      const store = open();
      const created = await store.createOne({ title, genre: 'sf', price: 1 }).unwrap();
      const outcome = await store.updateFilter({ title });
      const found = [outcome.error, store.entities().map((book: any) => book.title), store.total()];
      await store.deleteOne(created[idKey]).unwrap();
      expect(found).toEqual([undefined, [title], 1]);
    },
  );

  it('creates, reads, patches, updates and deletes a row', async () => {
    const store = open();
    const draft = { title: 'New', genre: 'sf', price: 7 };
    const { [idKey]: id } = await store.createOne(draft).unwrap();
    const onServer = () => open().getOne(id).unwrap();
    expect(await onServer()).toMatchObject({ [idKey]: id, ...draft });

    await open()
      .patchOne({ [idKey]: id, price: 8 })
      .unwrap();
    await store.patchOne({ [idKey]: id, title: 'Patched' }).unwrap();
    expect(await onServer()).toMatchObject({ title: 'Patched', genre: 'sf', price: 8 });

    await store.updateOne({ ...store.entityMap()[id], title: 'Updated', price: 9 }).unwrap();
    expect(store.entities()).toMatchObject([{ title: 'Updated', genre: 'sf', price: 9 }]);
    expect(await onServer()).toEqual(store.entities()[0]);

    await store.deleteOne(id).unwrap();
    const { error } = await open().getOne(id);
    expect([404, 'not-found']).toContain(error.status ?? error.code);
    expect(codeOf(await open().deleteOne(id))).toBe('success');
  });

  // json-server takes every write.
  if (validates) {
    it('takes a refused write back, and tells its field errors', async () => {
      const store = open();
      const { error } = await store.createOne({ title: '', genre: 'sf', price: 1 });
      expect([fieldErrors(error), store.entities()]).toEqual([{ title: [expect.any(String)] }, []]);
    });
  }

  it('without its dialect gives all rows, or an error that says what to set', async () => {
    const store = storeOver(path, {}, { idKey, pageSize: 5 });
    let outcome = await store.getAll();
    for (let calls = 0; calls < 10 && !outcome.error && store.hasNextPage(); calls++)
      outcome = await store.loadMore();

    // These two refuse `page` themselves.
    if (server === 'feathers' || server === 'postgrest') expect(outcome.error.status).toBe(400);
    else if (server === 'spring') expect(outcome.error.message).toContain('spring()');
    // Its rows are then whole resources.
    else if (server === 'fortune')
      expect([outcome.error, store.ids().length, store.total()]).toEqual([undefined, 25, 25]);
    else expect([outcome.error, prices(store), store.total()]).toEqual([undefined, pricesFrom(1, 25), 25]);
  });
});
