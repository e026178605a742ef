import { computed, type Signal, signal } from '@angular/core';
import { type EmptyFeatureResult, type SignalStoreFeature, withProps } from '@ngrx/signals';
import { pendingOf } from '../internal/src/work/activity';
import { afterQueued } from '../internal/src/changes/feed';
import { snapFeature } from '../internal/src/lifecycle/lifecycle';
import type { Transaction } from '../internal/src/changes/models';
import { observe } from '../internal/src/changes/observe';
import { onReset } from '../internal/src/lifecycle/reset';
import { rolesOf } from '../internal/src/slices/roles';
import { transactionOf } from '../internal/src/changes/transaction';

/** The members that `withStatus` adds. */
export interface StatusProps {
  /** A process, CRUD call or tracked call of this store is running. */
  isBusy: Signal<boolean>;
  /** The user has changed a slice that is not transient since the store was created or that slice was reset. */
  isModified: Signal<boolean>;
}

/**
 * Adds `isBusy()` and `isModified()`.
 *
 * @example
 * const Editor = signalStore(withState({ text: '' }), withStatus());
 * // <button [disabled]="editor.isBusy() || !editor.isModified()">Save</button>
 */
export function withStatus(): SignalStoreFeature<
  EmptyFeatureResult,
  { state: {}; props: StatusProps; methods: {} }
> {
  return snapFeature((store) => {
    const pending = pendingOf(store);
    const { transient } = rolesOf(store);
    const modifiedKeys = new Set<PropertyKey>();
    const isModified = signal(false);

    const update = (transaction: Transaction | undefined, change: () => void): void => {
      const apply = (committed: boolean): void => {
        if (committed) change();
        isModified.set(modifiedKeys.size > 0);
      };
      if (transaction) transaction.whenEnded(apply);
      else apply(true);
    };

    observe(store, ({ cause, keys, transaction }) => {
      if (cause.origin !== 'user') return;
      update(transaction, () => keys.forEach((key) => transient.has(key) || modifiedKeys.add(key)));
    });
    onReset(store, ({ keys, whole }) => {
      const transaction = transactionOf(store);
      const forget = (): void =>
        whole ? modifiedKeys.clear() : keys.forEach((key) => modifiedKeys.delete(key));
      afterQueued(() => update(transaction, forget));
    });

    return withProps(() => ({ isBusy: computed(() => pending() > 0), isModified: isModified.asReadonly() }));
  });
}
