import {
  FetchBackend,
  HttpBackend,
  HttpClient,
  type HttpContext,
  HttpErrorResponse,
  type HttpResponse,
} from '@angular/common/http';
import {
  type EnvironmentProviders,
  inject,
  Injectable,
  InjectionToken,
  makeEnvironmentProviders,
} from '@angular/core';
import { SnapError } from 'ngrx-snap';
import { firstValueFrom, timeout, TimeoutError } from 'rxjs';
import type { StorageProvider } from '../models';

/** Options of `provideUserStorage`. */
export interface UserStorageOptions {
  /** Records are at `url/key`. */
  url: string;
  /** How long to wait for an answer. Default: 10,000. */
  timeout?: number;
  /** Sends cookies to another origin. Default: `false`. */
  withCredentials?: boolean;
  /** For interceptors. Default: none. */
  context?: HttpContext;
}

const OPTIONS = /* @__PURE__ */ new InjectionToken<UserStorageOptions>('ngrx-snap user storage');

/** Browsers let 64 kB of requests outlive a page, and a character takes up to three bytes. */
const MAX_KEEPALIVE = 21_000;

/**
 * Says where `UserStorageProvider` keeps its records.
 *
 * @example
 * providers: [provideHttpClient(), provideUserStorage({ url: '/api/storage' })];
 */
export function provideUserStorage(options: UserStorageOptions): EnvironmentProviders {
  return makeEnvironmentProviders([{ provide: OPTIONS, useValue: options }, UserStorageProvider]);
}

/**
 * Keeps records on a server, through GET, PUT and DELETE on `url/key`. Needs `provideUserStorage`.
 *
 * @example
 * withStorage('wishList', UserStorageProvider);
 */
@Injectable({ providedIn: 'root' })
export class UserStorageProvider implements StorageProvider {
  /** @ignore */
  readonly ɵsendsAsUser = true;
  private readonly options = inject(OPTIONS, { optional: true }) ?? missingOptions();
  private readonly http = inject(HttpClient);
  private readonly usesFetch = inject(HttpBackend, { optional: true }) instanceof FetchBackend;
  /** Each record as it was last read or written. */
  private readonly known = new Map<string, { text: string | null; etag?: string | null }>();
  /** The characters of the writes under way that may outlive the page. */
  private keptAlive = 0;

  async get(key: string): Promise<string | null> {
    const response = await this.send('GET', key);
    const text = response?.status === 204 ? null : (response?.body ?? null);
    this.known.set(key, { text, etag: response?.headers.get('ETag') });
    return text;
  }

  async set(key: string, text: string, expected?: string | null): Promise<void> {
    const headers: Record<string, string> = { 'Content-Type': 'application/json' };
    const known = this.known.get(key);
    if (expected !== undefined) {
      // Another store of this application has been there since.
      if (known && known.text !== expected) throw conflict(key);
      if (expected === null) headers['If-None-Match'] = '*';
      else if (known?.etag) headers['If-Match'] = known.etag;
    }
    const response = await this.send('PUT', key, text, headers);
    this.known.set(key, { text, etag: response?.headers.get('ETag') });
  }

  async clear(key: string): Promise<void> {
    await this.send('DELETE', key);
    this.known.delete(key);
  }

  canCompare(key: string): boolean {
    const known = this.known.get(key);
    return known?.text === null || !!known?.etag;
  }

  /** `undefined` if there is no such record. */
  private async send(
    method: 'GET' | 'PUT' | 'DELETE',
    key: string,
    body?: string,
    headers?: Record<string, string>,
  ): Promise<HttpResponse<string> | undefined> {
    if (/^\.{0,2}$/.test(key))
      throw new SnapError('invalid-input', `The key "${key}" cannot be part of a URL.`);
    const { url, timeout: limit = 10_000, withCredentials, context } = this.options;
    // The page may close while any write is under way.
    const length = body?.length ?? 0;
    const keepalive = this.usesFetch && method !== 'GET' && this.keptAlive + length <= MAX_KEEPALIVE;
    const address = url.replace(/\/*(?=\?|$)/, () => `/${encodeURIComponent(key)}`);

    const request = this.http.request(method, address, {
      body,
      headers,
      withCredentials,
      context,
      observe: 'response',
      responseType: 'text',
      keepalive,
      // A user's record does not belong in the HTML, and the copy there would soon be stale.
      transferCache: false,
    });
    if (keepalive) this.keptAlive += length;
    try {
      return await firstValueFrom(request.pipe(timeout(limit)));
    } catch (cause) {
      if (cause instanceof TimeoutError) {
        throw new SnapError('timeout', `${method} of the record "${key}" got no answer in ${limit} ms.`, {
          cause,
        });
      }
      const status = cause instanceof HttpErrorResponse && cause.status;
      if (status === 404 && method !== 'PUT') return undefined;
      if (status === 412) throw conflict(key, cause);
      if (status === 413 || status === 507) {
        throw new SnapError('quota', `The server has no room for the record "${key}".`, { cause });
      }
      throw cause;
    } finally {
      if (keepalive) this.keptAlive -= length;
    }
  }
}

function conflict(key: string, cause?: unknown): SnapError {
  return new SnapError('conflict', `The record "${key}" has changed on the server.`, { cause });
}

function missingOptions(): never {
  throw new SnapError('misuse', 'UserStorageProvider needs provideUserStorage({ url }) among the providers.');
}
