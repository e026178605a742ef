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

/** What `resetAll()` runs before it resets the stores, in this order. */
interface LogoutHooks {
  /** Each returns a function to call once the stores are reset. */
  readonly sessions: Set<() => () => void>;
  /** Pending changes are saved while the caches are still full. */
  readonly saves: Set<(options: { clearStorage: boolean }) => void>;
  /** What belongs to no store, such as a shared process, is reset. */
  readonly resets: Set<() => void>;
}

export const LOGOUT_HOOKS = /* @__PURE__ */ new InjectionToken<LogoutHooks>('ngrx-snap logout', {
  factory: () => ({ sessions: new Set(), saves: new Set(), resets: new Set() }),
});

/** Lists the store in `LIVE_STORES` until it is destroyed. Needs the store's injection context. */
export function registerLiveStore(store: object, resetKeys?: () => PropertyKey[]): void {
  const live = inject(LIVE_STORES, { optional: true });
  // A store that was made with `new` belongs to no app.
  if (!live) return;
  const identity = stateSourceOf(store);
  live.set(identity, { store, resetKeys: resetKeys ?? live.get(identity)?.resetKeys });
  inject(DestroyRef).onDestroy(() => live.delete(identity));
}
