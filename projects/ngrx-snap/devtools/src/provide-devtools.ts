import { type EnvironmentProviders, makeEnvironmentProviders } from '@angular/core';
import { SnapError } from 'ngrx-snap';
import type { ProvideDevtoolsOptions } from './models';
import { attachStore, MONITOR_CLIENT } from './monitor/attach-store';
import { connectMonitor } from './monitor/connect-monitor';
import { ATTACH_STORE } from './with-devtools';

/**
 * Configures the connection that all stores share. It is optional.
 *
 * A bundler cannot see which options a call gets, so a production build that calls this function holds the
 * DevTools code, although only `production: true` runs it. `ngDevMode ? provideDevtools(...) : []` drops it.
 *
 * @example
 * bootstrapApplication(App, { providers: [provideDevtools({ name: 'Bookshop', production: true })] });
 */
export function provideDevtools(options: ProvideDevtoolsOptions = {}): EnvironmentProviders {
  const { maxAge, production } = options;
  if (maxAge !== undefined && !(maxAge >= 2 && Math.floor(maxAge) === maxAge)) {
    throw new SnapError(
      'misuse',
      `The maxAge of provideDevtools must be a whole number from 2, not ${maxAge}.`,
    );
  }
  return makeEnvironmentProviders([
    { provide: MONITOR_CLIENT, useFactory: () => connectMonitor(options) },
    { provide: ATTACH_STORE, useValue: production ? attachStore : null },
  ]);
}
