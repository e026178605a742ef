import { byEtag } from 'ngrx-snap/crud';
import { django, feathers, laravel, odata } from 'ngrx-snap/dialects';
import { codeOf, scrollToEnd } from '../../projects/ngrx-snap/crud/spec/support';
import { prices, pricesFrom, useServer } from './support';

const draft = { title: 'New', genre: 'sf', price: 7 };

describe('CAP', () => {
  const storeOver = useServer('cap');
  const open = (entity: string, options = {}) =>
    storeOver(`/odata/v4/shop/${entity}`, { dialect: odata() }, { idKey: 'ID', ...options });

  it('guards writes by their ETags', async () => {
    const [mine, theirs] = [1, 2].map(() => open('Guarded', { locking: byEtag() }));
    await Promise.all([mine.getAll().unwrap(), theirs.getAll().unwrap()]);
    await theirs.patchMany([1, 2, 3].map((ID) => ({ ID, price: 1 }))).unwrap();

    await Promise.all([
      mine.patchOne({ ID: 1, title: 'A' }).unwrap(),
      mine.patchOne({ ID: 1, title: 'B' }).unwrap(),
    ]);
    expect(await theirs.getOne(1).unwrap()).toMatchObject({ title: 'B', price: 1 });
    const { error } = await mine.patchOne({ ID: 2, price: 2 });
    expect([error.code, error.conflict.fields, mine.entityMap()[2].price]).toEqual([
      'conflict',
      ['price'],
      1,
    ]);
    expect(codeOf(await mine.deleteOne(3))).toBe('conflict');

    await mine.updateOne({ ...mine.entityMap()[4], title: 'Updated' }).unwrap();
    await mine.deleteOne(4).unwrap();
    expect((await theirs.getOne(4)).error.status).toBe(404);
  });

  it.each([undefined, 20])('gives all rows beyond its limit, with the page size %s', async (pageSize) => {
    const store = open('Limited', { pageSize });
    await store.getAll().unwrap();
    expect([prices(store), store.total()]).toEqual([pricesFrom(1, 10), 25]);
    await scrollToEnd(store);
    expect(prices(store)).toEqual(pricesFrom(1, 25));
  });

  it.each(["it's", 'a b&c?d#e', '7', 'Café'])('finds a row by the text key %s', async (name) => {
    const tags = () => open('Tags', { idKey: 'name' });
    await tags().createOne({ name, uses: 1 }).unwrap();
    await tags().patchOne({ name, uses: 2 }).unwrap();
    expect(await tags().getOne(name).unwrap()).toEqual({ name, uses: 2 });
  });

  it('filters by a list and by a number', async () => {
    const store = open('Books', { filter: { price: [10, 20, 30], genre: 'sf' } });
    await store.getAll().unwrap();
    expect(prices(store)).toEqual([10, 30]);
  });

  it('is found out when it passes over a plain filter', async () => {
    const store = storeOver('/odata/v4/shop/Books', {}, { idKey: 'ID', filter: { genre: 'sf' } });
    expect((await store.getAll()).error.message).toContain('odata()');
  });
});

describe('Django', () => {
  const storeOver = useServer('django');

  it('is found out when it redirects a create that lacks the slash', async () => {
    const { error } = await storeOver('/page/books').createOne({ id: 99, ...draft });
    expect(error.message).toMatch(/redirect to .*\/page\/books\/ /);
  });

  it('is found out when it passes over "sort"', async () => {
    const store = storeOver('/page/books/', {}, { sort: { field: 'price', direction: 'desc' } });
    expect((await store.getAll()).error.message).toContain('django()');
  });

  it('goes back a page when the last one has been emptied', async () => {
    const store = storeOver('/page/books/', {}, { pageSize: 10 });
    await store.gotoPage(3).unwrap();
    await store.deleteMany(store.ids()).unwrap();
    await store.getAll().unwrap();
    expect([prices(store), store.page(), store.pageCount()]).toEqual([pricesFrom(11, 20), 2, 2]);
  });

  it('takes a file in a create and in a patch', async () => {
    const store = storeOver('/covers', { dialect: django() });
    const { id, cover } = await store.createOne({ ...draft, cover: new File(['1'], 'front.txt') }).unwrap();
    const patched = await store.patchOne({ id, cover: new File(['2'], 'back.txt') }).unwrap();
    expect([cover, patched]).toEqual([
      expect.stringMatching(/front\.txt$/),
      { id, ...draft, cover: expect.stringMatching(/back\.txt$/) },
    ]);
  });
});

describe('Laravel', () => {
  const storeOver = useServer('laravel');

  it('keeps the filter that the links of cursorPaginate() leave out', async () => {
    const store = storeOver(
      '/cursor/books',
      { dialect: laravel() },
      { pageSize: 5, filter: { genre: 'sf' } },
    );
    await store.getAll().unwrap();
    await scrollToEnd(store);
    expect(prices(store)).toEqual(pricesFrom(1, 25).filter((price) => price % 20));
  });

  it('takes a file in a create and in a patch', async () => {
    const store = storeOver('/books', { dialect: laravel() });
    const { id, cover } = await store.createOne({ ...draft, cover: new File(['front'], 'a.txt') }).unwrap();
    await store.patchOne({ id, price: 8, cover: new File(['back'], 'b.txt') }).unwrap();
    expect([cover, await store.getOne(id).unwrap()]).toEqual([
      'front',
      { id, ...draft, price: 8, cover: 'back' },
    ]);
  });
});

describe('Feathers', () => {
  const storeOver = useServer('feathers');

  it('filters by a list and by an operator', async () => {
    const filter = { title: ['Book 1', 'Book 2', 'Book 3'], price: { $gt: 10 } };
    const store = storeOver('/books', { dialect: feathers() }, { filter });
    await store.getAll().unwrap();
    expect(prices(store)).toEqual([20, 30]);
  });

  it('is found out when it takes "page" for a filter', async () => {
    const { error } = await storeOver('/unchecked/books', {}, { pageSize: 5 }).getAll();
    expect(error.message).toContain('feathers()');
  });
});
