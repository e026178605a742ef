import { assertInInjectionContext, inject, untracked } from '@angular/core';
import {
  LIVE_STORES,
  LOGOUT_HOOKS,
  snapshotWrites,
  resetStores,
  ROOT_INJECTOR,
  UNSAVED,
  wholeReset,
} from 'ngrx-snap/internal';

/** Options of the function that `injectResetAll` returns. */
export interface ResetAllOptions {
  /** Also removes the user's stored records, which are otherwise kept for their next visit. Default: `false`. */
  clearStorage?: boolean;
}

/**
 * Returns a function for logout. It resets every store that has `withReset`, and every shared process. An app
 * with `provideUser` needs it only for `clearStorage`.
 *
 * @example
 * // In an app without provideUser:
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
  const hooks = inject(LOGOUT_HOOKS);
  // The function may outlive the injector that it came from, as when a dialog logs out after it has closed.
  const root = inject(ROOT_INJECTOR);

  function resetAll({ clearStorage = false }: ResetAllOptions): void {
    for (const save of [...hooks.saves]) save({ clearStorage });
    const writes = snapshotWrites(root, (write) => write.endsWithResetAll);
    const afterwards = [...root.get(UNSAVED).expected].map((mutation) => mutation.ignoreReset());
    const resets = [...live.values()].flatMap(({ store, resetKeys }) =>
      resetKeys ? [[store, { ...wholeReset(resetKeys()), logout: { clearStorage } }] as const] : [],
    );
    try {
      for (const reset of [...hooks.resets]) reset();
      resetStores(resets);
    } finally {
      writes.drop();
      for (const step of afterwards) step();
    }
  }

  return (options) =>
    untracked(() => {
      const endings = [...hooks.sessions].map((begin) => begin());
      try {
        resetAll(options ?? {});
      } finally {
        for (const end of endings) end();
      }
    });
}
