// What the answer to a create says of the new row: the row, its id, or that nothing was created.

import type { EntityId } from '@ngrx/signals/entities';
import type { SnapError } from 'ngrx-snap';
import type { SourceContext } from '../../data-source';
import type { Fields } from '../../rows/fields';
import { isId, isRoundedId, ROUNDED_ID } from '../../rows/identity';
import { at } from './envelope';
import { badAnswer, EXPOSE_HEADER, type Response, wasRedirected } from './response';
import { idOf, type RowReader } from './row-reader';

interface Create {
  readonly draft: Fields;
  readonly context: SourceContext<Fields>;
  /** Where it was sent. */
  readonly url: string;
}

export function readCreated(
  response: Response,
  reader: RowReader,
  { draft, context, url }: Create,
): Fields | EntityId | undefined {
  const { body, status, headers } = response;
  if (mayBeAnswerToGet(response, url) && isList(body, draft)) throw redirectError(response);

  const row = reader.row(response, context);
  const rowId = row && idOf(row, context);
  if (isRoundedId(rowId) && context.confirmed?.(rowId as number))
    throw badAnswer(`the id of another row for a new one. ${ROUNDED_ID}.`);
  if (isId(rowId) && status !== 202) return row;

  const echoes = !!row && Object.keys(row).some((key) => key !== context.idKey && key in draft);
  const location = headers.get('Location');
  const located = idInLocation(location ?? '', url);
  // 202 promises the row for later. A `Location` outside the collection, and the id in the body, are then a job's.
  const isJob = status === 202 && !!location && !located?.isInCollection;
  if (isId(rowId) && (!isJob || (echoes && String(rowId) !== located?.id))) return row;

  const id = isJob ? undefined : (located?.id ?? (typeof body === 'number' ? body : undefined));
  if (id !== undefined) return id;
  if (echoes && !isJob) return row;
  if (isId(idOf(draft, context))) return undefined;
  throw badAnswer(
    status === 202
      ? '202 for a create, and so no id yet. Give the draft an id.'
      : `an answer to a create without an id, in its body or in Location. ${EXPOSE_HEADER}`,
  );
}

/** A browser follows a 301, 302 or 303 of a `POST` with a `GET`, and does not tell which status it met. */
export function mayBeAnswerToGet(response: Response, url: string): boolean {
  return response.status === 200 && wasRedirected(response, url);
}

export function redirectError({ url }: Response): SnapError {
  return badAnswer(
    `a list for a create: a redirect to ${url?.split('?')[0]} has turned the POST into a GET. Put that address in "url".`,
  );
}

/** Whether a body has rows, and none of the fields of the one that was sent. */
function isList(body: unknown, draft: Fields): boolean {
  if (typeof body !== 'object' || !body) return false;
  if (Array.isArray(body)) return true;
  const isRow = Object.keys(body).some(
    (key) => key === 'id' || (key in draft && !Array.isArray(at(body, key))),
  );
  return !isRow && (Object.values(body).some(Array.isArray) || !!at(body, 'page'));
}

/** The id in `books/7` or OData's `Books('7')`, unless the `Location` names the collection itself. */
function idInLocation(location: string, url: string): { id: string; isInCollection: boolean } | undefined {
  const [[last, parent], [collection]] = [location, url].map((text) =>
    text.split(/[?#]/)[0].split('/').filter(Boolean).reverse(),
  );
  if (!last || last === collection) return undefined;
  const segment = decodeURIComponent(last);
  const [, name, text, plain] = /^(\w+)\((?:'(.*)'|(.+))\)$/.exec(segment) ?? [];
  if (name === collection) return { id: plain ?? text.replaceAll("''", "'"), isInCollection: true };
  return { id: segment, isInCollection: parent === collection };
}
