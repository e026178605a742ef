// Drives a `callState` slice through overlapping calls. `trackCall`, async processes and CRUD reads use it.
import { untracked } from '@angular/core';
import { patchAs } from '../changes/patch-as';
import { transactionOf } from '../changes/transaction';
import { errorMessage } from '../errors/error-message';
import { SnapError } from '../errors/snap-error';
import { isDestroyed } from '../lifecycle/lifecycle';
import { onReset } from '../lifecycle/reset';
import { collectionKey } from '../ngrx/collection-key';
import { perStore } from '../ngrx/per-store';
import { readConfirmed, sliceKeys } from '../slices/confirmed-state';
import type { Outcome } from './run';

/** Where a call stands. */
export type CallState = 'init' | 'loading' | 'loaded' | { error: string };

/** Calls that overlap, and so share one `loading`. */
interface Overlap {
  running: number;
  /** What the state will be when the last of them ends. */
  result: CallState;
}

const callsOf = /* @__PURE__ */ perStore((store) => {
  const overlaps = new Map<string, Overlap>();
  onReset(store, ({ keys }) => {
    for (const key of keys) overlaps.delete(key as string);
  });
  return overlaps;
});

/** Whether the store has `withCallState` for this collection. */
export function hasCallState(store: object, collection?: string): boolean {
  return sliceKeys(store).includes(collectionKey(collection, 'callState'));
}

/**
 * Holds the call state at `loading` until the returned function is called, once, and every overlapping call has
 * ended too. Calls that were all aborted or skipped leave `loaded` if that is what they found, else `init`.
 */
export function beginCall(store: object, collection?: string): (outcome: Outcome<unknown>) => void {
  const key = collectionKey(collection, 'callState');
  if (typeof ngDevMode !== 'undefined' && ngDevMode && !hasCallState(store, collection)) {
    const options = collection ? `{ collection: '${collection}' }` : '';
    throw new SnapError('misuse', `The store has no "${key}". Add withCallState(${options}) to it.`);
  }
  const show = (state: CallState): void => {
    if (isDestroyed(store)) return;
    // A rollback does not cancel the call, so it must leave the call state alone.
    transactionOf(store)?.keepOnRollback(store, { [key]: state });
    untracked(() => patchAs(store, { origin: 'remote' }, { [key]: state }));
  };

  const overlaps = callsOf(store);
  const overlap = overlaps.get(key) ?? {
    running: 0,
    result: readConfirmed(store, [key])[key] === 'loaded' ? 'loaded' : 'init',
  };
  overlaps.set(key, overlap);
  overlap.running++;

  const end = (outcome: Outcome<unknown>): void => {
    if (outcome.status === 'error') {
      overlap.result = { error: errorMessage(outcome.error) };
    } else if (outcome.status === 'success' && typeof overlap.result !== 'object') {
      overlap.result = 'loaded';
    }
    overlap.running--;
    // After a reset the slice no longer belongs to these calls.
    if (overlap.running || overlaps.get(key) !== overlap) return;
    overlaps.delete(key);
    show(overlap.result);
  };
  try {
    show('loading');
  } catch (error) {
    // A user's `watchState` threw, and the caller will never end this call.
    end({ status: 'skipped' });
    throw error;
  }
  return end;
}
