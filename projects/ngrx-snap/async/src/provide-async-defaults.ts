import { type EnvironmentProviders, makeEnvironmentProviders } from '@angular/core';
import { CALL_DEFAULTS } from 'ngrx-snap/internal';
import type { AsyncOptionSet } from './models';

/** Options of `provideAsyncDefaults`. */
export interface AsyncDefaultsOptions {
  /** For each `asyncProcess`. CRUD reads take its `retry` and `timeout`. Default: none. */
  reads?: AsyncOptionSet;
  /** For each `asyncMutation`. CRUD writes take its `retry` and `timeout`. Default: none. */
  writes?: AsyncOptionSet;
}

/**
 * Sets options for all reads and for all writes of the app. They are apart so that retrying reads never repeats
 * a write. A function runs in an injection context.
 *
 * @example
 * provideAsyncDefaults({ reads: { retry: 2, timeout: 10_000 }, writes: { timeout: 30_000 } });
 */
export function provideAsyncDefaults(
  defaults: AsyncDefaultsOptions | (() => AsyncDefaultsOptions),
): EnvironmentProviders {
  const useFactory = typeof defaults === 'function' ? defaults : () => defaults;
  return makeEnvironmentProviders([{ provide: CALL_DEFAULTS, useFactory }]);
}
