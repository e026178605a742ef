import type { HttpContext, HttpHeaders, HttpResponse } from '@angular/common/http';
import type { CrudPage, CrudQuery, SourceCall } from '../data-source';
import type { Dialect, RestRoute } from './dialect';

/** Options of `restSource`. */
export interface RestSourceOptions<Entity, Filter = object, Dto = Entity> {
  /**
   * The collection's URL. A segment such as `:issueId` is filled from the row or else the filter. A function is asked
   * at the moment of each call.
   */
  url: string | (() => string);
  /** The backend's conventions, such as one from `ngrx-snap/dialects`. The other options win over it. Default: none. */
  dialect?: Dialect;
  /** The server has routes for many rows at once. Default: `false`, so `...Many` sends single requests. */
  bulk?: boolean;
  /** Translates between the server's rows and the store's. `toDto` also gets drafts. Default: none. */
  mapper?: { fromDto(dto: Dto): Entity; toDto(entity: Entity): Dto };
  /** Makes a list's parameters; empty ones are left out. Default: the filter, `page`, `pageSize`, `sort=-price`. */
  query?: (query: CrudQuery<Entity, Filter>) => object;
  /** Finds the rows in a list's response. Default: an array with `X-Total-Count`, or one of the usual envelopes. */
  list?(body: unknown, response: HttpResponse<unknown>): readonly Dto[] | CrudPage<Dto>;
  /** Replaces the method or path of some calls. Naming a `...Many` call turns it on. Default: none. */
  routes?: Partial<Record<SourceCall, RestRoute>>;
  /** Sends `Idempotency-Key` with each write, or the header of this name. The server must honour it. Default: `false`. */
  idempotencyKey?: boolean | string;
  /** Passed to `HttpClient` with each request. Default: none. */
  request?: {
    headers?: HttpHeaders | Record<string, string | string[]>;
    withCredentials?: boolean;
    context?: HttpContext;
  };
}
