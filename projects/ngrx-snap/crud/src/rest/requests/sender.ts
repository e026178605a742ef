// Turns a call into one HTTP request. Every request of `restSource` goes through here. Make it in an injection context.

import { HttpClient, type HttpParams } from '@angular/common/http';
import { inject } from '@angular/core';
import type { EntityId } from '@ngrx/signals/entities';
import { SnapError } from 'ngrx-snap';
import { injectHttpGuard } from 'ngrx-snap/internal';
import { catchError, defer, identity, type Observable, of, throwIfEmpty } from 'rxjs';
import type { SourceCall, SourceContext } from '../../data-source';
import { type Fields, isFields } from '../../rows/fields';
import { DIALECT_OF_ERROR, recover, type Response } from '../answers/response';
import type { DialectWrite } from '../dialect';
import type { RestSourceOptions } from '../rest-options';
import { isMultipart, toFormData } from './multipart';
import { transferCacheFor } from './transfer-cache';
import { fillParents, routeUrl, splitUrl } from './url';
import { headersFor } from './write-conditions';

export type Context = SourceContext<Fields>;
type Method = DialectWrite['method'];

export const ROUTES: Record<SourceCall, [method: Method, path: string, softDeletePath?: string]> = {
  getAll: ['GET', ''],
  getOne: ['GET', ':id'],
  getMany: ['POST', 'many'],
  create: ['POST', ''],
  createMany: ['POST', 'bulk'],
  update: ['PUT', ':id'],
  updateMany: ['PUT', 'bulk'],
  patch: ['PATCH', ':id'],
  patchMany: ['PATCH', 'bulk'],
  delete: ['DELETE', ':id', ':id/delete'],
  deleteMany: ['DELETE', '', 'delete'],
  restore: ['PATCH', ':id/restore'],
  restoreMany: ['PATCH', 'restore'],
  destroy: ['DELETE', ':id'],
  destroyMany: ['DELETE', ''],
};

interface Route {
  readonly method: Method;
  readonly url: string;
}

interface Content {
  readonly id?: EntityId;
  /** Where the parents in the URL come from, if the store does not hold the row. */
  readonly row?: Fields;
  readonly body?: unknown;
  readonly params?: HttpParams;
}

export class Sender {
  readonly #http = inject(HttpClient);
  readonly #guard = injectHttpGuard();
  readonly #options: RestSourceOptions<Fields>;

  constructor(options: RestSourceOptions<Fields>) {
    this.#options = options;
  }

  /** The collection's URL, before its parents are filled in. */
  collectionUrl(context?: Context): string {
    const { url } = this.#options;
    return context?.ɵurl ?? (typeof url === 'string' ? url : url());
  }

  route(call: SourceCall, context: Context, { id, row }: Content): Route {
    const { method, url } = this.template(call, context, id);
    const held = id === undefined ? undefined : context.confirmed?.(id);
    return { method, url: fillParents(url, held, row, context.ɵfilter) };
  }

  /** A call's route, before its parents are filled in. */
  template(call: SourceCall, context: Context, id?: EntityId): Route {
    const { routes, dialect } = this.#options;
    const [usual, hardPath, softPath] = ROUTES[call];
    const soft = context.softDelete && softPath;
    const [ofApp, ofDialect] = [routes?.[call], dialect?.routes?.[call]];
    const url = routeUrl(this.collectionUrl(context), ofApp?.path ?? ofDialect?.path ?? (soft || hardPath), {
      id,
      idKey: context.idKey,
      dialect: ofApp?.path ? undefined : dialect,
    });
    return { method: ofApp?.method ?? ofDialect?.method ?? (soft ? 'PATCH' : usual), url };
  }

  send(call: SourceCall, context: Context, content: Content): Observable<Response> {
    const isPartOfWrite = !call.startsWith('get') || context.idempotencyKey !== undefined;
    return defer(() => this.#request(call, context, content)).pipe(
      this.#guard,
      catchError((error) => {
        const { dialect } = this.#options;
        if (dialect && isFields(error?.error)) DIALECT_OF_ERROR.set(error, dialect);
        return of(recover(error));
      }),
      isPartOfWrite ? throwIfEmpty(unanswered) : identity,
    );
  }

  #request(call: SourceCall, context: Context, content: Content): Observable<Response> {
    // A patch may have had to read its row first.
    if (context.ɵuserLeft?.())
      throw new SnapError('dropped', 'The write was not sent, because the user has left.');
    const { id, params } = content;
    const route = this.route(call, context, content);
    const multipart = isMultipart(content.body);
    if (multipart && Array.isArray(content.body))
      throw new SnapError(
        'invalid-input',
        'A bulk request has no room for files. Write these rows one by one.',
      );

    const write = { call, method: route.method, id, body: content.body, multipart };
    const { method, body } = {
      ...write,
      ...(write.body !== undefined && this.#options.dialect?.write?.(write)),
    };
    if (method === 'DELETE' && id === undefined) this.#assertSparesOtherRows(call, context);
    const headers = headersFor(call, context, this.#options);
    return this.#http.request(method, route.url, {
      ...this.#options.request,
      // The browser writes the type of form data, since it has the boundary.
      ...(multipart
        ? { headers: headers.delete('Content-Type'), body: toFormData(body) }
        : { headers, body }),
      params,
      transferCache: transferCacheFor(method, context, this.#options),
      observe: 'response',
    });
  }

  #assertSparesOtherRows(call: SourceCall, context: Context): void {
    if (!this.#options.dialect?.ignoresDeleteBody) return;
    if (pathOf(this.template(call, context).url) !== pathOf(this.collectionUrl(context))) return;
    throw new SnapError(
      'unsupported',
      'This server would delete every row. Leave out "bulk", or give the call a route of its own.',
    );
  }
}

function pathOf(url: string): string {
  return splitUrl(url)[0].replace(/\/+$/, '');
}

function unanswered(): SnapError {
  return new SnapError(
    'invalid-output',
    'The request ended with no answer. An interceptor may have swallowed an error.',
  );
}
