import { fakeSource } from 'ngrx-snap/testing';

const rows = [
  { id: 1, title: 'Emma', price: 9, tags: ['old'] },
  { id: 2, title: 'dune', price: 10, tags: ['space'] },
  { id: 3, title: 'Ubik', tags: ['space', 'old'] },
];
const context = { abortSignal: new AbortController().signal };

async function idsFor(query: object, options?: object) {
  const { items, total } = await (fakeSource(rows, options) as any).getAll(
    { filter: {}, page: 1, ...query },
    context,
  );
  return [items.map(({ id }: any) => id), total];
}

it.each([
  [{ q: '', price: null, tags: [] }, [1, 2, 3]],
  [{ q: 'U' }, [2, 3]],
  [{ title: 'emm' }, [1]],
  [{ price: 10 }, [2]],
  [{ id: [1, 3] }, [1, 3]],
  [{ tags: 'old' }, [1, 3]],
])('filters by %j', async (filter, ids) => {
  expect(await idsFor({ filter })).toEqual([ids, ids.length]);
});

it('filters by matches', async () => {
  const matches = (row: any, filter: any) => row.price > filter.above;
  expect(await idsFor({ filter: { above: 9 } }, { matches })).toEqual([[2], 1]);
});

it('sorts, with missing values last, and pages', async () => {
  expect(await idsFor({ sort: { field: 'title', direction: 'asc' } })).toEqual([[2, 1, 3], 3]);
  expect(await idsFor({ sort: { field: 'price', direction: 'desc' }, page: 2, pageSize: 2 })).toEqual([
    [3],
    3,
  ]);
});

it('never gives an id twice, and leaves the rows that it was given alone', async () => {
  const source: any = fakeSource(Object.freeze(rows));
  await source.delete(3, context);
  const { id } = await source.create({ title: 'A' }, context);
  await source.delete(id, context);
  expect([id, (await source.create({ title: 'B' }, context)).id]).toEqual([4, 5]);
});

it('holds calls until each is released, failed or aborted', async () => {
  const source: any = fakeSource(rows);
  const controller = new AbortController();
  source.hold('delete');
  const calls = [1, 2].map((id) => source.delete(id, context));
  calls.push(source.delete(3, { abortSignal: controller.signal }), source.getOne(1, context));
  expect(source.rows).toEqual(rows);

  source.held()[1].fail('no');
  controller.abort();
  source.release();
  await Promise.allSettled(calls);
  await expect(calls[1]).rejects.toBe('no');
  expect(source.calls.map(({ name, args, status }: any) => `${name} ${args} ${status}`)).toEqual([
    'delete 1 answered',
    'delete 2 failed',
    'delete 3 aborted',
    'getOne 1 answered',
  ]);
  expect(source.rows).toEqual(rows.slice(1));
});

it('fails only the next call of a name', async () => {
  const source: any = fakeSource(rows);
  source.failNext('patch');
  await source.getOne(1, context);
  await expect(source.patch(1, { price: 1 }, context)).rejects.toThrow('"patch"');
  expect((await source.patch(1, { price: 2 }, context)).price).toBe(2);
});

it('fails a bulk call as a whole', async () => {
  const source: any = fakeSource(rows, { bulk: true });
  await expect(source.deleteMany([1, 9], context)).rejects.toMatchObject({ code: 'not-found' });
  expect(source.rows).toEqual(rows);
});

it('lists all rows for a query that leaves parts out', async () => {
  const source: any = fakeSource([{ id: 1 }, { id: 2 }]);
  expect((await source.getAll()).items).toEqual(source.rows);
  expect(await source.getAll({ pageSize: 1 })).toEqual({ items: [{ id: 1 }], total: 2 });
});
