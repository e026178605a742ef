import {
  type EnvironmentProviders,
  inject,
  InjectionToken,
  makeEnvironmentProviders,
  type ProviderToken,
} from '@angular/core';
import {
  injectSessions,
  PROVIDER_OVERRIDE,
  SCOPE_SESSIONS,
  type Sessions,
  SessionTracker,
  USER_SESSIONS,
  userName,
} from 'ngrx-snap/internal';
import type { StorageProvider } from './models';

/** Whose records are used. While it is `null`, `undefined` or `''`, nothing is read or written. */
export type StorageScope = string | number | null | undefined;

/** Options of `provideStorage`. */
export interface ProvideStorageOptions {
  /** Starts every key. Default: none. */
  prefix?: string;
  /** Runs in an injection context and returns a signal that says whose records to use. Default: the user of `provideUser`. */
  scope?: () => () => StorageScope;
}

const PREFIX = /* @__PURE__ */ new InjectionToken<string | undefined>('ngrx-snap storage prefix');
// A token of its own, so that the store that knows the user can itself have a record with `scoped: false`.
const SCOPE = /* @__PURE__ */ new InjectionToken<(() => StorageScope) | null>('ngrx-snap storage scope');

/**
 * Sets the prefix of all keys, and perhaps a scope other than the user.
 *
 * @example
 * providers: [provideStorage({ prefix: 'shop' })];
 */
export function provideStorage({ prefix, scope }: ProvideStorageOptions): EnvironmentProviders {
  return makeEnvironmentProviders([
    { provide: PREFIX, useValue: prefix },
    { provide: SCOPE, useFactory: () => scope?.() ?? null },
    scope ? { provide: SCOPE_SESSIONS, useFactory: trackScope } : [],
  ]);
}

function trackScope(): Sessions {
  return new SessionTracker({ injectUser: () => inject(SCOPE) ?? (() => null), resetsStores: false });
}

export function injectProvider(token: ProviderToken<StorageProvider>): StorageProvider {
  return inject<StorageProvider>(PROVIDER_OVERRIDE, { optional: true }) ?? inject(token);
}

/** Where records are kept. */
export interface KeySpace {
  /** `null` if the records belong to no user. */
  readonly scope: (() => StorageScope) | null;
  /** What each key of this scope starts with: `prefix:scope:`, without the parts that are not set. */
  prefixOf(scope: StorageScope): string;
  /** That of the current scope, or `undefined` while there should be one and is none. It reads signals. */
  currentPrefix(): string | undefined;
}

export function injectKeySpace({ scoped = true }: { scoped?: boolean }): KeySpace {
  const prefix = inject(PREFIX, { optional: true });
  const scope = scoped ? injectScope() : null;
  const prefixOf = (user: StorageScope): string => {
    const escaped = userName(user)?.replace(/[%:]/g, encodeURIComponent);
    return [prefix, escaped].map((part) => (part ? `${part}:` : '')).join('');
  };

  return {
    scope,
    prefixOf,
    currentPrefix() {
      const user = userName(scope?.());
      return scope && user === undefined ? undefined : prefixOf(user);
    },
  };
}

function injectScope(): (() => StorageScope) | null {
  const scope = inject(SCOPE, { optional: true });
  const sessions = inject(USER_SESSIONS, { optional: true });
  if (sessions) return scope ?? (() => sessions.user());
  // The service that holds the scope exists by now, so asking for it cannot go in a circle.
  if (scope) injectSessions()?.connect();
  return scope;
}
