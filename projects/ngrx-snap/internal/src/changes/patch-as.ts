import { type PartialStateUpdater, patchState, type WritableStateSource } from '@ngrx/signals';
import { currentCause } from './cause';
import { feedOf } from './feed';
import type { AnyStore, Cause, ChangeCause, Slices } from './models';

/**
 * `patchState` with a label, or with a label and an origin.
 *
 * @example
 * updateState(store, 'rename', { name });
 * updateState(store, { label: 'pushed', origin: 'remote' }, setAllEntities(rows));
 */
export function updateState<State extends object>(
  store: WritableStateSource<State>,
  cause: string | ChangeCause,
  ...updaters: (Partial<NoInfer<State>> | PartialStateUpdater<NoInfer<State>>)[]
): void {
  const { label, origin, payload }: ChangeCause = typeof cause === 'string' ? { label: cause } : cause;
  patchAs(
    store,
    { label, payload, origin: origin ?? currentCause()?.origin ?? 'user' },
    ...(updaters as Slices[]),
  );
}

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
