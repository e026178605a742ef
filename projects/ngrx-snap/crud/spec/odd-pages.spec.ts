import { books, codeOf, idsTo, listed, scrollToEnd, setUp } from './support';

const cut = (rows: unknown[], page: number, size: number) => rows.slice((page - 1) * size, page * size);
const over = (getAll: (query: any) => unknown, pageSize = 3) =>
  setUp({ pageSize, source: () => ({ getAll: async (query: any) => getAll(query) }) }).store;

it.each([true, false])('a row that is pinned to each page costs no other (counted: %s)', async (counted) => {
  const store = over(({ page, pageSize }) => ({
    items: [{ id: 99 }, ...cut(books(10), page, pageSize)],
    total: counted ? 10 : undefined,
  }));
  await store.getAll().unwrap();
  await scrollToEnd(store);
  expect(store.ids()).toEqual([99, ...idsTo(10)]);
});

describe("a source that passes on its server's link in next", () => {
  const answer = (page: number, name: string) => ({
    items: cut(books(14), page, 3),
    total: 14,
    next: page < 5 ? `https://api.example/books?${name}=${name === 'page' ? page + 1 : page * 3}` : null,
  });

  it.each(['page', 'offset'])('still jumps, if it asks by number (%s)', async (name) => {
    const store = over(({ page }) => answer(page, name));
    const firstIds = [];
    for (const page of [3, 1, 4, 5, 2, 1, 5]) {
      await store.gotoPage(page).unwrap();
      firstIds.push(store.ids()[0]);
    }
    expect([firstIds, store.pageCount(), store.hasNextPage()]).toEqual([[7, 1, 10, 13, 4, 1, 13], 5, false]);
  });

  it('gets the link back, and cannot jump, if it asks by cursor', async () => {
    const store = over(({ cursor }) => answer(Number(cursor?.at(-1) ?? 1), 'page'));
    await store.getAll().unwrap();
    expect(codeOf(await store.gotoPage(4))).toBe('unsupported');
    await store.gotoPage(1).unwrap();
    await scrollToEnd(store);
    expect(store.ids()).toEqual(idsTo(14));
  });
});

describe('cursors', () => {
  it('end where next is left out, also after a full page', async () => {
    const store = over(({ cursor = 1 }) => ({
      items: cut(books(6), cursor, 3),
      ...(cursor < 2 && { next: 2 }),
    }));
    await store.getAll().unwrap();
    await store.loadMore().unwrap();
    expect([store.ids(), store.hasNextPage()]).toEqual([idsTo(6), false]);
  });

  it('stay on the last page with rows, when the one after it is empty', async () => {
    const store = over(({ cursor = 1 }) => ({
      items: cut(books(6), cursor, 3),
      next: cursor < 3 ? cursor + 1 : null,
    }));
    for (const page of [1, 2, 3]) await store.gotoPage(page).unwrap();
    expect([store.ids(), store.page(), store.hasNextPage()]).toEqual([[4, 5, 6], 2, false]);
  });
});

it('an edit that takes a row out of a search skips no later row', async () => {
  const rows = books(9);
  const { store } = setUp({
    pageSize: 3,
    filter: { q: 'Book' },
    source: () => ({
      getAll: async ({ filter, page }: any) =>
        cut(
          rows.filter(({ title }) => title.includes(filter.q)),
          page,
          3,
        ),
      patch: async (id: number, changes: object) => (rows[id - 1] = { ...rows[id - 1], ...changes }),
    }),
  });
  await store.getAll().unwrap();
  await store.patchOne({ id: 2, title: 'Other' }).unwrap();
  await scrollToEnd(store);
  expect(store.ids()).toEqual(idsTo(9));
});

describe('a field that only getOne brings', () => {
  const full = { id: 1, title: 'One', body: 'Text' };
  const summaries = async () => [{ id: 1, title: 'Listed' }];

  it("outlives the next list, also if a write's answer had it first", async () => {
    const { store } = await listed({
      source: () => ({ getAll: summaries, getOne: async () => full, patch: async () => full }),
    });
    await store.patchOne({ id: 1, title: 'One' }).unwrap();
    await store.getOne(1).unwrap();
    await store.getAll().unwrap();
    expect(store.entities()).toEqual([{ ...full, title: 'Listed' }]);
  });

  it('is shown although a later list has answered first', async () => {
    let answer!: (row: unknown) => void;
    const { store } = setUp({
      source: () => ({ getAll: summaries, getOne: () => new Promise((resolve) => (answer = resolve)) }),
    });
    const read = store.getOne(1);
    await store.getAll().unwrap();
    answer(full);
    await read.unwrap();
    expect(store.current()).toEqual({ ...full, title: 'Listed' });
  });
});

it.each([
  [12, 3, [9, 10, 11, 12]],
  [13, 4, [13]],
])(
  'a server whose pages have one row more has no empty page at the end of %i rows',
  async (total, pages, ids) => {
    const store = over(({ page }) => ({ items: cut(books(total), page, 4), total }));
    await store.getAll().unwrap();
    await store.gotoPage(store.pageCount()).unwrap();
    expect([store.page(), store.pageCount(), store.ids()]).toEqual([pages, pages, ids]);
    await store.gotoPage(1).unwrap();
    await scrollToEnd(store);
    expect([store.pageCount(), store.ids()]).toEqual([pages, idsTo(total)]);
  },
);
