import { untracked } from '@angular/core';
import { withCause } from '../changes/cause';
import type { Cause } from '../changes/models';

/**
 * The place of the action whose handler or effect is running: how many actions have caused each other to get here.
 * Stores share it, as a loop may span several. It is 0 between dispatches.
 */
export let placeInChain = 0;

/** Runs a handler or an effect of the action at this place in a chain. */
export function runInChain(cause: Cause | undefined, place: number, fn: () => void): void {
  const outer = placeInChain;
  placeInChain = place;
  try {
    untracked(() => withCause(cause, fn));
  } finally {
    placeInChain = outer;
  }
}

/** Returns a function that runs its argument later as part of the chain that is running now. */
export function carryChain(): (fn: () => void) => void {
  const place = placeInChain;
  return (fn) => runInChain(undefined, place, fn);
}
