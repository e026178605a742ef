import type { EmptyFeatureResult, SignalStoreFeature } from '@ngrx/signals';
import { ɵdeclaredState, ɵobserve, ɵonStart, type ɵSlices, ɵsnapFeature } from 'ngrx-snap';
import { deepFreeze } from './deep-freeze';

/**
 * Deep-freezes state while developing, so that a mutation throws where it is made. Instances of classes are left
 * alone. A production build has none of it.
 *
 * @example
 * signalStore(withState({ tags: ['new'] }), withFrozenState());
 */
export function withFrozenState(): SignalStoreFeature<EmptyFeatureResult, EmptyFeatureResult> {
  if (typeof ngDevMode !== 'undefined' && ngDevMode) {
    return ɵsnapFeature((store) => {
      const seen = new WeakSet<object>();
      const freeze = (state: ɵSlices, keys: readonly PropertyKey[] = Reflect.ownKeys(state)): void => {
        for (const key of keys) deepFreeze(state[key], seen);
      };

      ɵobserve(store, ({ state, keys }) => freeze(state, keys));
      ɵonStart(store, 'prepare', () => freeze(ɵdeclaredState(store)));
    });
  }
  return (store) => store;
}
