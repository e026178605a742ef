import { DestroyRef, inject, InjectionToken, untracked } from '@angular/core';
import { getState, type SignalStoreFeature } from '@ngrx/signals';
import { ɵonStart, type ɵSlices, ɵsnapFeature } from 'ngrx-snap';
import { DEVTOOLS_DISABLED } from '../../../internal/src/lifecycle/testing-tokens';
import { type InnerStore, nameMethods, observeRows } from '../timeline/observe-rows';
import { openSession } from './connect-monitor';
import { renamerOf } from '../rename-devtools-name';
import type { Session } from './monitor-client';
import type { TrackedStore } from '../timeline/tracked-store';

export const SESSION = /* @__PURE__ */ new InjectionToken<Session | null>('ngrx-snap DevTools session', {
  factory: () => openSession({}),
});

/** All that `withDevtools` does. A production build holds it only through `provideDevtools`. */
export function attachStore(inner: InnerStore, name: string, map?: (state: ɵSlices) => unknown): InnerStore {
  const session = inject(DEVTOOLS_DISABLED) ? null : inject(SESSION);
  if (!session) return inner;

  const named = nameMethods(inner);
  const feature: SignalStoreFeature = ɵsnapFeature((store) => {
    const renamer = renamerOf(store);
    renamer.rename = (newName) => (name = newName);

    // In the first phase, so that the server's state and hydration are rows.
    ɵonStart(store, 'prepare', () => {
      const initial = untracked(() => getState(store));
      const tracked: TrackedStore = { name, instance: store, initial, map };

      session.join(tracked);
      observeRows(store, (event) => session.record(tracked, event));
      renamer.rename = (newName) => session.rename(tracked, newName);
      inject(DestroyRef).onDestroy(() => session.leave(tracked));
    });
  });
  return feature(named) as InnerStore;
}
