import { assertInInjectionContext } from '@angular/core';
import type { EntityId } from '@ngrx/signals/entities';
import { SnapError } from 'ngrx-snap';
import { saysRowIsGone } from 'ngrx-snap/internal';
import { catchError, defer, forkJoin, map, type Observable, of, switchMap } from 'rxjs';
import type { DataSource, SourceCall } from './data-source';
import { mayBeAnswerToGet, readCreated, redirectError } from './rest/answers/created';
import { jsonOf, type Response } from './rest/answers/response';
import { idOf, RowReader } from './rest/answers/row-reader';
import { isFormData } from './rest/requests/multipart';
import { mappedPatch, withNulls } from './rest/requests/patch-body';
import { type Context, ROUTES, Sender } from './rest/requests/sender';
import { checkId, parentFieldsOf } from './rest/requests/url';
import { versionContent, withVersions } from './rest/requests/write-conditions';
import { RestList } from './rest/rest-list';
import type { RestSourceOptions } from './rest/rest-options';
import type { Fields } from './rows/fields';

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
  if (typeof ngDevMode !== 'undefined' && ngDevMode) {
    assertInInjectionContext(restSource);
    if (typeof options.dialect === 'function')
      throw new SnapError(
        'misuse',
        'restSource needs a dialect that has been called, as in "dialect: django()".',
      );
  }
  const { url, mapper, routes } = options;
  const sender = new Sender(options);
  const reader = new RowReader(options);
  const list = new RestList(options, sender, reader);
  const toDto = (row: Fields): Fields => mapper?.toDto(row) ?? row;

  function patchBody(
    id: EntityId,
    changes: Fields,
    context: Context,
    { withId = false } = {},
  ): Observable<unknown> {
    const { idKey } = context;
    const idField = withId && { [idKey ?? 'id']: checkId(id) };
    if (!mapper) return of(withNulls({ ...idField, ...changes }));

    // `toDto` takes whole rows, so one that the store does not hold is read first.
    const held = context.confirmed?.(id);
    const read = sender
      .send('getOne', context, { id, row: changes })
      .pipe(map((response) => reader.row(response, context, id)));
    return (held ? of(held) : read).pipe(
      map((row) => {
        if (!row) throw new SnapError('not-found', 'restSource found no row to patch.');
        const body = mappedPatch({ row, changes, idKey, withId }, toDto);
        return idKey || isFormData(body) ? body : { ...idField, ...body };
      }),
    );
  }

  const byId = (call: SourceCall) => (id: EntityId, context: Context) => {
    const removes = isRemoval(call, context);
    return sender.send(call, context, { id, ...versionContent(context, { hasBody: !removes }) }).pipe(
      map((response) => (removes ? void jsonOf(response) : reader.row(response, context, id))),
      catchError((error) => {
        // The row is gone, which is what was asked for.
        if (removes && saysRowIsGone(error)) return of(undefined);
        throw error;
      }),
    );
  };
  const sendIds = (call: SourceCall, ids: EntityId[], context: Context): Observable<Response> =>
    defer(() =>
      sender.send(call, context, {
        row: context.confirmed?.(ids[0]),
        body: withVersions(ids.map(checkId), context),
      }),
    );
  const byIds = (call: SourceCall) => (ids: EntityId[], context: Context) =>
    sendIds(call, ids, context).pipe(
      map((response) => (isRemoval(call, context) ? void jsonOf(response) : reader.rows(response))),
    );

  const source: DataSource<Fields> = {
    ɵurl: typeof url === 'string' ? undefined : url,
    ɵparentFields: () => parentFieldsOf(sender.collectionUrl()),
    idempotent: !!options.idempotencyKey,
    getAll: (query, context) => list.get(query, context),
    getOne: byId('getOne'),
    getMany: (ids, context) =>
      sendIds('getMany', ids, context).pipe(
        map((response) => reader.rows(response) ?? list.read(response).items),
      ),
    create: (draft, context) =>
      sender.send('create', context, { row: draft, body: toDto(draft) }).pipe(
        map((response) => {
          const { url } = sender.route('create', context, { row: draft });
          return readCreated(response, reader, { draft, context, url });
        }),
      ),
    createMany: (drafts, context) =>
      sender.send('createMany', context, { row: drafts[0], body: drafts.map(toDto) }).pipe(
        map((response) => {
          const rows = reader.rows(response);
          const { url } = sender.route('createMany', context, { row: drafts[0] });
          if (rows && rows.length !== drafts.length && mayBeAnswerToGet(response, url))
            throw redirectError(response);
          return rows;
        }),
      ),
    update(row, context) {
      const id = idOf(row, context);
      return sender
        .send('update', context, { id, row, body: toDto(row) })
        .pipe(map((response) => reader.written(response, context, id)));
    },
    updateMany: (rows, context) =>
      defer(() => {
        for (const row of rows) checkId(idOf(row, context));
        return sender.send('updateMany', context, { row: rows[0], body: rows.map(toDto) });
      }).pipe(map((response) => reader.rows(response))),
    patch: (id, changes, context) =>
      patchBody(id, changes, context).pipe(
        switchMap((body) => sender.send('patch', context, { id, row: changes, body })),
        map((response) => reader.written(response, context, id)),
      ),
    patchMany: (patches, context) =>
      forkJoin(patches.map(({ id, changes }) => patchBody(id, changes, context, { withId: true }))).pipe(
        switchMap((body) =>
          sender.send('patchMany', context, { row: context.confirmed?.(patches[0].id), body }),
        ),
        map((response) => reader.rows(response)),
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

/** Nothing is left of the row, so whatever the answer holds is not read. */
function isRemoval(call: SourceCall, { softDelete }: Context): boolean {
  return call.startsWith('destroy') || (call.startsWith('delete') && !softDelete);
}
