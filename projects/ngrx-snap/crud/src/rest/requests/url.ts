// Where a request goes: the ids and parents in its URL.

import type { EntityId } from '@ngrx/signals/entities';
import { SnapError } from 'ngrx-snap';
import { type Fields, own } from '../../rows/fields';
import { isId, isRoundedId, ROUNDED_ID } from '../../rows/identity';
import type { Dialect } from '../dialect';

/** Refuses an id that would make a URL point at the collection or above it, or at another row. */
export function checkId(id: unknown): EntityId {
  if (isRoundedId(id)) throw new SnapError('invalid-input', `${ROUNDED_ID}.`);
  if (isUrlId(id)) return id;
  throw new SnapError(
    'invalid-input',
    'restSource needs an id that is neither missing, empty, "." nor "..".',
  );
}

/** It may be followed by an id in brackets, as in OData. */
const PARENT_SEGMENT = /(?<=\/):([A-Za-z_]\w*)(?=[/?(]|$)/g;

/** The fields that a URL such as `/issues/:issueId/comments` names. */
export function parentFieldsOf(url: string): string[] {
  return [...url.split('?')[0].matchAll(PARENT_SEGMENT)].map(([, field]) => field);
}

/** Fills those fields in, each from the first of the `sources` that has it. */
export function fillParents(url: string, ...sources: (object | undefined)[]): string {
  const [path] = url.split('?');
  const filled = path.replace(PARENT_SEGMENT, (_, field: string) => {
    const value = sources
      .map((source) => own(source as Fields | undefined, field))
      .find((one) => (one ?? '') !== '');
    if (isUrlId(value)) return encodeURIComponent(checkId(value));
    throw new SnapError(
      'invalid-input',
      `restSource needs "${field}" for its URL, in the row or in the filter.`,
    );
  });
  return filled + url.slice(path.length);
}

function isUrlId(id: unknown): id is EntityId {
  return isId(id) && !/^\.{0,2}$/.test(String(id));
}

interface Target {
  readonly id?: EntityId;
  readonly idKey?: string;
  /** Shapes the path. One that the app has written out gets none. */
  readonly dialect?: Dialect;
}

/** Puts a route's path below the collection's URL, ahead of any query string that the URL has. */
export function routeUrl(url: string, path: string, { id, idKey = 'id', dialect }: Target): string {
  const fill = (text: string): string => text.replace(/:id\b/g, () => encodeURIComponent(checkId(id)));
  if (/^(\/|https?:)/.test(path)) return fill(path);

  const [collection, ownQuery] = splitUrl(url);
  const base = collection.replace(/\/$/, '');
  const [below, pathQuery] = splitUrl(path);
  let [target, rowQuery] = [below ? `${base}/${fill(below)}` : collection, ''];
  if (dialect?.rowUrl && /^:id\b/.test(below)) {
    [target, rowQuery] = splitUrl(dialect.rowUrl(base, checkId(id), idKey));
    target += below.slice(':id'.length);
  }
  if (dialect?.trailingSlash) target = target.replace(/\/?$/, '/');
  const query = [rowQuery, fill(pathQuery), ownQuery].filter(Boolean).join('&');
  return query ? `${target}?${query}` : target;
}

/** What stands before the query string, and the query string. */
export function splitUrl(url: string): [path: string, query: string] {
  const [path] = url.split('?');
  return [path, url.slice(path.length + 1)];
}
