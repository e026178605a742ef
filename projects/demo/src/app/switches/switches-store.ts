import { patchState, signalStore, withMethods, withState } from '@ngrx/signals';
import { withReset } from 'ngrx-snap';
import { LocalStorageProvider, withStorage } from 'ngrx-snap/storage';

interface SwitchesState {
  latency: number;
  failNextWrite: boolean;
  offline: boolean;
  cartStorage: 'localStorage' | 'IndexedDB';
}

export const SwitchesStore = signalStore(
  { providedIn: 'root' },
  withState<SwitchesState>({ latency: 0, failNextWrite: false, offline: false, cartStorage: 'localStorage' }),
  withStorage('switches', LocalStorageProvider, { pick: ['cartStorage'], scoped: false, syncTabs: false }),
  withReset({ keep: ['cartStorage'] }),
  withMethods((store) => ({
    set: (switches: Partial<SwitchesState>): void => patchState(store, switches),
  })),
);
