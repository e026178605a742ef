import { inject } from '@angular/core';
import { patchState, signalStore, withComputed, withMethods, withState } from '@ngrx/signals';
import { Dispatcher, event } from '@ngrx/signals/events';
import { withDevtools } from 'ngrx-snap/devtools';
import { SessionStorageProvider, withStorage } from 'ngrx-snap/storage';
import * as z from 'zod';

export const USERS = ['Editor', 'Customer', 'Guest'] as const;
export type User = (typeof USERS)[number];

/** For the shop's own requests and its classic store. The library follows `userId` by itself. */
export const userSwitched = event('[User] switched');

/** Who is signed in, in this tab. */
export const UserStore = signalStore(
  { providedIn: 'root' },
  withState({ user: 'Editor' as User }),
  withComputed(({ user }) => ({ userId: () => (user() === 'Guest' ? null : user()) })),
  withStorage('user', SessionStorageProvider, { scoped: false, schema: z.object({ user: z.enum(USERS) }) }),
  withMethods((store, dispatcher = inject(Dispatcher)) => ({
    switchTo(user: User): void {
      patchState(store, { user });
      dispatcher.dispatch(userSwitched());
    },
  })),
  withDevtools('user'),
);
