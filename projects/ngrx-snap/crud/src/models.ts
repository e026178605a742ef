import type { Signal } from '@angular/core';
import type { SignalStoreFeatureResult } from '@ngrx/signals';
import type {
  EntityId,
  EntityProps,
  EntityState,
  NamedEntityProps,
  NamedEntityState,
} from '@ngrx/signals/entities';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Run } from 'ngrx-snap';
import type { RefreshTrigger } from 'ngrx-snap/async';
import type { CollectionKey } from 'ngrx-snap/internal';
import type { CrudAction, CrudPolicy } from './crud-policy';
import type { CrudDraft, CrudSort, DataSource, FieldOf } from './data-source';
import type { Locking } from './locking';

/** Options of `withCrud`, besides `idKey` or `selectId`. `Field` is the fields that they may name. */
export interface CrudOptions<
  Entity,
  Filter = object,
  Collection extends string = '',
  Field extends string = Extract<keyof NoInfer<Entity>, string>,
> {
  /** The type of a row: `type<Book>()`. */
  entity: Entity;
  /** Makes the source, in the store's injection context. */
  source: () => DataSource<NoInfer<Entity>, NoInfer<Filter>>;
  /** Prefixes the entity state and puts all other members under this name. Default: none. */
  collection?: Collection;
  /** Makes a distinct id for each unconfirmed row. Default: `-1`, `-2` among number ids, else `'tmp-1'`. */
  tempId?: () => EntityId;
  /** The first filter. Default: `{}`. */
  filter?: Filter;
  /** The first order. Default: the server's. */
  sort?: CrudSort<NoInfer<Entity>, Field>;
  /** Rows on a page. Default: no pages. */
  pageSize?: number;
  /** Where a new row stands until the next list. Default: `'end'`. */
  insert?: 'start' | 'end';
  /** What loads the pages again, once a list has been asked for. Default: nothing. */
  refreshOn?: RefreshTrigger | readonly RefreshTrigger[];
  /** Names the fields that hold ids of other rows, in the store's injection context. Default: none. */
  references?: () => { [Field in keyof NoInfer<Entity>]?: CrudCollection | 'self' };
  /** Keeps a write from overwriting somebody else's change: `byVersion` or `byEtag`. Default: none. */
  locking?: Locking<Field>;
  /** The property that holds the time of deletion, as an ISO string. Default: `delete` removes the row. */
  softDelete?: Field;
  /** `false` changes rows only when the server has answered. Default: `true`. */
  optimistic?: boolean;
  /** Checks and parses each row from the server. Default: none. */
  schema?: StandardSchemaV1<unknown, NoInfer<Entity>>;
  /** Makes the policy, in the store's injection context. Default: whatever `provideCrudPolicy` allows. */
  policy?: () => CrudPolicy<NoInfer<Entity>>;
  /** Publishes `<name>:create:one` and so on after each success; see `crudEvents`. Default: no events. */
  name?: string;
}

/** A store with `withCrud`, or a named collection such as `store.book`. */
export interface CrudCollection {
  readonly page: Signal<number> & { readonly size: Signal<number | undefined> };
  readonly selectedIds: Signal<EntityId[]>;
}

/** The parts of the query that `getAll` is to set. A new filter, sort or size without `page` means page 1. */
export interface CrudListOptions<Entity, Filter = object, Field = Extract<keyof Entity, string>> {
  /** The fields of the filter that change. */
  filter?: Partial<Filter>;
  /** `undefined` gives the server's order. */
  sort?: CrudSort<Entity, Field> | undefined;
  page?: number;
  pageSize?: number;
  /** Loads all the pages that `loadMore` has gathered, and not only the first. Default: `false`. */
  keepPages?: boolean;
}

/** The slices that `withCrud` adds to those of `withEntities`. They are stored with the rows. */
export interface CrudState<Entity, Filter> {
  /** The rows are those of the pages from `firstPage` to `page`, which differ after `loadMore`. */
  crudQuery: {
    filter: Filter;
    sort: CrudSort<Entity> | null;
    firstPage: number;
    page: number;
    /** Set once `getAll` has been given one. */
    pageSize?: number;
  };
  /**
   * `null` until a list has answered. The total is the rows here plus `unloaded`, and is not `exact` while
   * uncounted pages may follow.
   */
  crudTotal: {
    unloaded: number;
    exact: boolean;
    /** How many of the server's rows have been read, while numbered pages follow. */
    offset?: number;
    /** The `next` of each page that has been seen, from a source that pages by cursor. */
    cursors?: unknown[];
    /** The size that the server uses in place of the one asked for, or `null` if it has no pages. */
    pageSize?: number | null;
    /** Where the rows came from, for a source whose URL changes. */
    url?: string;
  } | null;
}

/** The signals of a collection. */
export interface CrudSignals<Entity, Filter> {
  /** The rows that are not soft-deleted. */
  activeEntities: Signal<Entity[]>;
  filter: Signal<Filter>;
  sort: Signal<CrudSort<Entity> | undefined>;
  /** Counts from 1. `page.size()` is the number of rows on a page. */
  page: Signal<number> & { readonly size: Signal<number | undefined> };
  /** The rows on all pages, pending creates and deletes included. */
  total: Signal<number>;
  /** At least 1. */
  pageCount: Signal<number>;
  hasNextPage: Signal<boolean>;
  selectedIds: Signal<EntityId[]>;
  selectedEntities: Signal<Entity[]>;
  /** The row that `getOne` or `setCurrent` named last. */
  current: Signal<Entity | undefined>;
  /** A read is running. */
  isLoading: Signal<boolean>;
  /** A write is running or waiting for its turn. */
  isSaving: Signal<boolean>;
  /** The error of the last call that failed; `undefined` from the start of the next call. */
  lastError: Signal<unknown>;
}

/** The changes to one row, with what identifies it. */
export type CrudPatch<Entity, IdKey extends keyof Entity> = Partial<Entity> & Pick<Entity, IdKey>;

/** The methods of a collection. `IdKey` is `never` with `selectId`. */
export type CrudMethods<Entity, Filter, IdKey extends keyof Entity> = {
  /** Sets these parts of the query, and loads it in place of the rows. */
  getAll(options: CrudListOptions<Entity, Filter, FieldOf<Entity>>): Run<Entity[]>;
  /** Loads the current query in place of the rows. The newest call wins. */
  getAll(): Run<Entity[]>;
  /** Loads a row and makes it `current`. */
  getOne(id: EntityId): Run<Entity>;
  getMany(ids: readonly EntityId[]): Run<Entity[]>;
  createOne(draft: CrudDraft<Entity, IdKey>): Run<Entity>;
  createMany(drafts: readonly CrudDraft<Entity, IdKey>[]): Run<Entity[]>;
  /** Replaces a row. */
  updateOne(row: Entity): Run<Entity>;
  updateMany(rows: readonly Entity[]): Run<Entity[]>;
  /** Changes some properties of a row. `undefined` removes one. */
  patchOne(patch: CrudPatch<Entity, IdKey>): Run<Entity>;
  patchMany(patches: readonly CrudPatch<Entity, IdKey>[]): Run<Entity[]>;
  /** Removes a row or, with `softDelete`, marks it. */
  deleteOne(id: EntityId): Run<EntityId>;
  deleteMany(ids: readonly EntityId[]): Run<EntityId[]>;
  /** Takes back a soft delete. */
  restoreOne(id: EntityId): Run<Entity>;
  restoreMany(ids: readonly EntityId[]): Run<Entity[]>;
  /** Removes a row for good, also with `softDelete`. */
  destroyOne(id: EntityId): Run<EntityId>;
  destroyMany(ids: readonly EntityId[]): Run<EntityId[]>;
  /** Changes some fields of the filter and loads page 1. */
  updateFilter(changes: Partial<Filter>): Run<Entity[]>;
  /** Loads page 1 in this order, or in the server's. */
  setSort(sort: CrudSort<Entity, FieldOf<Entity>> | undefined): Run<Entity[]>;
  // `Parameters` takes the last overload, and this one gives a plain `CrudSort` for a generic row too.
  /** Loads page 1 in this order, or in the server's. */
  setSort(sort: CrudSort<Entity> | undefined): Run<Entity[]>;
  gotoPage(page: number): Run<Entity[]>;
  /** Appends the next page. It is `skipped` if there is none, or while a list is loading. */
  loadMore(): Run<Entity[]>;
  /** Selects a row that is shown, or with `false` deselects it. */
  setSelected(id: EntityId, on?: boolean): void;
  clearSelection(): void;
  setCurrent(id: EntityId | null | undefined): void;
  /** The row has a write of this kind that the server has not answered. */
  isPending(id: EntityId, kind: 'create' | 'update' | 'patch' | 'delete' | 'restore' | 'destroy'): boolean;
  /** The row has a write that the server has not answered. */
  isPending(id: EntityId): boolean;
  /** Why the last write or `getOne` of this row failed, until the next one starts. */
  errorOf(id: EntityId): unknown;
  /** Asks the policy. It follows the signals that the policy reads. */
  can(action: CrudAction, entity?: Entity): boolean;
  /** For `@for`: it stays the same when a temporary id becomes the real one. */
  trackKey(row: Entity): EntityId;
};

/** What `withCrud` adds to a store. */
export type CrudFeatureResult<
  Entity,
  Filter,
  IdKey extends keyof Entity,
  Collection extends string = '',
> = Collection extends ''
  ? {
      state: EntityState<Entity> & CrudState<Entity, Filter>;
      props: EntityProps<Entity> & CrudSignals<Entity, Filter>;
      methods: CrudMethods<Entity, Filter, IdKey>;
    }
  : {
      state: NamedEntityState<Entity, Collection> & {
        [K in keyof CrudState<Entity, Filter> as CollectionKey<Collection, K>]: CrudState<Entity, Filter>[K];
      };
      props: NamedEntityProps<Entity, Collection> &
        Record<Collection, CrudSignals<Entity, Filter> & CrudMethods<Entity, Filter, IdKey>>;
      methods: {};
    };

/**
 * Lets a generic wrapper reach `store[collection]`, which the open condition of `CrudFeatureResult` hides from it.
 * It is a look-up for the reason given at `CrudClashCheck`, and adds nothing once the name is known.
 */
export type CrudResult<
  Entity,
  Filter,
  IdKey extends keyof Entity,
  Collection extends string,
> = CrudFeatureResult<Entity, Filter, IdKey, Collection> & {
  props: ({ known: unknown } & {
    [open: string]: Record<Collection, CrudSignals<Entity, Filter> & CrudMethods<Entity, Filter, IdKey>>;
  })[[Collection] extends [string] ? 'known' : string];
};

/** The store's members that those of a collection would hide. */
type Clashes<Input extends SignalStoreFeatureResult, Collection extends string> = Extract<
  keyof Input['state'] | keyof Input['props'] | keyof Input['methods'],
  Collection extends ''
    ? keyof CrudSignals<unknown, unknown> | keyof CrudMethods<unknown, unknown, never>
    : Collection
>;

/**
 * Asks for an impossible option, whose name explains it, if a member would hide one of the store's. It is a look-up
 * because TypeScript falls back on the index signature where a generic wrapper leaves the condition open.
 */
export type CrudClashCheck<Input extends SignalStoreFeatureResult, Collection extends string> = {
  [free: string]: unknown;
  clash: Record<
    `the store has '${Clashes<Input, Collection> & string}' already: rename it or choose a collection`,
    never
  >;
}[[Clashes<Input, Collection>] extends [never] ? string : 'clash'];
