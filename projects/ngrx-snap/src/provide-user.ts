import {
  type EnvironmentProviders,
  inject,
  makeEnvironmentProviders,
  provideEnvironmentInitializer,
} from '@angular/core';
import { SessionTracker, SnapError, USER_SESSIONS, type UserId } from 'ngrx-snap/internal';

/**
 * Says who the user is. One user's writes are then never sent as another's, and their data is neither shown to the
 * next nor saved in their records. When a user leaves, the stores that have `withReset` are reset.
 *
 * `user` runs in an injection context as the app starts. Its signal gives `null` or `undefined` for a guest.
 *
 * @example
 * providers: [provideUser(() => inject(Auth).userId)];
 */
export function provideUser(user: () => () => string | number | null | undefined): EnvironmentProviders {
  const injectUser = (): (() => UserId) => {
    const read = user();
    if (typeof read === 'function') return read;
    throw new SnapError(
      'misuse',
      'provideUser needs a signal: return inject(Auth).userId without calling it.',
    );
  };
  return makeEnvironmentProviders([
    { provide: USER_SESSIONS, useFactory: () => new SessionTracker({ injectUser, resetsStores: true }) },
    provideEnvironmentInitializer(() => inject(USER_SESSIONS).connect()),
  ]);
}
