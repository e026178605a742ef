// Tells an answer from what only has the status of one: a web page, broken JSON, the end of a redirect.

import { HttpErrorResponse, HttpResponse } from '@angular/common/http';
import { SnapError } from 'ngrx-snap';
import { isHtml } from 'ngrx-snap/internal';
import type { Dialect } from '../dialect';

export type Response = HttpResponse<unknown>;

/** The dialect that can read an error's body. It is noted here, since the server's error is passed on as it is. */
export const DIALECT_OF_ERROR = /* @__PURE__ */ new WeakMap<object, Dialect>();

export const EXPOSE_HEADER =
  'A server on another origin must name that header in Access-Control-Expose-Headers.';

export function badAnswer(message: string): SnapError {
  return new SnapError('invalid-output', `restSource got ${message}`);
}

/** `HttpClient` fails a success whose body is no JSON. Here that becomes a response with the text as its body. */
export function recover(error: unknown): Response {
  if (!(error instanceof HttpErrorResponse) || error.status < 200 || error.status > 299) throw error;
  const { headers, status } = error;
  // The fetch backend does not pass the text on, so its first character stands for it.
  const type = headers.get('Content-Type') ?? '';
  const body = error.error?.text ?? (type.includes('html') ? '<' : type.includes('json') ? '{' : '');
  return new HttpResponse({ body, headers, status });
}

/** A page, such as a login form or an app's fallback route, is no sign that the server did anything. */
export function jsonOf({ body }: Response): unknown {
  if (typeof body !== 'string' || !/^\s*[<{[]/.test(body)) return body;
  throw badAnswer(
    isHtml(body)
      ? 'an HTML page. Check "url" and "routes".'
      : 'broken JSON. The server may have cut it short, or written NaN or a trailing comma.',
  );
}

/** Whether the answer came from elsewhere than `url`. An interceptor may have put an origin or a prefix before it. */
export function wasRedirected(response: Response, url: string): boolean {
  const [asked, answered] = [url, response.url ?? url].map((one) => new URL(one, 'http://localhost'));
  const isOtherOrigin = /^https?:/.test(url) && asked.origin !== answered.origin;
  return !!response.redirected || isOtherOrigin || !answered.pathname.endsWith(asked.pathname);
}
