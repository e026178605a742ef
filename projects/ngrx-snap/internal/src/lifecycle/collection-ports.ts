// How the router and forms reach CRUD collections and views, without importing them.

import type { Cause } from '../changes/models';
import { perStore } from '../ngrx/per-store';
import type { Run } from '../work/run';

/** The query of a collection or a view. */
export interface ListQuery {
  readonly filter: object;
  readonly sort: { readonly field: string; readonly direction: 'asc' | 'desc' } | null;
  readonly page: number;
  readonly pageSize: number | undefined;
}

export interface QueryPort {
  readonly kind: 'collection' | 'view';
  readonly name: string;
  readonly declared: ListQuery;
  /** It is reactive. */
  read(): ListQuery;
  /** Sets the query, and sends nothing. */
  ask(query: ListQuery, cause: Cause): void;
  /** Whether the query is that of the last answer, which may have corrected a page past the end. */
  isAnswered?(): boolean;
  /** Loads what `ask` has set, if the app shows a list and has not loaded that by itself. */
  loadAsked?(): void;
  /** Loads the stored query, if a list of the declared one has been quicker than storage. */
  loadStored?(): void;
}

/** The queries of a store's collections and views. Complete once the store starts. */
export const queriesOf = /* @__PURE__ */ perStore((): QueryPort[] => []);

type Fields = Record<string, unknown>;

export interface RowPort {
  /** The row as it is shown, also by an id that it once had. It is reactive. */
  row(id: string | number): Fields | undefined;
  /** Whether two ids name one row, as a temporary id and the real one do. */
  isSameRow(a: string | number, b: string | number): boolean;
  idOf(row: unknown): string | number | undefined;
  /** Keeps the row when the list changes, until the returned function is called. */
  hold(id: string | number): () => void;
  create(draft: Fields): Run<Fields>;
  /** `locking` bases the write on the values that the user has `typedOver`. */
  patch(id: string | number, changes: Fields, typedOver: Fields): Run<Fields>;
}

/** Each collection's rows, by its `page` signal, which a store and a named collection both have. */
export const ROW_PORTS = /* @__PURE__ */ new WeakMap<object, RowPort>();
