import { patchState, signalStore, withMethods, withState } from '@ngrx/signals';
import { withDevtools } from 'ngrx-snap/devtools';
import { LocalStorageProvider, withStorage } from 'ngrx-snap/storage';

/** One theme for all users and tabs. Without `withReset`, a logout leaves it alone. */
export const ThemeStore = signalStore(
  { providedIn: 'root' },
  withState(() => ({ dark: matchMedia('(prefers-color-scheme: dark)').matches })),
  withStorage('theme', LocalStorageProvider, { scoped: false }),
  withMethods((store) => ({
    toggle: (): void => patchState(store, { dark: !store.dark() }),
  })),
  withDevtools('theme'),
);
