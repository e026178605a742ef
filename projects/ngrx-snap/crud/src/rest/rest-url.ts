import type { EntityId } from '@ngrx/signals/entities';
import { SnapError } from 'ngrx-snap';
import { isId } from '../rows/identity';

/** Refuses an id that would make a URL point at the collection or above it. */
export function checkId(id: unknown): EntityId {
  if (isId(id) && !/^\.{0,2}$/.test(String(id))) return id;
  throw new SnapError(
    'invalid-input',
    'restSource needs an id that is neither missing, empty, "." nor "..".',
  );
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
