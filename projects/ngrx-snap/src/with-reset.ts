import { type SignalStoreFeature, type SignalStoreFeatureResult, withMethods } from '@ngrx/signals';
import {
  assertSlices,
  declaredState,
  type Explained,
  injectSessions,
  onStart,
  plainFeature,
  registerLiveStore,
  resetStores,
  rolesOf,
  sliceKeys,
  userDataOf,
  wholeReset,
} from 'ngrx-snap/internal';

/** Options of `withReset`. */
export interface ResetOptions<State extends object> {
  /** Slices that a reset leaves alone unless it names them. Default: none. */
  keep?: readonly (keyof State)[];
}

/**
 * Adds `resetState(...keys)`, which takes slices back to their declared values. Without keys it also aborts the
 * store's reads and unsent writes, and empties its caches and history.
 *
 * @example
 * signalStore(withState({ lines: [], currency: 'EUR' }), withReset({ keep: ['currency'] }));
 */
export function withReset<Input extends SignalStoreFeatureResult>(
  options?: Explained<Input, ResetOptions<NoInfer<Input['state']>>>,
): SignalStoreFeature<
  Input,
  {
    state: {};
    props: {};
    methods: { resetState: (...keys: Extract<keyof Input['state'], string>[]) => void };
  }
> {
  const keep: readonly PropertyKey[] = options?.keep ?? [];

  return plainFeature((store) => {
    const allKeys = (): PropertyKey[] => sliceKeys(store).filter((key) => !keep.includes(key));
    // Asked for now, so that the declared values are noted before anything is patched.
    declaredState(store);
    const roles = rolesOf(store);
    roles.resettable = true;
    for (const key of keep) roles.shared.add(key);

    onStart(store, 'prepare', () => {
      if (typeof ngDevMode !== 'undefined' && ngDevMode) assertSlices(store, 'withReset', keep);
      registerLiveStore(store, allKeys);
      injectSessions()?.addSlices(store, ({ resetsStores }) =>
        resetsStores ? wholeReset(allKeys()) : undefined,
      );
    });

    return withMethods(() => ({
      resetState(...keys: string[]): void {
        if (typeof ngDevMode !== 'undefined' && ngDevMode) assertSlices(store, 'resetState', keys);
        userDataOf(store).sessions?.catchUp();
        resetStores([[store, keys.length ? { ...wholeReset(keys), whole: false } : wholeReset(allKeys())]]);
      },
    }));
  });
}
