import {
  type EnvironmentProviders,
  inject,
  InjectionToken,
  makeEnvironmentProviders,
  type ProviderToken,
} from '@angular/core';
import { PROVIDER_OVERRIDE } from 'ngrx-snap/internal';
import type { StorageProvider } from './models';

/** Whose records are used. While it is `null`, `undefined` or `''`, nothing is read or written. */
export type StorageScope = string | number | null | undefined;

/** Options of `provideStorage`. */
export interface ProvideStorageOptions {
  /** Starts every key. Default: none. */
  prefix?: string;
  /** Runs in an injection context and returns a signal of the user's id. Default: records belong to no user. */
  scope?: () => () => StorageScope;
}

const PREFIX = /* @__PURE__ */ new InjectionToken<string | undefined>('ngrx-snap storage prefix');
// A token of its own, so that the store that knows the user can itself have a record with `scoped: false`.
const SCOPE = /* @__PURE__ */ new InjectionToken<(() => StorageScope) | null>('ngrx-snap storage scope');

/**
 * Sets the prefix of all keys, and gives each user records of their own.
 *
 * @example
 * providers: [provideStorage({ prefix: 'shop', scope: () => inject(Auth).userId })];
 */
export function provideStorage({ prefix, scope }: ProvideStorageOptions): EnvironmentProviders {
  return makeEnvironmentProviders([
    { provide: PREFIX, useValue: prefix },
    { provide: SCOPE, useFactory: () => scope?.() ?? null },
  ]);
}

export function injectProvider(token: ProviderToken<StorageProvider>): StorageProvider {
  return inject<StorageProvider>(PROVIDER_OVERRIDE, { optional: true }) ?? inject(token);
}

/** Where records are kept. */
export interface KeySpace {
  /** `null` if the records belong to no user. */
  readonly scope: (() => StorageScope) | null;
  /** `prefix:scope:key`, or `undefined` while there is no scope. */
  resolve(key: string): string | undefined;
}

export function injectKeySpace(scoped = true): KeySpace {
  const prefix = inject(PREFIX, { optional: true });
  const scope = scoped ? inject(SCOPE, { optional: true }) : null;

  return {
    scope,
    resolve(key) {
      const user = String(scope?.() ?? '').replace(/[%:]/g, encodeURIComponent);
      return scope && !user ? undefined : [...[prefix, user].filter(Boolean), key].join(':');
    },
  };
}
