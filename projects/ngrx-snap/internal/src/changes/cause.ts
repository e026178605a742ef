import type { Cause } from './models';

// Like Angular's reactive context, this is set only during a synchronous call, so no two requests can share it.
let current: Cause | undefined;

/** Gives every plain patch that `fn` makes synchronously, to any store, this cause. `undefined` clears it. */
export function withCause<T>(cause: Cause | undefined, fn: () => T): T {
  const outer = current;
  current = cause;
  try {
    return fn();
  } finally {
    current = outer;
  }
}

/** The cause of the action, hook or transaction that is running. */
export function currentCause(): Cause | undefined {
  return current;
}
