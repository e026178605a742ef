import { provideHttpClient } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { TestBed } from '@angular/core/testing';
import { patchState, watchState } from '@ngrx/signals';
import { addEntity } from '@ngrx/signals/entities';
import { restSource } from 'ngrx-snap/crud';
import { flushMicrotasks } from '../../spec/support/promises';
import { books, codeOf, listed, loaded, setUp } from './support';

/** A parent that is being created as -1, and will be 4. */
async function family(options = {}, collection?: string) {
  const parents = await loaded({ collection });
  const parent = collection ? parents.store[collection] : parents.store;
  const children = setUp({
    rows: [{ id: 1, bookId: 1 }],
    references: () => ({ bookId: parent, tags: parent }),
    ...options,
  });
  const create = parent.createOne({ title: 'New' }).then(codeOf);
  return { parents: parents.source, parent, create, ...children };
}

it.each([undefined, 'book'])(
  'a child shows at once, waits, and is sent with the real id (collection: %s)',
  async (collection) => {
    const { parents, store, source } = await family({}, collection);
    const runs = [store.createOne({ bookId: -1 }), store.patchOne({ id: 1, tags: [2, -1] })];
    await flushMicrotasks();
    expect([store.entities(), source.calls]).toEqual([[{ id: 'tmp-1', bookId: -1 }], []]);

    source.hold();
    parents.release();
    await flushMicrotasks();
    expect(store.entities()).toEqual([{ id: 'tmp-1', bookId: 4 }]);
    source.release();
    await Promise.all(runs);
    expect(source.rows).toEqual([
      { id: 1, bookId: 1, tags: [2, 4] },
      { id: 2, bookId: 4 },
    ]);
  },
);

it('a list for a parent that is not created is empty, and its filter and rows get the real id', async () => {
  const { parents, create, store, source } = await family({ filter: { bookId: 1 } });
  await store.getAll();
  expect([await store.updateFilter({ bookId: -1 }).unwrap(), store.ids(), source.calls.length]).toEqual([
    [],
    [],
    1,
  ]);
  patchState(store, addEntity({ id: 9, bookId: -1 }));
  const run = store.createOne({ bookId: -1 });
  parents.release();
  await create;
  expect(store.filter()).toEqual({ bookId: 4 });
  await run;
  expect(store.entities()).toEqual([
    { id: 9, bookId: 4 },
    { id: 2, bookId: 4 },
  ]);
});

it('a temporary id that a component still holds reaches the real row', async () => {
  const { parents, create, store } = await family({ filter: { bookId: 1 } });
  parents.release();
  await create;
  await store.createOne({ bookId: -1 });
  await store.updateFilter({ bookId: -1 });
  expect(store.entities()).toEqual([{ id: 2, bookId: 4 }]);
});

it('the writes that wait for a create fail with it, and so do later ones', async () => {
  const { parents, store, source } = await family();
  const waiting = store.createOne({ bookId: -1 });
  parents.held()[0].fail('no');
  const outcomes = [await waiting, await store.createOne({ bookId: -1 })];
  expect(outcomes.map(({ error }) => [error.code, error.cause])).toEqual(Array(2).fill(['not-found', 'no']));
  expect([store.ids(), source.calls]).toEqual([[], []]);
});

it('a child waits for a parent that has an id of its own', async () => {
  const { parents, parent, store, source } = await family();
  parent.createOne({ id: 9 });
  const run = store.createOne({ bookId: 9 });
  await flushMicrotasks();
  expect(source.calls).toEqual([]);
  parents.release();
  expect(codeOf(await run)).toBe('success');
});

it('the child of a store that is destroyed is still sent', async () => {
  const { parents, store, source, destroy } = await family();
  const run = store.createOne({ bookId: -1 });
  destroy();
  parents.release();
  expect([codeOf(await run), source.rows[1]]).toEqual(['success', { id: 2, bookId: 4 }]);
});

it.each([false, true])("'self' orders a tree, and waits for no circle (bulk: %s)", async (bulk) => {
  const { store, source } = await loaded({ fake: { bulk }, references: () => ({ parentId: 'self' }) });
  const runs = [
    store.createOne({}),
    store.createOne({ parentId: -1 }),
    store.patchOne({ id: -1, parentId: -2 }),
    store.createMany([
      { id: 80, parentId: 90 },
      { id: 90, parentId: 80 },
    ]),
  ];
  source.release();
  expect((await Promise.all(runs)).map(codeOf)).toEqual(Array(4).fill('success'));
  const [first, second] = store.entities().slice(3);
  expect([first.parentId, second.parentId, first.id > 0]).toEqual([second.id, first.id, true]);
});

it("a parent's id in the URL is the real one", async () => {
  TestBed.configureTestingModule({ providers: [provideHttpClient(), provideHttpClientTesting()] });
  const http = TestBed.inject(HttpTestingController);
  const { parents, create, store } = await family({
    filter: { bookId: 1 },
    source: () => restSource({ url: '/books/:bookId/reviews' }),
  });
  store.getAll();
  http.expectOne('/books/1/reviews').flush([{ id: 1 }]);
  await store.updateFilter({ bookId: -1 });
  store.createOne({ text: 'Good' });
  http.verify();
  parents.release();
  await create;
  http.expectOne('/books/4/reviews').flush({ id: 2, text: 'Good' });
  expect(store.ids()).toEqual([2]);
});

it('refuses what is no collection', () => {
  expect(() => setUp({ references: () => ({ bookId: {} }) })).toThrow(/"bookId" needs a store with withCrud/);
});

it('children show the ids of many new parents when those do, in few patches', async () => {
  const parents = await listed({ rows: books(2000) });
  const { store, source } = setUp({ rows: [], references: () => ({ bookId: parents.store }) });
  const run = parents.store.createMany(books(300).map(({ title }) => ({ title })));
  const newIds = () => parents.store.ids().slice(2000);
  source.hold();
  store.createMany(newIds().map((bookId: number) => ({ bookId })));

  const agreed: boolean[] = [];
  TestBed.runInInjectionContext(() =>
    watchState(store, () => agreed.push(store.entities().every(({ bookId }, at) => bookId === newIds()[at]))),
  );
  await run;
  expect([store.entities().at(-1).bookId, agreed.includes(false), agreed.length < 100]).toEqual([
    2300,
    false,
    true,
  ]);
});
