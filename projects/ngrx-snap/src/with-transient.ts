import type { EmptyFeatureResult, SignalStoreFeature, SignalStoreFeatureResult } from '@ngrx/signals';
import { assertSlices, type NameHints, onStart, plainFeature, rolesOf } from 'ngrx-snap/internal';

/**
 * Marks slices that are never stored and never undone.
 *
 * @example
 * signalStore(withState({ text: '', hover: false }), withTransient('hover'));
 */
export function withTransient<Input extends SignalStoreFeatureResult>(
  ...keys: (NoInfer<keyof Input['state']> | NameHints['slice'])[]
): SignalStoreFeature<Input, EmptyFeatureResult> {
  return plainFeature((store) => {
    for (const key of keys) rolesOf(store).transient.add(key);
    if (typeof ngDevMode !== 'undefined' && ngDevMode) {
      onStart(store, 'prepare', () => assertSlices(store, 'withTransient', keys));
    }
  });
}
