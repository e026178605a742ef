import type { EmptyFeatureResult, SignalStoreFeature, SignalStoreFeatureResult } from '@ngrx/signals';
import { assertSlices } from '../internal/src/slices/assert-slices';
import { onStart, snapFeature } from '../internal/src/lifecycle/lifecycle';
import { rolesOf } from '../internal/src/slices/roles';

/**
 * Marks slices that are never stored and never undone.
 *
 * @example
 * signalStore(withState({ text: '', hover: false }), withTransient('hover'));
 */
export function withTransient<Input extends SignalStoreFeatureResult>(
  ...keys: NoInfer<keyof Input['state']>[]
): SignalStoreFeature<Input, EmptyFeatureResult> {
  return snapFeature((store) => {
    for (const key of keys) rolesOf(store).transient.add(key);
    if (typeof ngDevMode !== 'undefined' && ngDevMode) {
      onStart(store, 'prepare', () => assertSlices(store, 'withTransient', keys));
    }
  });
}
