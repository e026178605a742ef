import type { EmptyFeatureResult, SignalStoreFeature } from '@ngrx/signals';
import { declaredState, observe, onStart, type Slices, snapFeature } from 'ngrx-snap/internal';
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
    return snapFeature((store) => {
      const seen = new WeakSet<object>();
      const freeze = (state: Slices, keys: readonly PropertyKey[] = Reflect.ownKeys(state)): void => {
        for (const key of keys) deepFreeze(state[key], seen);
      };

      observe(store, ({ state, keys }) => freeze(state, keys));
      onStart(store, 'prepare', () => freeze(declaredState(store)));
    });
  }
  return (store) => store;
}
