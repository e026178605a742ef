import { isThenable } from 'ngrx-snap/internal';

/** A `try` for what may throw at once or reject later. */
export function attempt<T>(
  action: () => T | PromiseLike<T>,
  recover: (error: unknown) => T,
): T | PromiseLike<T> {
  try {
    const result = action();
    return isThenable(result) ? result.then(undefined, recover) : result;
  } catch (error) {
    return recover(error);
  }
}
