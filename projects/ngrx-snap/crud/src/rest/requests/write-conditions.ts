// What makes a write safe to repeat, and keeps it from overwriting somebody else's: `restSource` adds it to a request.

import { HttpHeaders, type HttpParams, type HttpResponse } from '@angular/common/http';
import type { EntityId } from '@ngrx/signals/entities';
import type { SourceCall, SourceContext } from '../../data-source';
import { ETAG_FIELD, ETAGS } from '../../rows/etags';
import { type Fields, isFields } from '../../rows/fields';
import { toParams } from './query';
import type { RestSourceOptions } from '../rest-options';

/** The app's own headers, the dialect's, and those that the call needs. */
export function headersFor(
  call: SourceCall,
  context: SourceContext<Fields>,
  { request, dialect, idempotencyKey }: RestSourceOptions<Fields>,
): HttpHeaders {
  let headers = request?.headers instanceof HttpHeaders ? request.headers : new HttpHeaders(request?.headers);
  for (const [name, value] of Object.entries(dialect?.headers ?? {})) {
    if (!headers.has(name)) headers = headers.set(name, value);
  }
  // A patch may read its row first, in its own context.
  if (call.startsWith('get')) return headers;
  if (idempotencyKey && context.idempotencyKey) {
    headers = headers.set(
      idempotencyKey === true ? 'Idempotency-Key' : idempotencyKey,
      context.idempotencyKey,
    );
  }
  const hasEtag = context.version !== undefined && !context.ɵlocking?.field;
  return hasEtag ? headers.set('If-Match', String(context.version)) : headers;
}

/** The version of a write that has no fields. A removal has no body, and carries it in the query. */
export function versionContent(
  { version, ɵlocking }: SourceContext<Fields>,
  { hasBody }: { hasBody: boolean },
): { body?: Fields; params?: HttpParams } {
  if (!ɵlocking?.field || version === undefined) return {};
  const fields = { [ɵlocking.field]: version };
  return hasBody ? { body: fields } : { params: toParams(fields) };
}

/** The body of a bulk call that names rows: their ids or, with `byVersion`, each id with its version. */
export function withVersions(
  ids: EntityId[],
  { version, ɵlocking, idKey = 'id' }: SourceContext<Fields>,
): unknown[] {
  const field = ɵlocking?.field;
  return field && Array.isArray(version)
    ? ids.map((id, index) => ({ [idKey]: id, [field]: version[index] }))
    : ids;
}

/** Notes the ETag of a row, if `If-Match` can use it: OData's own, or a strong one. */
export function withEtag<T extends object>(row: T, dto: unknown, response?: HttpResponse<unknown>): T {
  const header = response?.headers.get('ETag');
  const etag = (isFields(dto) && dto[ETAG_FIELD]) || (header?.startsWith('"') && header);
  if (typeof etag === 'string' && isFields(row)) ETAGS.set(row, etag);
  return row;
}
