import { signal, untracked, type WritableSignal } from '@angular/core';
import { SnapError } from 'ngrx-snap';
import { deepEqual, isThenable, validate } from 'ngrx-snap/internal';
import type { Guarded } from './guarded';

/** A signal whose writes meet the rules. It never throws, which would leave a patch of several slices half made. */
export function guardedSignal<T>(
  name: string,
  { initial, options: { guard, schema, equal } }: Guarded<T>,
  onRefused: (error: unknown) => void,
  onLateError: (error: unknown) => void,
): WritableSignal<T> {
  const slice = signal(initial, { equal });
  const write = slice.set;

  function parse(value: T): T {
    // Reset, undo and rollback must be able to return to an initial value that the schema would refuse.
    if (!schema || deepEqual(value, initial)) return value;

    const parsed = validate(schema, value, 'invalid', `The value for "${name}"`);
    // Most schemas answer with a copy, which would make every reader of an unchanged row recompute.
    if (!isThenable(parsed)) return deepEqual(parsed, value) ? value : parsed;

    // Zod also answers with a promise when a refinement throws, and that error is the one to see.
    parsed.then(undefined, (error) => error instanceof SnapError || onLateError(error));
    throw new SnapError(
      'misuse',
      `The schema of "${name}" answered with a promise, and a patch cannot wait. Make asynchronous checks before patching.`,
    );
  }

  slice.set = (next) =>
    untracked(() => {
      try {
        const current = slice();
        const value = guard ? guard(next, current) : next;
        if (!Object.is(value, current)) write(parse(value));
      } catch (error) {
        onRefused(error);
      }
    });
  slice.update = (updater) => slice.set(updater(untracked(slice)));
  return slice;
}
