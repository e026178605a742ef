import { inject } from '@angular/core';
import { patchState, signalStore, withMethods, withState } from '@ngrx/signals';
import { Dispatcher, event } from '@ngrx/signals/events';
import { injectResetAll } from 'ngrx-snap';
import { withDevtools } from 'ngrx-snap/devtools';
import { SessionStorageProvider, withStorage } from 'ngrx-snap/storage';
import * as z from 'zod';

export const USERS = ['Editor', 'Customer', 'Guest'] as const;
export type User = (typeof USERS)[number];

export const userSwitched = event('[User] switched');

/** Who is signed in, in this tab. It is the scope of all other stored records. */
export const UserStore = signalStore(
  { providedIn: 'root' },
  withState({ user: 'Editor' as User }),
  withStorage('user', SessionStorageProvider, { scoped: false, schema: z.object({ user: z.enum(USERS) }) }),
  withMethods((store, resetAll = injectResetAll(), dispatcher = inject(Dispatcher)) => ({
    /** Resets every store that has `withReset`. Each user's saved cart is kept. */
    switchTo(user: User): void {
      resetAll();
      patchState(store, { user });
      dispatcher.dispatch(userSwitched());
    },
  })),
  withDevtools('user'),
);
