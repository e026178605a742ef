import { untracked } from '@angular/core';
import type { StateSource } from '@ngrx/signals';
import { currentCause, withCause } from './cause';
import { readConfirmed, sliceKeys, writeConfirmed } from '../slices/confirmed-state';
import { type Feed, feedOf } from './feed';
import { forEachSurely } from '../errors/for-each-surely';
import type { Slices, Transaction } from './models';
import { SnapError } from '../errors/snap-error';

// Set only during a synchronous call, so no two requests can share it.
let open: Scope | undefined;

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
  const outer = open;
  const scope = new Scope(label, outer);
  for (const store of [stores].flat()) scope.enlist(store);

  let committed = false;
  open = scope;
  try {
    const result = untracked(() => withCause({ label, origin: currentCause()?.origin ?? 'user' }, fn));
    committed = true;
    return result;
  } finally {
    open = outer;
    untracked(() => scope.end(committed));
  }
}

/** The innermost transaction that the store is in, if any. */
export function transactionOf(store: object): Transaction | undefined {
  return feedOf(store).transaction;
}

class Scope implements Transaction {
  readonly group: Transaction['group'];
  readonly #label: string;
  readonly #outer: Scope | undefined;
  readonly #members = new Map<Feed, { store: object; before: Slices }>();
  readonly #callbacks: ((committed: boolean) => void)[] = [];
  #committed?: boolean;

  constructor(label: string, outer: Scope | undefined) {
    this.group = outer?.group ?? { label };
    this.#label = label;
    this.#outer = outer;
  }

  /** The outer transactions take the store in too: they could not take back this one's work otherwise. */
  enlist(store: object): void {
    this.#outer?.enlist(store);
    const feed = feedOf(store);
    feed.transaction = this;
    if (!this.#members.has(feed))
      this.#members.set(feed, { store, before: readConfirmed(store, sliceKeys(store)) });
  }

  whenEnded(callback: (committed: boolean) => void): void {
    if (this.#committed === undefined) this.#callbacks.push(callback);
    else if (this.#committed && this.#outer) this.#outer.whenEnded(callback);
    else callback(this.#committed);
  }

  spare(store: object, values: Slices): void {
    Object.assign(this.#members.get(feedOf(store))?.before ?? {}, values);
    this.#outer?.spare(store, values);
  }

  end(committed: boolean): void {
    this.#committed = committed;
    for (const feed of this.#members.keys()) feed.transaction = this.#outer;
    try {
      forEachSurely(this.#callbacks.splice(0), (callback) => this.whenEnded(callback));
    } finally {
      if (!committed)
        forEachSurely(this.#members.values(), ({ store, before }) => this.#rollBack(store, before));
    }
  }

  #rollBack(store: object, before: Slices): void {
    const keys = Reflect.ownKeys(before);
    const now = readConfirmed(store, keys);
    const changed = keys.filter((key) => !Object.is(now[key], before[key]));
    const values = Object.fromEntries(changed.map((key) => [key, before[key]]));
    writeConfirmed(store, { label: `${this.#label} rolled back`, origin: 'history' }, values);
  }
}
