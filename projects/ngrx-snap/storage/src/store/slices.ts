import { untracked } from '@angular/core';
import { getState } from '@ngrx/signals';
import {
  type AnyStore,
  collectionKey,
  durableKeys,
  readConfirmed,
  rolesOf,
  sliceKeys,
  type Slices,
} from 'ngrx-snap/internal';
import type { SliceOptions } from '../models';

/** The entries of `values` that `keys` names. */
export function pickSlices(values: Slices, keys: readonly string[]): Slices {
  return Object.fromEntries(
    keys.filter((key) => Object.hasOwn(values, key)).map((key) => [key, values[key]]),
  );
}

/** The slices that `pick` and `omit` leave. Those of a CRUD collection go together: naming one names all. */
export function selectedKeys(
  store: object,
  { pick, omit }: SliceOptions<PropertyKey, PropertyKey>,
): string[] {
  const { owners } = rolesOf(store);
  const whole = (keys?: readonly PropertyKey[]): PropertyKey[] | undefined =>
    keys?.flatMap<PropertyKey>(
      (key) => owners.find((owner) => owner.keys.includes(key as string))?.keys ?? key,
    );
  return durableKeys(store, { pick: whole(pick), omit: whole(omit) }).filter(
    (key) => typeof key === 'string',
  );
}

/**
 * The confirmed values of the slices in `known`, at a time when the store showed `shown`. A collection cannot say
 * what it had confirmed then, so where it has been patched since, its values in `known` stand.
 */
export function confirmedAsOf(store: object, shown: Slices, known: Slices): Slices {
  const now: Slices = untracked(() => getState(store as AnyStore));
  const values = { ...shown };
  for (const { keys } of rolesOf(store).owners) {
    const patched = keys.some((key) => shown[key] !== now[key]);
    Object.assign(values, patched ? pickSlices(known, keys) : readConfirmed(store, keys));
  }
  return pickSlices(values, Object.keys(known));
}

/** The keys, with those of the call states that tell of the collections among them. */
export function withTheirCallStates(store: object, keys: readonly string[]): string[] {
  const collections = rolesOf(store).owners.filter((rows) => keys.includes(rows.keys[0]));
  const callStates = collections.map(({ collection }) => collectionKey(collection, 'callState'));
  return [...keys, ...callStates.filter((key) => sliceKeys(store).includes(key))];
}

/** The slices of the store's CRUD collections. */
export function rowSlices(store: object): string[] {
  return rolesOf(store).owners.flatMap(({ keys }) => keys);
}
