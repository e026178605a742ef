import type { SignalStoreFeature, SignalStoreFeatureResult } from '@ngrx/signals';
import { resourceFeature } from './link/resource-feature';
import type {
  NamedResourceResult,
  ResourceErrorHandling,
  ResourceFeatureOptions,
  ResourceResult,
  ResourceSource,
  Shown,
  StoreMembers,
} from './models';

/**
 * Makes an Angular resource part of the store: the slice `value`, with `status`, `error`, `isLoading`, `snapshot`,
 * `hasValue()` and `_reload()`. A patch of the slice sets the resource.
 *
 * @example
 * signalStore(withState({ id: 1 }), withResource(({ id }) => httpResource<Book>(() => `/api/books/${id()}`)));
 */
export function withResource<
  Input extends SignalStoreFeatureResult,
  Value,
  Handling extends ResourceErrorHandling = 'undefined value',
>(
  factory: (store: StoreMembers<Input>) => ResourceSource<Value>,
  options?: ResourceFeatureOptions<Handling>,
): SignalStoreFeature<Input, ResourceResult<Shown<Value, Handling>>>;
/**
 * Makes Angular resources part of the store, each with members that start with its name.
 *
 * @example
 * signalStore(withResource(() => ({ user: httpResource<User>(() => '/api/me') }))); // userValue(), userStatus() ...
 */
export function withResource<
  Input extends SignalStoreFeatureResult,
  Sources extends Record<string, ResourceSource>,
  Handling extends ResourceErrorHandling = 'undefined value',
>(
  factory: (store: StoreMembers<Input>) => Sources,
  options?: ResourceFeatureOptions<Handling>,
): SignalStoreFeature<Input, NamedResourceResult<Sources, Handling>>;
export function withResource(factory: (store: never) => object, options?: ResourceFeatureOptions): unknown {
  return resourceFeature(factory, { ...options, feature: 'withResource' });
}
