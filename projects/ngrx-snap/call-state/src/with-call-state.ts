import { computed, type Signal } from '@angular/core';
import {
  type EmptyFeatureResult,
  type SignalStoreFeature,
  signalStoreFeature,
  withProps,
  withState,
} from '@ngrx/signals';
import {
  type CallState,
  collectionKey,
  injectSessions,
  plainFeature,
  rolesOf,
  USER_CHANGED,
} from 'ngrx-snap/internal';
import type { CallStateSignals, CallStateSlice } from './models';

/**
 * Adds the transient slice `callState` and the signals `loading`, `loaded` and `error`.
 *
 * @example
 * signalStore(withCallState(), withMethods((store) => ({ load: () => trackCall(store, api.load()) })));
 */
export function withCallState(): SignalStoreFeature<
  EmptyFeatureResult,
  { state: CallStateSlice; props: CallStateSignals; methods: {} }
>;
/**
 * Adds a call state for each named collection: `bookCallState`, `bookLoading`, `bookLoaded` and `bookError`.
 *
 * @example
 * signalStore(withCallState({ collections: ['book', 'author'] }));
 */
export function withCallState<Collection extends string>(
  options: { collection: Collection } | { collections: readonly Collection[] },
): SignalStoreFeature<
  EmptyFeatureResult,
  { state: CallStateSlice<Collection>; props: CallStateSignals<Collection>; methods: {} }
>;
export function withCallState(options?: {
  collection?: string;
  collections?: readonly string[];
}): SignalStoreFeature {
  const collections = options?.collections ?? [options?.collection];
  const keys = collections.map((collection) => collectionKey(collection, 'callState'));
  const initial = Object.fromEntries(keys.map((key) => [key, 'init']));

  return signalStoreFeature(
    withState(initial),
    plainFeature((store) => {
      const props: Record<string, Signal<unknown>> = {};
      collections.forEach((collection, index) => {
        const callState = store[keys[index]] as Signal<CallState>;
        rolesOf(store).transient.add(keys[index]);
        props[collectionKey(collection, 'loading')] = computed(() => callState() === 'loading');
        props[collectionKey(collection, 'loaded')] = computed(() => callState() === 'loaded');
        props[collectionKey(collection, 'error')] = computed(() => {
          const state = callState();
          return typeof state === 'object' ? state.error : null;
        });
      });
      // What was loaded for the last user is gone, as is what a guest had loaded into a record.
      injectSessions()?.addSlices(store, ({ userLeft }) =>
        userLeft || rolesOf(store).hasUserRecord ? { cause: USER_CHANGED, keys, whole: false } : undefined,
      );
      return withProps(() => props);
    }) as SignalStoreFeature,
  );
}
