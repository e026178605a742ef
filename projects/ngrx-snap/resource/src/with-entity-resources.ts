import { computed, linkedSignal, type Signal } from '@angular/core';
import type { SignalStoreFeature, SignalStoreFeatureResult } from '@ngrx/signals';
import type { EntityId } from '@ngrx/signals/entities';
import { type DerivedMembers, resourceFeature } from './link/resource-feature';
import type {
  EntityResourceResult,
  NamedEntityResourceResult,
  ResourceErrorHandling,
  ResourceFeatureOptions,
  ResourceSource,
  RowsValue,
  StoreMembers,
} from './models';

/**
 * `withResource` for a list, with the slices and signals of `withEntities`. NgRx's entity updaters change those,
 * until the resource's next value replaces them.
 *
 * @example
 * signalStore(withEntityResources(() => httpResource<Book[]>(() => '/api/books'))); // entities(), isLoading() ...
 */
export function withEntityResources<Input extends SignalStoreFeatureResult, Entity extends { id: EntityId }>(
  factory: (store: StoreMembers<Input>) => ResourceSource<readonly Entity[] | undefined>,
  options?: ResourceFeatureOptions,
): SignalStoreFeature<Input, EntityResourceResult<Entity>>;
/**
 * `withResource` for lists by name, each with the slices and signals of a named collection of `withEntities`.
 *
 * @example
 * signalStore(withEntityResources(() => ({ book: httpResource<Book[]>(() => '/api/books') }))); // bookEntities() ...
 */
export function withEntityResources<
  Input extends SignalStoreFeatureResult,
  Sources extends Record<string, ResourceSource<RowsValue>>,
  Handling extends ResourceErrorHandling = 'undefined value',
>(
  factory: (store: StoreMembers<Input>) => Sources,
  options?: ResourceFeatureOptions<Handling>,
): SignalStoreFeature<Input, NamedEntityResourceResult<Sources, Handling>>;
export function withEntityResources(
  factory: (store: never) => object,
  options?: ResourceFeatureOptions,
): unknown {
  return resourceFeature(factory, { ...options, feature: 'withEntityResources', derive: entityMembers });
}

function entityMembers(value: Signal<unknown>): DerivedMembers {
  const rows = (): NonNullable<RowsValue> => (value() as RowsValue) ?? [];
  const ids = linkedSignal(() => [...new Set(rows().map(({ id }) => id))]);
  const entityMap = linkedSignal(() => Object.fromEntries(rows().map((row) => [row.id, row])));
  const entities = computed(() => {
    const byId = entityMap();
    return ids().map((id) => byId[id]);
  });
  return { slices: { entityMap, ids }, props: { entities } };
}
