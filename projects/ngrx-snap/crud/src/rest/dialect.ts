import type { HttpResponse } from '@angular/common/http';
import type { EntityId } from '@ngrx/signals/entities';
import type { CrudPage, CrudQuery, SourceCall } from '../data-source';

/** Where one of a source's calls goes. */
export interface RestRoute {
  method?: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** Below `url`, with `:id` for the id. One that starts with a slash or a scheme takes the place of `url`. */
  path?: string;
}

/** A request with a body, as a dialect's `write` gets it. */
export interface DialectWrite {
  readonly call: SourceCall;
  readonly method: NonNullable<RestRoute['method']>;
  /** The id of the row that is edited. */
  readonly id?: EntityId;
  /** The row or the patch, after `toDto`. A `...Many` call has a list. */
  readonly body: unknown;
  /** The body is a `FormData`, or holds a file and will become one. */
  readonly multipart: boolean;
}

/**
 * A backend's conventions, for `restSource`. What it leaves out is done as without a dialect.
 *
 * @example
 * const directus: Dialect = {
 *   query: ({ page, pageSize }) => ({ page, limit: pageSize, meta: 'filter_count' }),
 *   routes: { update: { method: 'PATCH' } },
 * };
 */
export interface Dialect {
  /** Makes a list's parameters. Empty ones and `NaN` are left out. */
  query?(query: CrudQuery<Record<string, unknown>, Record<string, unknown>>): object;
  /** Finds the rows in a list's response. A total or a next page that it does not give is looked for as usual. */
  list?(body: unknown, response: HttpResponse<unknown>): readonly unknown[] | CrudPage<unknown> | undefined;
  /** The header that a page's total comes in. A page that lacks it fails. */
  totalHeader?: string;
  /** Takes one row out of its envelope. `null` says that the server has no such row. */
  row?(body: object, idKey: string): unknown;
  /** Puts a body into its envelope, and may change the method. */
  write?(write: DialectWrite): Partial<Pick<DialectWrite, 'method' | 'body'>>;
  /** The URL of one row, with the id encoded. `url` has no query and no trailing slash. Default: `url/id`. */
  rowUrl?(url: string, id: EntityId, idKey: string): string;
  /** Every path ends with a slash. */
  trailingSlash?: boolean;
  /** A `DELETE` on the collection's URL removes every row, whatever ids its body has. So none is sent. */
  ignoresDeleteBody?: boolean;
  /** Replaces the method or path of some calls. */
  routes?: Partial<Record<SourceCall, RestRoute>>;
  /** Sent with each request. */
  headers?: Record<string, string>;
  /** Reads the body of a refused write for `fieldErrors`, which reads it as usual after `undefined`. */
  fieldErrors?(body: object): Record<string, string[]> | undefined;
}
