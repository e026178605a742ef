// A patch belongs to the user and key that are current when it is made, even if the store still holds the state of
// the last ones. This notes such "early" patches, which come before the store's reset.
// `SessionTracker` uses it for a new user, and storage for a new key too.
import { inject, Injector, untracked } from '@angular/core';
import { afterQueued, feedOf } from '../changes/feed';
import type { Cause, FeedEntry } from '../changes/models';
import { declaredState, subscribe } from '../changes/observe';
import { afterTransaction, transactionOf } from '../changes/transaction';
import { writeConfirmed } from '../slices/confirmed-state';
import { rolesOf } from '../slices/roles';
import { carryOver } from '../values/carry-over';
import { keepCollectionsWhole } from '../values/keep-collections-whole';
import type { Slices } from '../values/slices';

interface Owner {
  /** Whether the store's state is still that of a user or key that is no longer current. */
  hasNewOwner(): boolean;
  /** Gives the store to its new owner. It calls `take`. */
  follow(): void;
}

export class EarlyPatches {
  /** The first early patch. */
  #first?: { readonly cause: Cause; readonly previous: Slices };
  readonly #store: object;

  /** Needs the store's injection context. */
  constructor(store: object, owner: Owner) {
    this.#store = store;
    // Asked as the patch is made. By the time that its entry is delivered, the user may be yet another.
    feedOf(store).beforePublish.push((cause, previous) => {
      if (this.#first || !isNewChange(cause) || !untracked(owner.hasNewOwner)) return;
      const transaction = transactionOf(store);
      this.#first = { cause, previous };
      afterTransaction(transaction, (committed) => {
        if (!committed) this.#first = undefined;
      });
    });

    const follow = (committed: boolean): void => {
      if (!committed || !this.#first) return;
      // The key may be back at what it was.
      if (owner.hasNewOwner()) owner.follow();
      else this.#first = undefined;
    };
    const onEntry = ({ transaction }: FeedEntry): void => {
      if (this.#first) afterQueued(() => afterTransaction(transaction, follow));
    };
    subscribe(store, onEntry, inject(Injector));
  }

  /** The state as the last owner left it, if the store has been patched since. */
  get stateBefore(): Slices | undefined {
    return this.#first?.previous;
  }

  /** Forgets the patches. The returned function makes their changes to `keys` again, on the declared values. */
  take(keys: readonly PropertyKey[]): () => void {
    const first = this.#first;
    const { state } = feedOf(this.#store);
    this.#first = undefined;

    return () => {
      if (first?.cause.fromOtherTab) {
        // That tab has been through the change of user, so what it shares is the new user's already.
        const shared = keys.filter((key) => rolesOf(this.#store).shared.has(key));
        writeConfirmed(this.#store, first.cause, Object.fromEntries(shared.map((key) => [key, state[key]])));
      }
      // An undo or a reset brings nothing that is new.
      if (first?.cause.origin !== 'user' && first?.cause.origin !== 'remote') return;
      const { origin, label } = first.cause;
      carryOverSlices(this.#store, { origin, label }, keys, { previous: first.previous, state });
    };
  }
}

function isNewChange({ origin, isRollback, fromOtherTab }: Cause): boolean {
  return !!fromOtherTab || (origin !== 'storage' && origin !== 'devtools' && !isRollback);
}

/** Writes the declared values of `keys` with only what differs between `previous` and `state` on top. */
export function carryOverSlices(
  store: object,
  cause: Cause,
  keys: readonly PropertyKey[],
  { previous, state }: Pick<FeedEntry, 'previous' | 'state'>,
): void {
  const declared = declaredState(store);
  const changed = keys.filter((key) => !Object.is(previous[key], state[key]));
  if (!changed.length) return;

  const values = { ...declared };
  for (const key of changed) values[key] = carryOver(previous[key], state[key], declared[key]);
  keepCollectionsWhole(values, declared);
  const carried = keys.filter((key) => !Object.is(values[key], declared[key]));
  writeConfirmed(store, cause, Object.fromEntries(carried.map((key) => [key, values[key]])), {
    keep: changed,
  });
}
