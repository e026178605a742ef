import { untracked } from '@angular/core';
import { afterTransaction, transactionOf } from 'ngrx-snap/internal';

/** Runs `fn` now, or once the store's transaction has been committed or rolled back. */
export function whenStateIsFinal(store: object, fn: () => unknown): Promise<unknown> {
  return new Promise((resolve) =>
    afterTransaction(transactionOf(store), (committed) =>
      // A rollback comes just after its callbacks.
      resolve(committed ? untracked(fn) : Promise.resolve().then(fn)),
    ),
  );
}
