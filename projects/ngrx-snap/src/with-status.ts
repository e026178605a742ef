import { computed, type Signal, signal } from '@angular/core';
import { type EmptyFeatureResult, type SignalStoreFeature, withProps } from '@ngrx/signals';
import {
  afterQueued,
  afterTransaction,
  observe,
  onReset,
  pendingOf,
  plainFeature,
  rolesOf,
  type Transaction,
  transactionOf,
} from 'ngrx-snap/internal';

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
  return plainFeature((store) => {
    const pending = pendingOf(store);
    const { transient } = rolesOf(store);
    const modifiedKeys = new Set<PropertyKey>();
    const isModified = signal(false);

    const update = (transaction: Transaction | undefined, change: () => void): void =>
      afterTransaction(transaction, (committed) => {
        if (committed) change();
        isModified.set(modifiedKeys.size > 0);
      });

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
