import type { PartialStateUpdater, WritableStateSource } from '@ngrx/signals';
import { type ChangeCause, currentCause, patchAs, type Slices } from 'ngrx-snap/internal';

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
