import { HttpClient, HttpErrorResponse, type HttpParams, HttpResponse } from '@angular/common/http';
import { assertInInjectionContext, inject } from '@angular/core';
import type { EntityId } from '@ngrx/signals/entities';
import { SnapError } from 'ngrx-snap';
import { catchError, defer, forkJoin, map, type Observable, of, switchMap } from 'rxjs';
import type { CrudPage, DataSource, SourceCall, SourceContext } from './data-source';
import { defaultList, defaultQuery, toParams } from './rest/rest-list';
import type { RestSourceOptions } from './rest/rest-options';
import { checkId, fillParents, idInLocation, parentFieldsOf, routeUrl } from './rest/rest-url';
import { headersFor, versionContent, withEtag, withVersions } from './rest/write-conditions';
import { changesBetween, type Fields, isFields, pickFields, withChanges } from './rows/fields';
import { isId } from './rows/identity';

type Context = SourceContext<Fields>;
type Response = HttpResponse<unknown>;

const ROUTES: Record<SourceCall, [method: string, path: string, softDeletePath?: string]> = {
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

/**
 * A `DataSource` over `HttpClient`. Call it in an injection context.
 *
 * @example
 * withCrud({ entity: type<Book>(), source: () => restSource<Book>({ url: '/api/books' }) });
 */
export function restSource<Entity, Filter = object, Dto = Entity>(
  options: RestSourceOptions<Entity, Filter, Dto>,
): DataSource<Entity, Filter>;
export function restSource(options: RestSourceOptions<Fields>): DataSource<Fields> {
  if (typeof ngDevMode !== 'undefined' && ngDevMode) assertInInjectionContext(restSource);
  const http = inject(HttpClient);
  const { url, mapper, routes, query = defaultQuery } = options;
  const urlOf = (context?: Context): string => context?.ɵurl ?? (typeof url === 'string' ? url : url());

  function send(
    call: SourceCall,
    context: Context,
    { id, row, ...content }: { id?: EntityId; row?: Fields; body?: unknown; params?: HttpParams },
  ): Observable<Response> {
    const [usual, hardPath, softPath] = ROUTES[call];
    const soft = context.softDelete && softPath;
    const { method = soft ? 'PATCH' : usual, path = soft || hardPath } = routes?.[call] ?? {};

    return defer(() => {
      // A patch may have had to read its row first.
      if (context.ɵuserLeft?.())
        throw new SnapError('dropped', 'The write was not sent, because the user has left.');
      const held = id === undefined ? undefined : context.confirmed?.(id);
      const base = fillParents(urlOf(context), held, row, context.ɵfilter);
      return http.request(method, routeUrl(base, path, id), {
        ...options.request,
        headers: headersFor(context, options),
        ...content,
        observe: 'response',
      });
    }).pipe(catchError((error) => of(recover(error))));
  }

  const toDto = (row: Fields): Fields => mapper?.toDto(row) ?? row;
  const fromDto = (dto: unknown): Fields =>
    withEtag(mapper && isFields(dto) ? mapper.fromDto(dto) : (dto as Fields), dto);

  function readRow(response: Response): Fields | undefined {
    const body = jsonOf(response);
    if (isFields(body) && Object.keys(body).length) return withEtag(fromDto(body), body, response);
    return undefined;
  }

  /** An answer with no row may still have the row's new ETag. */
  function readWritten(response: Response): Fields | undefined {
    return (
      readRow(response) ?? (response.headers.has('ETag') ? withEtag({}, undefined, response) : undefined)
    );
  }

  function readRows(response: Response): Fields[] | undefined {
    return defaultList(jsonOf(response), response)?.items.map(fromDto);
  }

  function readList(response: Response): CrudPage<Fields> {
    const { body, status } = response;
    if (status === 204) return { items: [] };
    const list = options.list && !isHtml(body) ? options.list(body, response) : defaultList(body, response);
    const { items, total } = (Array.isArray(list) ? { items: list } : (list ?? {})) as CrudPage<unknown>;
    if (Array.isArray(items)) return { items: items.map(fromDto), total };

    const found = isHtml(body) ? 'an HTML page' : 'no rows that it can find';
    throw new SnapError(
      'invalid-output',
      `restSource got ${found}. Check "url", or read the response with "list".`,
    );
  }

  /** The DTO fields that a patch changes. JSON has no `undefined`, so a removed one is sent as `null`. */
  function patchBody(id: EntityId, changes: Fields, context: Context, withId?: boolean): Observable<Fields> {
    const { idKey } = context;
    const idField = withId && { [idKey ?? 'id']: checkId(id) };
    const toBody = (fields: Fields): Fields =>
      Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, value ?? null]));
    if (!mapper) return of(toBody({ ...idField, ...changes }));

    // `toDto` takes whole rows, so one that the store does not hold is read first.
    const held = context.confirmed?.(id);
    return (held ? of(held) : send('getOne', context, { id }).pipe(map(readRow))).pipe(
      map((row) => {
        if (!row) throw new SnapError('not-found', 'restSource found no row to patch.');
        // The id counts as changed, which yields it under the name that the DTO has for it.
        const before = withId && idKey ? withChanges(row, { [idKey]: undefined }) : row;
        const after = withChanges(row, changes);
        const changed = changesBetween(toDto(before), toDto(after));
        const versionField = context.ɵlocking?.field;
        if (versionField)
          Object.assign(
            changed,
            changesBetween(toDto(withChanges(after, { [versionField]: undefined })), toDto(after)),
          );
        return toBody({ ...(!idKey && idField), ...changed });
      }),
    );
  }

  const byId = (call: SourceCall) => (id: EntityId, context: Context) => {
    const removes = isRemoval(call, context);
    return send(call, context, { id, ...versionContent(context, { hasBody: !removes }) }).pipe(
      map((response) => (removes ? void jsonOf(response) : readRow(response))),
      catchError((error) => {
        // The row is gone, which is what was asked for.
        if (removes && (error.status === 404 || error.status === 410)) return of(undefined);
        throw error;
      }),
    );
  };
  const sendIds = (call: SourceCall, ids: EntityId[], context: Context): Observable<Response> =>
    defer(() => send(call, context, { body: withVersions(ids.map(checkId), context) }));
  const byIds = (call: SourceCall) => (ids: EntityId[], context: Context) =>
    sendIds(call, ids, context).pipe(
      map((response) => (isRemoval(call, context) ? void jsonOf(response) : readRows(response))),
    );
  const byRows = (call: SourceCall) => (rows: Fields[], context: Context) =>
    send(call, context, { row: rows[0], body: rows.map(toDto) }).pipe(map(readRows));

  const source: DataSource<Fields> = {
    ɵurl: typeof url === 'string' ? undefined : url,
    ɵparentFields: () => parentFieldsOf(urlOf()),
    idempotent: !!options.idempotencyKey,
    getAll(asked, context) {
      const inUrl = pickFields(undefined, parentFieldsOf(urlOf(context)));
      const params = toParams(query({ ...asked, filter: withChanges(asked.filter as Fields, inUrl) }));
      return send('getAll', context, { row: asked.filter as Fields, params }).pipe(map(readList));
    },
    getOne: byId('getOne'),
    getMany: (ids, context) =>
      sendIds('getMany', ids, context).pipe(
        map((response) => readRows(response) ?? readList(response).items),
      ),
    create: (draft, context) =>
      send('create', context, { row: draft, body: toDto(draft) }).pipe(
        map((response) => {
          const row = readRow(response);
          if (row && isId(idOf(row, context))) return row;
          const located = idInLocation(response.headers.get('Location'), urlOf(context));
          return located ?? (typeof response.body === 'number' ? response.body : row);
        }),
      ),
    createMany: byRows('createMany'),
    update: (row, context) =>
      send('update', context, { id: idOf(row, context), row, body: toDto(row) }).pipe(map(readWritten)),
    updateMany: (rows, context) =>
      defer(() => {
        for (const row of rows) checkId(idOf(row, context));
        return byRows('updateMany')(rows, context);
      }),
    patch: (id, changes, context) =>
      patchBody(id, changes, context).pipe(
        switchMap((body) => send('patch', context, { id, row: changes, body })),
        map(readWritten),
      ),
    patchMany: (patches, context) =>
      forkJoin(patches.map(({ id, changes }) => patchBody(id, changes, context, true))).pipe(
        switchMap((body) => send('patchMany', context, { body })),
        map(readRows),
      ),
    delete: byId('delete'),
    deleteMany: byIds('deleteMany'),
    restore: byId('restore'),
    restoreMany: byIds('restoreMany'),
    destroy: byId('destroy'),
    destroyMany: byIds('destroyMany'),
  };

  for (const call of Object.keys(ROUTES) as SourceCall[]) {
    if (call.endsWith('Many') && !options.bulk && !routes?.[call]) delete source[call];
  }
  return source;
}

function idOf(row: Fields, context: Context): EntityId | undefined {
  return context.idOf ? context.idOf(row) : (row['id'] as EntityId);
}

/** Nothing is left of the row, so whatever the answer holds is not read. */
function isRemoval(call: SourceCall, { softDelete }: Context): boolean {
  return call.startsWith('destroy') || (call.startsWith('delete') && !softDelete);
}

/** `HttpClient` fails a success whose body is no JSON. Here that becomes a response with the text as its body. */
function recover(error: unknown): Response {
  if (!(error instanceof HttpErrorResponse) || error.status < 200 || error.status > 299) throw error;
  const { headers, status } = error;
  // The fetch backend does not pass the text on, so its first character stands for it.
  const type = headers.get('Content-Type') ?? '';
  const body = error.error?.text ?? (type.includes('html') ? '<' : type.includes('json') ? '{' : '');
  return new HttpResponse({ body, headers, status });
}

function isHtml(body: unknown): boolean {
  return typeof body === 'string' && /^\s*</.test(body);
}

/** A page, such as a login form or an app's fallback route, is no sign that the server did anything. */
function jsonOf({ body }: Response): unknown {
  if (typeof body !== 'string' || !/^\s*[<{[]/.test(body)) return body;
  throw new SnapError(
    'invalid-output',
    `restSource got ${isHtml(body) ? 'an HTML page' : 'broken JSON'}. Check "url" and "routes".`,
  );
}
