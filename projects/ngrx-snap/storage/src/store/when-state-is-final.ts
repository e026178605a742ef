import { untracked } from '@angular/core';
import { afterTransaction, transactionOf } from 'ngrx-snap/internal';

/** Runs `fn` now, or once the store's transaction has been committed or rolled back. */
export function whenStateIsFinal(store: object, fn: () => unknown): unknown {
  const transaction = transactionOf(store);
  if (!transaction) return untracked(fn);
  return new Promise((resolve) =>
    // A rollback comes just after its callbacks.
    afterTransaction(transaction, (committed) => resolve(committed ? fn() : Promise.resolve().then(fn))),
  );
}
