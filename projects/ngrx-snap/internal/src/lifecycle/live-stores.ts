import { DestroyRef, inject, InjectionToken } from '@angular/core';
import { stateSourceOf } from '../ngrx/ngrx-internals';

interface LiveStore {
  readonly store: object;
  /** The slices that a whole reset covers. Only a store that has `withReset` has it. */
  resetKeys?: () => PropertyKey[];
}

/** The app's live stores that have `withReset` or `withUndoRedo`, by identity. */
export const LIVE_STORES = /* @__PURE__ */ new InjectionToken<Map<object, LiveStore>>('ngrx-snap stores', {
  factory: () => new Map(),
});

/** Resets of what belongs to no store, such as shared processes. `injectResetAll` runs them first. */
export const SHARED_RESETS = /* @__PURE__ */ new InjectionToken<Set<() => void>>('ngrx-snap resets', {
  factory: () => new Set(),
});

/** Lists the store in `LIVE_STORES` until it is destroyed. Needs the store's injection context. */
export function registerLiveStore(store: object, resetKeys?: () => PropertyKey[]): void {
  const live = inject(LIVE_STORES);
  const identity = stateSourceOf(store);
  live.set(identity, { store, resetKeys: resetKeys ?? live.get(identity)?.resetKeys });
  inject(DestroyRef).onDestroy(() => live.delete(identity));
}
