import { assertInInjectionContext, inject, untracked } from '@angular/core';
import { LIVE_STORES, type Reset, resetStores, SHARED_RESETS } from 'ngrx-snap/internal';

/** Options of the function that `injectResetAll` returns. */
export interface ResetAllOptions {
  /** Also removes the user's stored records, which are otherwise kept for their next visit. Default: `false`. */
  clearStorage?: boolean;
}

/**
 * Returns a function for logout. It resets every live store that has `withReset`, and every shared process.
 *
 * @example
 * readonly #resetAll = injectResetAll();
 *
 * logout(): void {
 *   this.#resetAll();
 *   this.userId.set(null);
 * }
 */
export function injectResetAll(): (options?: ResetAllOptions) => void {
  if (typeof ngDevMode !== 'undefined' && ngDevMode) assertInInjectionContext(injectResetAll);
  const live = inject(LIVE_STORES);
  const shared = inject(SHARED_RESETS);

  return (options) => {
    const logout = { clearStorage: options?.clearStorage ?? false };
    const resets: [object, Reset][] = [];
    for (const { store, resetKeys } of live.values()) {
      if (!resetKeys) continue;
      resets.push([
        store,
        { cause: { label: 'reset', origin: 'reset' }, keys: resetKeys(), whole: true, logout },
      ]);
    }
    for (const reset of [...shared]) untracked(reset);
    resetStores(resets);
  };
}
