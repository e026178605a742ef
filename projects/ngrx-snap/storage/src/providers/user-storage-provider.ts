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
  untracked,
} from '@angular/core';
import { SnapError } from 'ngrx-snap';
import { injectHttpGuard, injectSessions } from 'ngrx-snap/internal';
import { firstValueFrom, timeout, TimeoutError } from 'rxjs';
import type { StorageProvider } from '../models';
import { assertOwnAnswer, isStrong, type Method, tagsToTry } from './server-answers';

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

/** A record as it was last read or written. */
interface KnownRecord {
  readonly text: string | null;
  /** The values for `If-Match` that have not failed, best first. */
  readonly tags: readonly string[];
  /** It came with a strong tag, so a write needs no read before it. */
  readonly comparable: boolean;
  /** The server has refused a write that was based on this. */
  refused?: boolean;
}

interface Content {
  readonly body?: string;
  readonly headers?: Record<string, string>;
}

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
  readonly sendsAsUser = true;
  private readonly options = inject(OPTIONS, { optional: true }) ?? missingOptions();
  private readonly http = inject(HttpClient);
  private readonly guard = injectHttpGuard();
  private readonly sessions = injectSessions();
  private readonly usesFetch = inject(HttpBackend, { optional: true }) instanceof FetchBackend;
  private readonly known = new Map<string, KnownRecord>();
  /** The characters of the writes under way that may outlive the page. */
  private keptAlive = 0;

  async get(key: string): Promise<string | null> {
    const before = this.known.get(key);
    let found = await this.read(key);
    if (before?.refused && found.text === before.text) {
      // A write was refused, yet the record looks unchanged. Either the browser's cache has answered, so ask again
      // past it, or the server does not accept its own tag, so go on to the next one.
      found = await this.read(key, { headers: { 'Cache-Control': 'no-cache' } });
      if (found.text === before.text && found.tags.includes(before.tags[0]))
        found = { text: found.text, tags: before.tags.slice(1), comparable: false };
    }
    this.known.set(key, found);
    return found.text;
  }

  async set(key: string, text: string, expected?: string | null): Promise<void> {
    const headers: Record<string, string> = { 'Content-Type': 'application/json' };
    const known = this.known.get(key);
    if (expected !== undefined) {
      // Another store of this application has been there since.
      if (known && known.text !== expected) throw conflict(key);
      if (expected === null) headers['If-None-Match'] = '*';
      else if (known?.tags.length) headers['If-Match'] = known.tags[0];
    }
    this.known.set(key, knownRecord(text, await this.send('PUT', key, { body: text, headers })));
  }

  async clear(key: string): Promise<void> {
    await this.send('DELETE', key);
    this.known.delete(key);
  }

  canCompare(key: string): boolean {
    return !!this.known.get(key)?.comparable;
  }

  private async read(key: string, content?: Content): Promise<KnownRecord> {
    const response = await this.send('GET', key, content);
    return knownRecord(response?.status === 204 ? null : (response?.body ?? null), response);
  }

  /** `undefined` if there is no such record. */
  private async send(
    method: Method,
    key: string,
    content: Content = {},
  ): Promise<HttpResponse<string> | undefined> {
    if (/^\.{0,2}$/.test(key))
      throw new SnapError('invalid-input', `The key "${key}" cannot be part of a URL.`);
    const known = this.known.get(key);
    try {
      const response = await this.requestThatMayOutlivePage(method, key, content);
      assertOwnAnswer(method, key, response, response.body);
      return response;
    } catch (cause) {
      if (!(cause instanceof HttpErrorResponse)) throw cause;
      const { status } = cause;
      if (status === 404 && method !== 'PUT') {
        if (method === 'DELETE') assertOwnAnswer(method, key, cause, cause.error);
        return undefined;
      }
      if (status === 412) {
        if (known) known.refused = true;
        throw conflict(key, cause);
      }
      if (status === 413 || status === 507) {
        throw new SnapError('quota', `The server has no room for the record "${key}".`, { cause });
      }
      throw cause;
    }
  }

  /** The page may close while any write is under way. */
  private async requestThatMayOutlivePage(
    method: Method,
    key: string,
    content: Content,
  ): Promise<HttpResponse<string>> {
    const length = content.body?.length ?? 0;
    if (this.usesFetch && method !== 'GET' && this.keptAlive + length <= MAX_KEEPALIVE) {
      const session = untracked(() => this.sessions?.current());
      this.keptAlive += length;
      try {
        return await this.request(method, key, { ...content, keepalive: true });
      } catch (error) {
        // The app's own beacons count towards the browser's limit, and going over it looks like a network error.
        if (!(error instanceof HttpErrorResponse) || error.status !== 0 || session?.hasEnded()) throw error;
      } finally {
        this.keptAlive -= length;
      }
    }
    return this.request(method, key, { ...content, keepalive: false });
  }

  private request(
    method: Method,
    key: string,
    content: Content & { keepalive: boolean },
  ): Promise<HttpResponse<string>> {
    const { url, timeout: limit = 10_000, withCredentials, context } = this.options;
    const address = url.replace(/\/*(?=\?|$)/, () => `/${encodeURIComponent(key)}`);
    const timeOut = (): never => {
      const message = `${method} of the record "${key}" got no answer in ${limit} ms.`;
      throw new SnapError('timeout', message, { cause: new TimeoutError() });
    };

    const request = this.http.request(method, address, {
      ...content,
      withCredentials,
      context,
      observe: 'response',
      responseType: 'text',
      // A merge with a copy from the browser's cache would miss what another device has saved.
      cache: this.usesFetch ? 'no-cache' : undefined,
      // A user's record does not belong in the HTML, and the copy there would soon be stale.
      transferCache: false,
    });
    return firstValueFrom(request.pipe(this.guard, timeout({ first: limit, with: timeOut })));
  }
}

function knownRecord(text: string | null, response: HttpResponse<string> | undefined): KnownRecord {
  const headers = text === null ? undefined : response?.headers;
  return { text, tags: tagsToTry(headers), comparable: isStrong(headers?.get('ETag')) };
}

function conflict(key: string, cause?: unknown): SnapError {
  return new SnapError('conflict', `The record "${key}" has changed on the server.`, { cause });
}

function missingOptions(): never {
  throw new SnapError('misuse', 'UserStorageProvider needs provideUserStorage({ url }) among the providers.');
}
