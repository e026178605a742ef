import { inject, type Signal } from '@angular/core';
import {
  type EmptyFeatureResult,
  patchState,
  signalStore,
  type SignalStoreFeature,
  signalStoreFeature,
  type,
  withComputed,
  withHooks,
  withMethods,
  withState,
} from '@ngrx/signals';
import { type EntityId, updateEntity, withEntities } from '@ngrx/signals/entities';
import { expectTypeOf } from 'expect-type';
import type { Run } from 'ngrx-snap';
import { withCallState } from 'ngrx-snap/call-state';
import {
  byVersion,
  crudEvents,
  type CrudFeatureResult,
  type CrudListOptions,
  type CrudMethods,
  type CrudOptions,
  type CrudQuery,
  type CrudSort,
  type DataSource,
  restSource,
  withCrud,
} from 'ngrx-snap/crud';
import { fakeSource } from 'ngrx-snap/testing';
import type { Observable } from 'rxjs';
import { z } from 'zod';

interface Book {
  id: number;
  title: string;
  deletedAt?: string | null;
}
interface Author {
  uuid: string;
  name: string;
}
interface Line {
  order: number;
  sku: string;
  count: number;
}
declare class BookService {
  getAll(query: CrudQuery<Book, { q: string }>): Observable<Book[]>;
  create(draft: Omit<Book, 'id'>): Promise<Book>;
  delete(id: number): Observable<void>;
}
const books = { entity: type<Book>(), source: () => restSource<Book>({ url: '/books' }) };

// Rows, filter and calls are inferred.
{
  const store = inject(
    signalStore(
      withEntities<Book>(),
      withCrud({
        entity: type<Book>(),
        source: () => inject(BookService),
        filter: { q: '', inStock: false },
        sort: { field: 'title', direction: 'asc' },
        softDelete: 'deletedAt',
        schema: z.object({ id: z.number(), title: z.string() }),
        policy: () => (action, book) => action === 'get' || book?.title !== '',
      }),
      withMethods((store) => ({
        push: () => patchState(store, updateEntity({ id: 1, changes: { title: '' } })),
      })),
    ),
  );
  expectTypeOf(store.entities).toEqualTypeOf<Signal<Book[]>>();
  expectTypeOf(store.filter()).toEqualTypeOf<{ q: string; inStock: boolean }>();
  expectTypeOf(store.current()).toEqualTypeOf<Book | undefined>();
  expectTypeOf(store.createOne({ title: '' })).toEqualTypeOf<Run<Book>>();
  expectTypeOf(store.deleteMany(store.selectedIds())).toEqualTypeOf<Run<EntityId[]>>();
  store.patchOne({ id: 0, title: '' });
  // @ts-expect-error a patch needs the id
  store.patchOne({ title: '' });
  // @ts-expect-error the id is a number
  store.patchOne({ id: '1' });
  // @ts-expect-error a draft needs the other fields
  store.createOne({});
  // @ts-expect-error no such field
  store.updateFilter({ query: '' });
  // @ts-expect-error no such field
  store.setSort({ field: 'titel', direction: 'asc' });
}

// Two collections, with `idKey` and with `selectId`.
{
  const store = inject(
    signalStore(
      withState({ page: 'home' }),
      withCrud({
        entity: type<Author>(),
        collection: 'author',
        idKey: 'uuid',
        source: () => fakeSource<Author>(),
      }),
      withCrud({
        entity: type<Line>(),
        collection: 'line',
        selectId: (line) => `${line.order}:${line.sku}`,
        source: () => restSource<Line>({ url: '/lines' }),
      }),
    ),
  );
  expectTypeOf(store.authorEntities()).toEqualTypeOf<Author[]>();
  expectTypeOf(store.line.selectedEntities()).toEqualTypeOf<Line[]>();
  expectTypeOf(store.page()).toEqualTypeOf<string>();
  store.author.createOne({ name: '' });
  store.author.patchOne({ uuid: '', name: '' });
  store.line.patchOne({ order: 1, sku: '', count: 1 });
  // @ts-expect-error a patch needs the id
  store.author.patchOne({ name: '' });
  // @ts-expect-error a composed id needs its parts
  store.line.createOne({ count: 1 });
  // @ts-expect-error the members are under the collection's name
  store.getAll();
}

// A collection's name stays literal beside slices that start with it.
expectTypeOf(
  inject(signalStore(withState({ bookmark: 1 }), withCrud({ ...books, collection: 'book' }))).bookIds(),
).toEqualTypeOf<EntityId[]>();

// Mistakes in the options.
// @ts-expect-error an author has no `id`
withCrud({ entity: type<Author>(), source: () => ({}) });
// @ts-expect-error no such property
withCrud({ entity: type<Author>(), idKey: 'id', source: () => ({}) });
// @ts-expect-error no such property
withCrud({ ...books, softDelete: 'removedAt' });
// @ts-expect-error the source has other rows
withCrud({ entity: type<Book>(), source: () => restSource<Author>({ url: '' }) });
// @ts-expect-error `page` would be hidden
signalStore(withState({ page: 1 }), withCrud(books));
// @ts-expect-error `book` would be hidden
signalStore(withState({ book: 1 }), withCrud({ ...books, collection: 'book' }));

// A generic wrapper.
function withResource<Entity extends { id: EntityId }>(source: () => DataSource<Entity>) {
  return signalStoreFeature(
    withState({ touched: false }),
    withCrud({ entity: type<Entity>(), source, pageSize: 20 }),
    withComputed((store) => ({ first: () => store.entities()[0] })),
    withMethods((store) => ({
      save: (row: Entity) => store.updateOne(row),
      drop: (row: Entity) => store.deleteOne(row.id),
    })),
  );
}
function withNamed<Entity extends { id: EntityId }, Name extends string>(entity: Entity, collection: Name) {
  return signalStoreFeature(
    withCrud({ entity, collection, source: () => restSource<Entity>({ url: collection }) }),
  );
}
{
  const store = inject(signalStore(withResource(books.source), withNamed(type<Book>(), 'loan')));
  expectTypeOf(store.first()).toEqualTypeOf<Book>();
  expectTypeOf(store.save).toEqualTypeOf<(row: Book) => Run<Book>>();
  expectTypeOf(store.loan.getOne(1)).toEqualTypeOf<Run<Book>>();
}

// A generic name after other features leaves the check for clashes to run time.
function withTracked<Entity extends { id: EntityId }, Name extends string>(entity: Entity, collection: Name) {
  return signalStoreFeature(
    withState({ touched: false }),
    withCallState({ collection }),
    withCrud({ entity, collection, source: () => restSource<Entity>({ url: collection }) }),
  );
}
{
  const store = inject(signalStore(withTracked(type<Book>(), 'book')));
  expectTypeOf(store.book.getOne(1)).toEqualTypeOf<Run<Book>>();
  expectTypeOf(store.bookLoading()).toEqualTypeOf<boolean>();
}

// A generic wrapper reaches its collection by name, and names the fields that all its rows have.
function withSorted<
  Entity extends { id: EntityId; version: number; deletedAt?: string },
  Name extends string,
>(entity: Entity, collection: Name) {
  return signalStoreFeature(
    withState({ touched: false }),
    withCrud({
      entity,
      collection,
      source: () => restSource<Entity>({ url: collection }),
      sort: { field: 'id', direction: 'asc' },
      softDelete: 'deletedAt',
      locking: byVersion('version'),
    }),
    withMethods((store) => ({
      load: () => store[collection].getAll(),
      rows: (): Entity[] => store[collection].activeEntities(),
      newestFirst: () => store[collection].setSort({ field: 'id', direction: 'desc' }),
    })),
    withHooks({
      onInit(store) {
        store[collection].getAll({ sort: { field: 'id', direction: 'desc' } });
        // @ts-expect-error not every row has it
        store[collection].setSort({ field: 'title', direction: 'asc' });
        // @ts-expect-error no such method
        store[collection].getEverything();
      },
    }),
  );
}
{
  type Loan = { id: number; version: number };
  const store = inject(signalStore(withSorted(type<Loan>(), 'loan')));
  expectTypeOf(store.load()).toEqualTypeOf<Run<Loan[]>>();
  expectTypeOf(store.loan.current()).toEqualTypeOf<Loan | undefined>();
  // @ts-expect-error no such collection
  store.book.getAll();
}

// A generic wrapper passes on, and reads, values of the public types.
export function withGiven<Entity extends { id: EntityId }>(
  options: CrudOptions<Entity>,
  list: CrudListOptions<Entity>,
) {
  const sort: CrudSort<Entity> | undefined = options.sort ?? list.sort;
  const field: Extract<keyof Entity, string> | undefined = sort?.field ?? options.softDelete;
  return signalStoreFeature(
    withState({ field }),
    withCrud(options),
    withMethods((store) => ({
      load: () => [store.getAll(list), store.setSort(sort), store.setSort(store.sort())],
    })),
  );
}

// A generic wrapper states its result with the public type.
export function withStated<Entity extends { id: EntityId }, Name extends string>(
  entity: Entity,
  collection: Name,
): SignalStoreFeature<EmptyFeatureResult, CrudFeatureResult<Entity, {}, 'id', Name>> {
  return withCrud({ entity, collection, source: () => restSource<Entity>({ url: collection }) });
}

// The filter and the DTO of a REST source.
restSource<Book, { q: string }, { book_id: number; name: string }>({
  url: '',
  query: ({ filter, sort }) => ({
    search: filter.q.trim(),
    by: sort?.field satisfies keyof Book | undefined,
  }),
  mapper: {
    fromDto: (dto) => ({ id: dto.book_id, title: dto.name }),
    toDto: (book) => ({ book_id: book.id, name: book.title }),
  },
});
expectTypeOf(
  restSource({
    url: '',
    mapper: {
      fromDto: (dto: { name: string }): Book => ({ id: 1, title: dto.name }),
      toDto: (book) => ({ name: book.title }),
    },
  }),
).toEqualTypeOf<DataSource<Book>>();

expectTypeOf<ReturnType<ReturnType<typeof crudEvents<Book>>['patchMany']>['payload']>().toEqualTypeOf<
  Book[]
>();

export function sortOfAGenericRow<Row>(
  sort: Parameters<CrudMethods<Row, object, never>['setSort']>[0],
): CrudSort<Row> | undefined {
  return sort;
}
