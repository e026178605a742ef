import {
  HttpErrorResponse,
  HttpHeaders,
  type HttpRequest,
  HttpResponse,
  provideHttpClient,
  withInterceptors,
} from '@angular/common/http';
import { restSource } from 'ngrx-snap/crud';
import { EMPTY, of, throwError } from 'rxjs';
import { setUp } from './support';

export interface Answer {
  body?: unknown;
  status?: number;
  headers?: Record<string, string>;
  url?: string;
}
type Server = (request: HttpRequest<any>, params: Record<string, string>) => Answer | 'swallowed';

/** A store over `restSource` at `/books`, whose requests `server` answers at once. */
export function storeOver(server: Server, rest: object = {}, crud: object = {}) {
  const requests: HttpRequest<any>[] = [];
  const interceptor = (request: HttpRequest<unknown>) => {
    requests.push(request);
    const answer = server(
      request,
      Object.fromEntries(new URL(request.urlWithParams, 'http://app').searchParams),
    );
    if (answer === 'swallowed') return EMPTY;
    const { body = null, status = 200, url = request.urlWithParams } = answer;
    const init = { status, url, headers: new HttpHeaders(answer.headers) };
    return status < 300
      ? of(new HttpResponse({ ...init, body }))
      : throwError(() => new HttpErrorResponse({ ...init, error: body }));
  };
  const { store } = setUp({
    providers: [provideHttpClient(withInterceptors([interceptor]))],
    source: () => restSource({ url: '/books', ...rest }),
    ...crud,
  });
  const lines = () =>
    requests.map(({ method, urlWithParams }) => `${method} ${decodeURIComponent(urlWithParams)}`);
  return { store, requests, lines };
}

/** The same with these rows loaded, and `answer` for every request but that for the list. */
export async function listedOver(rows: unknown, answer: Answer | 'swallowed', rest?: object, crud?: object) {
  let isLoaded = false;
  const context = storeOver(() => (isLoaded ? answer : { body: rows }), rest, crud);
  await context.store.getAll().unwrap();
  isLoaded = true;
  context.requests.length = 0;
  return context;
}
