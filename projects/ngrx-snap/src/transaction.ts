import type { StateSource } from '@ngrx/signals';
import { runTransaction, SnapError, userDataOf } from 'ngrx-snap/internal';

/**
 * Runs a synchronous function whose patches to these stores are one undo step. If it throws, they are taken back
 * and the error is rethrown. CRUD writes made in it are sent when it ends, or not at all. Transactions nest.
 *
 * @example
 * transaction([cart, wishList], 'move to cart', () => {
 *   wishList.remove(book.id);
 *   cart.add(book);
 * });
 */
export function transaction<T>(
  stores: StateSource<object> | readonly StateSource<object>[],
  label: string,
  fn: () => T,
): T {
  if (typeof ngDevMode !== 'undefined' && ngDevMode && fn.constructor.name === 'AsyncFunction') {
    throw new SnapError(
      'misuse',
      `The transaction "${label}" got an async function. Await first, then make the patches in it.`,
    );
  }
  const members = [stores].flat();
  // What a rollback goes back to must be the present user's.
  for (const store of members) userDataOf(store).sessions?.catchUp();
  return runTransaction(members, label, fn);
}
