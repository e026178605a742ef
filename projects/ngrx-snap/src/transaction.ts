import { untracked } from '@angular/core';
import type { StateSource } from '@ngrx/signals';
import { currentCause, withCause } from './cause';
import { readConfirmed, sliceKeys, writeConfirmed } from './confirmed-state';
import { type Feed, feedOf } from './feed';
import type { Slices, Transaction } from './models';
import { SnapError } from './snap-error';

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
  const distinct = new Map([stores].flat().map((store) => [feedOf(store), store]));
  // Joining an open transaction of any of the stores keeps the whole one undo step.
  const group = [...distinct.keys()].find((feed) => feed.transaction)?.transaction?.group ?? { label };
  const frames = [...distinct].map(([feed, store]) => new Frame(store, feed, group));

  let committed = false;
  try {
    const result = untracked(() => withCause({ label, origin: currentCause()?.origin ?? 'user' }, fn));
    committed = true;
    return result;
  } finally {
    for (const frame of frames) frame.leave();
    for (const frame of frames) frame.end(committed);
    if (!committed) for (const frame of frames) frame.rollBack(label);
  }
}

/** The transaction that the store is in, if any. */
export function transactionOf(store: object): Transaction | undefined {
  return feedOf(store).transaction;
}

class Frame implements Transaction {
  private readonly parent: Transaction | undefined;
  private readonly before: Slices;
  private readonly callbacks: ((committed: boolean) => void)[] = [];
  private committed?: boolean;

  constructor(
    private readonly store: object,
    private readonly feed: Feed,
    readonly group: Transaction['group'],
  ) {
    this.parent = feed.transaction;
    this.before = readConfirmed(store, sliceKeys(store));
    feed.transaction = this;
  }

  whenEnded(callback: (committed: boolean) => void): void {
    if (this.committed === undefined) this.callbacks.push(callback);
    else if (this.committed && this.parent) this.parent.whenEnded(callback);
    else callback(this.committed);
  }

  leave(): void {
    this.feed.transaction = this.parent;
  }

  end(committed: boolean): void {
    this.committed = committed;
    untracked(() => this.callbacks.splice(0).forEach((callback) => this.whenEnded(callback)));
  }

  rollBack(label: string): void {
    const keys = Reflect.ownKeys(this.before);
    const now = readConfirmed(this.store, keys);
    const changed = keys.filter((key) => !Object.is(now[key], this.before[key]));
    const values = Object.fromEntries(changed.map((key) => [key, this.before[key]]));
    writeConfirmed(this.store, { label: `${label} rolled back`, origin: 'history' }, values);
  }
}
