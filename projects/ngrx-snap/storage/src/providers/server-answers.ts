// What `UserStorageProvider` may conclude from an answer, which proxies, frameworks and login gates have had a hand in.
import type { HttpHeaders, HttpResponseBase } from '@angular/common/http';
import { SnapError } from 'ngrx-snap';

export type Method = 'GET' | 'PUT' | 'DELETE';

const WEAK = 'W/';

/** Frameworks such as Express add a weak tag to every answer, so only a strong one says that the server compares. */
export function isStrong(etag: string | null | undefined): boolean {
  return !!etag && !etag.startsWith(WEAK);
}

/**
 * The values for `If-Match`, likeliest first, as a closing page has only one try. By the standard a weak tag never
 * matches, but nginx weakens a strong one when it compresses, and some servers compare tags as plain text.
 */
export function tagsToTry(headers: HttpHeaders | undefined): string[] {
  const etag = headers?.get('ETag');
  if (!etag) return [];
  if (isStrong(etag)) return [etag];
  const strong = etag.slice(WEAK.length);
  return headers?.has('Content-Encoding') ? [strong, etag] : [etag, strong];
}

/** Whether the key is among the words of the path. An interceptor may have changed the rest. */
function namesKey(address: string, key: string): boolean {
  const words = (text: string): string => `/${text}/`.replace(/[-/.:_]+/g, '/');
  const path = words(address.replace(/^\w+:\/\/[^/]*/, ''));
  return [key, encodeURIComponent(key)].some((name) => path.includes(words(name)));
}

/** Refuses an answer that is not about the record, such as a login page or an app's fallback route. */
export function assertOwnAnswer(method: Method, key: string, answer: HttpResponseBase, body: unknown): void {
  const address = answer.url?.split('?')[0];
  // `XMLHttpRequest` does not say whether it was redirected, so the address has to tell.
  const redirected = answer.redirected !== false && !!address && !namesKey(address, key);
  // Express calls any text HTML, and XML starts as HTML does.
  const isPage = /html/.test(answer.headers.get('Content-Type') ?? 'html') && /^\s*</.test(String(body));
  // A redirect to a file store is in order: it answers a read with the record, and a write with nothing.
  const foreign =
    method === 'GET' ? redirected && isPage : (redirected && !!body) || (isPage && answer.status === 200);
  if (!foreign) return;

  const what = redirected ? `was redirected to ${address}` : 'was answered with an HTML page';
  throw new SnapError(
    method === 'GET' ? 'read-failed' : 'write-failed',
    `${method} of the record "${key}" ${what}. Check "url", and that the user is still logged in.`,
  );
}
