import { untracked } from '@angular/core';
import { ɵtransactionOf } from 'ngrx-snap';

/** Runs `fn` now, or once the store's transaction has been committed or rolled back. */
export function afterTransaction<T>(store: object, fn: () => T): T | Promise<T> {
  const transaction = ɵtransactionOf(store);
  if (!transaction) return untracked(fn);
  return new Promise((resolve) =>
    transaction.whenEnded((committed) => resolve(committed ? fn() : Promise.resolve().then(fn))),
  );
}
