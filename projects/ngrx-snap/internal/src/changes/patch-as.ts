import { type PartialStateUpdater, patchState } from '@ngrx/signals';
import type { AnyStore, Slices } from '../values/slices';
import { feedOf } from './feed';
import type { Cause } from './models';

/** Makes one patch whose feed entry carries this very `cause`. Patches that it sets off do not inherit it. */
export function patchAs(
  store: object,
  cause: Cause,
  ...updaters: (object | PartialStateUpdater<never>)[]
): void {
  const feed = feedOf(store);
  // A `watchState` that stands before the kernel's can patch before the outer patch is seen. The two are then
  // one change, which keeps the outer cause.
  feed.nextCause ??= cause;
  try {
    patchState(store as AnyStore, ...(updaters as Slices[]));
  } finally {
    feed.nextCause = undefined;
  }
}
