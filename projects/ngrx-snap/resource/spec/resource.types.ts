import { httpResource } from '@angular/common/http';
import type { Resource, ResourceStatus } from '@angular/core';
import { patchState, signalStore, withMethods, withState } from '@ngrx/signals';
import { addEntity } from '@ngrx/signals/entities';
import { expectTypeOf } from 'expect-type';
import { mapToResource, withEntityResources, withResource } from 'ngrx-snap/resource';

interface Book {
  id: number;
  title: string;
}

const list = () => httpResource<Book[]>(() => '/books', { defaultValue: [] });

const store = new (signalStore(
  withState({ id: 1 }),
  withResource(({ id }) => httpResource<Book>(() => `/books/${id()}`)),
  withResource(() => ({ all: list() })),
  withResource(() => ({ kept: list() }), { errorHandling: 'previous value' }),
  withEntityResources(() => ({ book: list() })),
  withMethods((store) => ({
    reload: () => store._reload() && store._allReload(),
    add: (book: Book) => patchState(store, addEntity(book, { collection: 'book' })),
  })),
))();

expectTypeOf(store.value()).toEqualTypeOf<Book | undefined>();
expectTypeOf(store.allValue()).toEqualTypeOf<Book[] | undefined>();
expectTypeOf(store.keptValue()).toEqualTypeOf<Book[]>();
expectTypeOf(store.allStatus()).toEqualTypeOf<ResourceStatus>();
expectTypeOf(store.bookEntities()).toEqualTypeOf<Book[]>();
expectTypeOf(store).not.toHaveProperty('_reload');
expectTypeOf(store).toExtend<Pick<Resource<Book | undefined>, 'value' | 'status' | 'snapshot'>>();
if (store.hasValue()) expectTypeOf(store.value()).toEqualTypeOf<Book>();
if (store.allHasValue()) expectTypeOf(store.allValue()).toEqualTypeOf<Book[]>();

expectTypeOf(mapToResource(store, 'kept')).toEqualTypeOf<Resource<Book[]>>();
// @ts-expect-error The store has no such resource.
mapToResource(store, 'id');

const rows = new (signalStore({ protectedState: false }, withEntityResources(list)))();
patchState(rows, addEntity({ id: 1, title: 'Emma' }));
expectTypeOf(rows.entities()).toEqualTypeOf<Book[]>();

// @ts-expect-error Rows need an id.
withEntityResources(() => httpResource<string[]>(() => '/tags'));
