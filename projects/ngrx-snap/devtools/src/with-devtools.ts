import { inject, InjectionToken } from '@angular/core';
import type { EmptyFeatureResult, SignalStoreFeature, SignalStoreFeatureResult } from '@ngrx/signals';
import type { DevtoolsOptions } from './models';
import { attachStore } from './monitor/attach-store';

/** How `provideDevtools({ production: true })` hands over the code that a production build would drop. */
export const ATTACH_STORE = /* @__PURE__ */ new InjectionToken<typeof attachStore>('');

/**
 * Shows the store in the Redux DevTools extension, with a row for each change and with time travel. Methods
 * declared before it give their names to the rows. A production build drops it.
 *
 * @example
 * signalStore(
 *   withState({ user: '', token: '' }),
 *   withDevtools('auth', { map: (state) => ({ ...state, token: '***' }) }),
 * );
 */
export function withDevtools<Input extends SignalStoreFeatureResult>(
  name: string,
  options?: DevtoolsOptions<NoInfer<Input['state']>>,
): SignalStoreFeature<Input, EmptyFeatureResult> {
  return (store) => {
    const attach =
      typeof ngDevMode !== 'undefined' && ngDevMode ? attachStore : inject(ATTACH_STORE, { optional: true });
    return (attach?.(store as never, name, options?.map) ?? store) as never;
  };
}
