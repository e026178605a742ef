import type { EntityId } from '@ngrx/signals/entities';
import { SnapError } from 'ngrx-snap';
import { type Fields, own } from '../rows/fields';
import { isId } from '../rows/identity';

/** Refuses an id that would make a URL point at the collection or above it. */
export function checkId(id: unknown): EntityId {
  if (isUrlId(id)) return id;
  throw new SnapError(
    'invalid-input',
    'restSource needs an id that is neither missing, empty, "." nor "..".',
  );
}

const PARENT_SEGMENT = /(?<=\/):([A-Za-z_]\w*)(?=[/?]|$)/g;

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
    if (isUrlId(value)) return encodeURIComponent(value);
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

/** Puts a route's path below the collection's URL, ahead of any query string that the URL has. */
export function routeUrl(url: string, path: string, id?: EntityId): string {
  if (!path) return url;
  const filled = path.replace(/:id\b/g, () => encodeURIComponent(checkId(id)));
  if (/^(\/|https?:)/.test(path)) return filled;

  const [base] = url.split('?');
  return `${base.replace(/\/$/, '')}/${filled}${url.slice(base.length)}`;
}

/** The last segment of a `Location` header, unless that names the collection itself. */
export function idInLocation(location: string | null, url: string): string | undefined {
  const [id, collection] = [location ?? '', url].map((text) =>
    text.split(/[?#]/)[0].split('/').filter(Boolean).pop(),
  );
  return id && id !== collection ? decodeURIComponent(id) : undefined;
}
