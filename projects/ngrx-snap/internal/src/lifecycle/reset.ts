// Takes stores back to their declared state, and lets each feature take part. `resetState` and `resetAll` call it.
import { untracked } from '@angular/core';
import type { Cause } from '../changes/models';
import { declaredState } from '../changes/observe';
import { forEachDespiteErrors } from '../errors/for-each-despite-errors';
import { perStore } from '../ngrx/per-store';
import type { UserChange } from '../session/session';
import { writeConfirmed } from '../slices/confirmed-state';

/** A reset of one store. */
export interface Reset {
  /** The cause of the patch that follows: origin `reset`, or `storage` for another user or record. */
  readonly cause: Cause;
  /** The slices that go back to their declared values. */
  readonly keys: readonly PropertyKey[];
  /** Reads are aborted, late answers dropped, and caches and history emptied. The origin `reset` ends writes too. */
  readonly whole: boolean;
  /** Set by `injectResetAll`. */
  readonly logout?: { readonly clearStorage: boolean };
  /** Set where the reset follows the user. */
  readonly userChange?: UserChange;
}

/** Runs before the slices are reset. What it returns runs after those of all stores in the reset are. */
type ResetListener = (reset: Reset) => (() => void) | void;

const listenersOf = /* @__PURE__ */ perStore(() => new Set<ResetListener>());

/** Takes part in each reset of the store, until the returned function is called. */
export function onReset(store: object, listener: ResetListener): () => void {
  const listeners = listenersOf(store).add(listener);
  return () => listeners.delete(listener);
}

/**
 * Resets stores together. All are told before any is patched, because one store's reset can reach another
 * through a mirror, and that one must have saved its user's data by then.
 */
export function resetStores(resets: readonly (readonly [store: object, reset: Reset])[]): void {
  untracked(() => {
    const afterwards = resets.flatMap(([store, reset]) =>
      [...listenersOf(store)].map((listener) => listener(reset)),
    );
    try {
      forEachDespiteErrors(resets, ([store, { cause, keys }]) => {
        const declared = declaredState(store);
        writeConfirmed(store, cause, Object.fromEntries(keys.map((key) => [key, declared[key]])));
      });
    } finally {
      for (const finish of afterwards) finish?.();
    }
  });
}

/** What `resetState()` does to a store whose resettable slices are these. */
export function wholeReset(keys: readonly PropertyKey[]): Reset {
  return { cause: { label: 'reset', origin: 'reset' }, keys, whole: true };
}
