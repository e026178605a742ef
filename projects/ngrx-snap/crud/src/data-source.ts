import type { EntityId } from '@ngrx/signals/entities';
import type { Observable } from 'rxjs';

/** The name of a row's field. Unlike `Extract`, it takes `'id'` where `Entity` is a type parameter that has one. */
export type FieldOf<Entity> = keyof Entity & string;

/** The order of a list. */
export interface CrudSort<Entity, Field = Extract<keyof Entity, string>> {
  readonly field: Field;
  readonly direction: 'asc' | 'desc';
}

/** What `getAll` asks a source for. */
export interface CrudQuery<Entity, Filter = object> {
  readonly filter: Filter;
  readonly sort: CrudSort<Entity> | undefined;
  /** Counts from 1. */
  readonly page: number;
  /** `undefined` if the collection has no pages. */
  readonly pageSize: number | undefined;
  /** The `next` of the page before, for a source that pages by cursor. */
  readonly cursor?: unknown;
}

/** One page of a list. */
export interface CrudPage<Entity> {
  readonly items: readonly Entity[];
  /** How many rows all pages hold. Without it, a full page is taken to have a successor. */
  readonly total?: number;
  /** For a source that pages by cursor: any JSON value that leads to the next page, or `null` at the end. */
  readonly next?: unknown;
  /** For a source with numbered pages and no total: whether another page follows. */
  readonly hasMore?: boolean;
}

/** A new row, which may lack its id. */
export type CrudDraft<Entity, IdKey extends PropertyKey = 'id'> = Omit<Entity, IdKey> & Partial<Entity>;

/** The last argument of each call to a source. */
export interface SourceContext<Entity = unknown> {
  readonly abortSignal: AbortSignal;
  /** The id's property, or `undefined` if the collection has `selectId`. */
  readonly idKey?: string;
  /** The collection's `softDelete` property. If there is one, `delete` only marks the row. */
  readonly softDelete?: string;
  /** The row as the server last confirmed it, if the store holds it. */
  confirmed?(id: EntityId): Entity | undefined;
  /** The id of a row, by the collection's `idKey` or `selectId`. */
  idOf?(row: Entity): EntityId | undefined;
  /** Unique to a write, and the same for all its attempts. Reads have none. */
  readonly idempotencyKey?: string;
  /** With `locking`: the version or the ETag that a write is based on. A `...Many` call has a list of versions. */
  readonly version?: unknown;
  /** @ignore The collection's `locking`. */
  readonly ɵlocking?: { readonly field?: string };
  /** @ignore The store has `withTransferState`, which decides what of its rows goes into the page. */
  readonly ɵtransfersState?: boolean;
  /** @ignore The filter that the call was made under. */
  readonly ɵfilter?: object;
  /** @ignore Whether the user who made the call has left, so that no further request may be sent for it. */
  ɵuserLeft?(): boolean;
  /** @ignore What `ɵurl` returned when the call was made. */
  readonly ɵurl?: string;
}

/** What a source answers with. Of an observable, the first value counts. */
export type SourceAnswer<T> = PromiseLike<T> | Observable<T>;

/**
 * Where `withCrud` reads and writes rows. A call that the source lacks fails with `unsupported`, except that a
 * `...Many` call falls back on single ones. A write that answers with no row keeps the optimistic one.
 */
export interface DataSource<Entity, Filter = object> {
  getAll?(
    query: CrudQuery<Entity, Filter>,
    context: SourceContext<Entity>,
  ): SourceAnswer<readonly Entity[] | CrudPage<Entity>>;
  getOne?(id: EntityId, context: SourceContext<Entity>): SourceAnswer<Entity | null | undefined>;
  getMany?(ids: EntityId[], context: SourceContext<Entity>): SourceAnswer<readonly Entity[]>;
  /** Answers with the new row or only its id. */
  create?(
    draft: CrudDraft<Entity>,
    context: SourceContext<Entity>,
  ): SourceAnswer<Entity | EntityId | null | void>;
  /** Answers with the new rows or only their ids, in the order of the drafts. */
  createMany?(
    drafts: CrudDraft<Entity>[],
    context: SourceContext<Entity>,
  ): SourceAnswer<readonly (Entity | EntityId)[] | null | void>;
  update?(row: Entity, context: SourceContext<Entity>): SourceAnswer<Entity | null | void>;
  updateMany?(rows: Entity[], context: SourceContext<Entity>): SourceAnswer<readonly Entity[] | null | void>;
  patch?(
    id: EntityId,
    changes: Partial<Entity>,
    context: SourceContext<Entity>,
  ): SourceAnswer<Entity | null | void>;
  patchMany?(
    patches: { id: EntityId; changes: Partial<Entity> }[],
    context: SourceContext<Entity>,
  ): SourceAnswer<readonly Entity[] | null | void>;
  /** With `softDelete`, it may answer with the marked row. */
  delete?(id: EntityId, context: SourceContext<Entity>): SourceAnswer<unknown>;
  deleteMany?(ids: EntityId[], context: SourceContext<Entity>): SourceAnswer<unknown>;
  restore?(id: EntityId, context: SourceContext<Entity>): SourceAnswer<Entity | null | void>;
  restoreMany?(
    ids: EntityId[],
    context: SourceContext<Entity>,
  ): SourceAnswer<readonly Entity[] | null | void>;
  destroy?(id: EntityId, context: SourceContext<Entity>): SourceAnswer<unknown>;
  destroyMany?(ids: EntityId[], context: SourceContext<Entity>): SourceAnswer<unknown>;
  /** It passes `idempotencyKey` to a server that honours it, so a create may be repeated. Default: `false`. */
  readonly idempotent?: boolean;
  /** @ignore Where a call made now would go, if that can change. A write that waits for its turn still goes there. */
  ɵurl?(): string;
  /** @ignore The fields of a row or the filter that are a part of the URL. */
  ɵparentFields?(): readonly string[];
}

/** The name of a source's call. */
export type SourceCall = Exclude<keyof DataSource<unknown>, 'idempotent' | 'ɵurl' | 'ɵparentFields'>;
