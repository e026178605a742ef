import { DestroyRef, inject, InjectionToken, untracked } from '@angular/core';
import { getState, type SignalStoreFeature } from '@ngrx/signals';
import { DEVTOOLS_DISABLED, onStart, type Slices, snapFeature } from 'ngrx-snap/internal';
import { renamerOf } from '../rename-devtools-name';
import { type InnerStore, nameMethods, observeRows } from '../timeline/observe-rows';
import type { TrackedStore } from '../timeline/tracked-store';
import { connectMonitor } from './connect-monitor';
import type { MonitorClient } from './monitor-client';

export const MONITOR_CLIENT = /* @__PURE__ */ new InjectionToken<MonitorClient | null>('ngrx-snap DevTools', {
  factory: () => connectMonitor({}),
});

/** All that `withDevtools` does. A production build holds it only through `provideDevtools`. */
export function attachStore(inner: InnerStore, name: string, map?: (state: Slices) => unknown): InnerStore {
  const client = inject(DEVTOOLS_DISABLED) ? null : inject(MONITOR_CLIENT);
  if (!client) return inner;

  const withNamedMethods = nameMethods(inner);
  const feature: SignalStoreFeature = snapFeature((store) => {
    const renamer = renamerOf(store);
    renamer.rename = (newName) => {
      name = newName;
    };

    // In the first phase, so that the server's state and hydration are rows.
    onStart(store, 'prepare', () => {
      const initial = untracked(() => getState(store));
      const tracked: TrackedStore = { name, instance: store, initial, map };

      client.addStore(tracked);
      observeRows(store, (event) => client.record(tracked, event));
      renamer.rename = (newName) => client.rename(tracked, newName);
      inject(DestroyRef).onDestroy(() => client.removeStore(tracked));
    });
  });
  return feature(withNamedMethods) as InnerStore;
}
