// Listens to a store on behalf of one `withStorage`, and tells its slices when there is something to save.
import { DestroyRef, inject, Injector } from '@angular/core';
import {
  afterTransaction,
  type Cause,
  type FeedEntry,
  LOGOUT_HOOKS,
  rolesOf,
  subscribe,
  TIME_TRAVEL,
} from 'ngrx-snap/internal';
import type { SlicesSetup, StoredSlices } from './stored-slices';
import { whenStateIsFinal } from './when-state-is-final';

/** `accepts` says whether a change is one for the record that is open. Needs the store's injection context. */
export function saveChanges(
  store: object,
  { keys: stored, options }: SlicesSetup,
  slices: StoredSlices,
  accepts: (cause: Cause) => boolean,
): void {
  const { beforeJump } = inject(TIME_TRAVEL);
  const { saves } = inject(LOGOUT_HOOKS);
  const capture = (): void => slices.capture();
  function saveAtLogout({ clearStorage }: { clearStorage: boolean }): void {
    // A removal must not wait behind a save, since the user's credentials are about to go.
    const willBeRemoved = clearStorage && rolesOf(store).resettable && options.scoped !== false;
    if (!willBeRemoved) slices.flushLatest();
  }

  function onEntry({ cause, keys, previous, transaction }: FeedEntry): void {
    if (cause.origin === 'storage' || !keys.length) return;
    if (cause.origin === 'devtools') return slices.leavePresent(previous);
    // After time travel, any real change makes all that is shown the present.
    if (!slices.showsPast && !keys.some((key) => stored.includes(key as string))) return;

    afterTransaction(transaction, (committed) => {
      if (!committed || !accepts(cause)) return;
      const changed = slices.showsPast ? stored : keys;
      slices.showsPast = false;
      slices.touch(changed);
    });
  }

  beforeJump.add(capture);
  if (rolesOf(store).hasUserRecord) saves.add(saveAtLogout);
  // Never ended, because the store's `onDestroy` hooks run last and may patch.
  subscribe(store, onEntry, inject(Injector));
  inject(DestroyRef).onDestroy(() => {
    beforeJump.delete(capture);
    saves.delete(saveAtLogout);
    whenStateIsFinal(store, () => {
      slices.stopWatching();
      slices.flush();
    });
  });
}
