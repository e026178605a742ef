import { forEachDespiteErrors } from '../errors/for-each-despite-errors';
import { type Reset, resetStores } from '../lifecycle/reset';
import { stateSourceOf } from '../ngrx/ngrx-internals';
import type { UserChange } from './session';
import type { Handover } from './sessions';

/**
 * Takes stores to the next user in steps, each for all of them before the next. Otherwise a mirror could carry
 * one store's reset, or its new user's data, into the old record of another.
 */
export function handOverTogether(handovers: readonly Handover[], userChange: UserChange): void {
  const resets = new Map<object, readonly [store: object, reset: Reset]>();
  for (const { store, reset } of handovers) {
    const identity = stateSourceOf(store);
    const other = resets.get(identity)?.[1];
    resets.set(identity, [store, { ...(other ? combine(other, reset) : reset), userChange }]);
  }

  // A `watchState` of the app may throw out of any patch, and no store may be left between two users.
  const steps = [
    () => resetStores([...resets.values()]),
    ...userChange.afterResets,
    ...handovers.map((handover) => () => handover.carryOver()),
    ...handovers.map((handover) => () => handover.finish?.()),
  ];
  forEachDespiteErrors(steps, (step) => step());
}

/** One reset for two features of a store. */
function combine(a: Reset, b: Reset): Reset {
  // The cause is that of `withReset` if there is one, and otherwise that of a whole reset, which is a record's.
  const { cause } = a.cause.origin === 'reset' || !b.whole ? a : b;
  return { cause, keys: [...new Set([...a.keys, ...b.keys])], whole: a.whole || b.whole };
}
