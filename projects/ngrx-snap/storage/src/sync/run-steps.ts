import { isThenable } from 'ngrx-snap/internal';

/** Work in which `yield` stands for `await`. */
export type Steps<Result = void> = Generator<unknown, Result, unknown>;

/** Like `await`, for use with `yield*`, which keeps the value's type. */
export function* wait<T>(value: T | PromiseLike<T>): Steps<T> {
  return isThenable(value) ? ((yield value) as T) : value;
}

/** Runs like an async function, but pauses only for real promises. Returns none if it never paused. */
export function runSteps(steps: Steps, next = steps.next()): Promise<void> | undefined {
  if (next.done) return undefined;
  return Promise.resolve(next.value).then(
    (value) => runSteps(steps, steps.next(value)),
    (error) => runSteps(steps, steps.throw(error)),
  );
}
