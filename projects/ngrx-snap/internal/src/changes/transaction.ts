// Keeps the state from before a `transaction`, and tells the features that wait for its end how it ended.
import { untracked } from '@angular/core';
import { forEachDespiteErrors } from '../errors/for-each-despite-errors';
import { readConfirmed, sliceKeys, writeConfirmed } from '../slices/confirmed-state';
import type { Slices } from '../values/slices';
import { currentCause, withCause } from './cause';
import { type Feed, feedOf } from './feed';
import type { Transaction } from './models';

// Set only during a synchronous call, so no two requests can share it.
let open: Scope | undefined;

/** Runs `fn` as one transaction of these stores, within the one that is open, if any. */
export function runTransaction<T>(stores: readonly object[], label: string, fn: () => T): T {
  const outer = open;
  const scope = new Scope(label, outer);
  for (const store of stores) scope.enlist(store);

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

/** The innermost transaction that is running, whatever its stores. */
export function openTransaction(): Transaction | undefined {
  return open;
}

/** Calls back at once outside a transaction, and otherwise as `Transaction.whenEnded` does. */
export function afterTransaction(
  transaction: Transaction | undefined,
  callback: (committed: boolean) => void,
): void {
  if (transaction) transaction.whenEnded(callback);
  else callback(true);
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

  keepOnRollback(store: object, values: Slices): void {
    Object.assign(this.#members.get(feedOf(store))?.before ?? {}, values);
    this.#outer?.keepOnRollback(store, values);
  }

  end(committed: boolean): void {
    this.#committed = committed;
    for (const feed of this.#members.keys()) feed.transaction = this.#outer;
    try {
      forEachDespiteErrors(this.#callbacks.splice(0), (callback) => this.whenEnded(callback));
    } finally {
      if (!committed)
        forEachDespiteErrors(this.#members.values(), ({ store, before }) => this.#rollBack(store, before));
    }
  }

  #rollBack(store: object, before: Slices): void {
    const keys = Reflect.ownKeys(before);
    const now = readConfirmed(store, keys);
    const changed = keys.filter((key) => !Object.is(now[key], before[key]));
    const values = Object.fromEntries(changed.map((key) => [key, before[key]]));
    writeConfirmed(
      store,
      { label: `${this.#label} rolled back`, origin: 'history', isRollback: true },
      values,
      { keep: keys },
    );
  }
}
