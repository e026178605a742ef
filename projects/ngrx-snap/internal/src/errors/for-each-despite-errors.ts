/**
 * Calls `fn` for every item even if some calls throw, then rethrows the first error. A user's `watchState` can
 * throw out of any patch, and must not leave the remaining stores half reset or half rolled back.
 */
export function forEachDespiteErrors<T>(items: Iterable<T>, fn: (item: T) => void): void {
  const errors: unknown[] = [];
  for (const item of items) {
    try {
      fn(item);
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length) throw errors[0];
}
