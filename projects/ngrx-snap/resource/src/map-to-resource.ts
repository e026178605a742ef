import type { Resource, ResourceStatus, Signal } from '@angular/core';
import { collectionKey, SnapError } from 'ngrx-snap/internal';
import { snapshotOf } from './link/snapshot';
import type { ResourceSource } from './models';

/** The names of the store's named resources. */
type ResourceName<Store> = {
  [Key in keyof Store]: Key extends `${infer Name}HasValue`
    ? Store extends Record<`${Name}Status`, Signal<ResourceStatus>>
      ? Name
      : never
    : never;
}[keyof Store];

type NamedValue<Store, Name extends string> =
  Store extends Record<`${Name}Value`, Signal<infer Value>> ? Value : never;

/**
 * Gives the members of a named resource as one `Resource`, for code that expects one.
 *
 * @example
 * readonly user = mapToResource(inject(ProfileStore), 'user');
 */
export function mapToResource<Name extends ResourceName<Store> & string, Store extends object>(
  store: Store,
  name: Name,
): Resource<NamedValue<Store, Name>> {
  const members = store as Record<string, unknown>;
  const resource = Object.fromEntries(
    ['value', 'status', 'error', 'isLoading', 'hasValue'].map((key) => [
      key,
      members[collectionKey(name, key)],
    ]),
  );
  if (typeof ngDevMode !== 'undefined' && ngDevMode && !Object.values(resource).every(Boolean)) {
    throw new SnapError('misuse', `mapToResource: the store has no resource named "${name}".`);
  }
  return { ...resource, snapshot: snapshotOf(resource as unknown as ResourceSource) } as never;
}
