import { computed, type Signal, signal } from '@angular/core';
import { type EmptyFeatureResult, type SignalStoreFeature, withProps } from '@ngrx/signals';
import { pendingOf } from './activity';
import { announce } from './feed';
import { snapFeature } from './lifecycle';
import type { Cause } from './models';
import { observe } from './observe';
import { onReset, type Reset } from './reset';
import { rolesOf } from './roles';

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
    const resets = new WeakMap<Cause, Reset>();

    observe(store, ({ cause, keys, transaction }) => {
      const reset = resets.get(cause);
      if (!reset && cause.origin !== 'user') return;

      const record = (committed: boolean): void => {
        if (!committed) return;
        if (reset?.whole) modifiedKeys.clear();
        else if (reset) for (const key of reset.keys) modifiedKeys.delete(key);
        else for (const key of keys) if (!transient.has(key)) modifiedKeys.add(key);
        isModified.set(modifiedKeys.size > 0);
      };
      if (transaction) transaction.whenEnded(record);
      else record(true);
    });
    // A reset goes through the feed too, to take its turn after the changes that are still on their way.
    onReset(store, (reset) => {
      const marker = { origin: reset.cause.origin };
      resets.set(marker, reset);
      announce(store, marker);
    });

    return withProps(() => ({ isBusy: computed(() => pending() > 0), isModified: isModified.asReadonly() }));
  });
}
