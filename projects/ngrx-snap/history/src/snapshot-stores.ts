import { assertInInjectionContext, inject, untracked } from '@angular/core';
import type { StateSource } from '@ngrx/signals';
import {
  durableKeys,
  isDestroyed,
  LIVE_STORES,
  readConfirmed,
  userDataOf,
  writeConfirmed,
} from 'ngrx-snap/internal';

/** The values that stores had at one moment. */
export interface StoresSnapshot {
  /** Puts the values back, any number of times. It is no undo step, and sends nothing to a server. */
  restore(): void;
}

/**
 * Keeps the durable, confirmed values of stores. With no arguments, in an injection context, it takes every live
 * store that has `withReset` or `withUndoRedo`.
 *
 * @example
 * const snapshot = snapshotStores(cart, address);
 * if (!(await wizard.run())) snapshot.restore();
 */
export function snapshotStores(...stores: StateSource<object>[]): StoresSnapshot {
  if (typeof ngDevMode !== 'undefined' && ngDevMode && !stores.length)
    assertInInjectionContext(snapshotStores);
  const taken = stores.length ? stores : [...inject(LIVE_STORES).values()].map(({ store }) => store);
  const kept = taken.map((store) => {
    const { sessions } = userDataOf(store);
    sessions?.catchUp();
    const session = untracked(() => sessions?.current());
    return { store, session, values: readConfirmed(store, durableKeys(store)) };
  });

  return {
    restore(): void {
      for (const { store, session, values } of kept) {
        if (isDestroyed(store) || session?.hasEnded()) continue;
        writeConfirmed(store, { label: 'restore snapshot', origin: 'history' }, values);
      }
    },
  };
}
