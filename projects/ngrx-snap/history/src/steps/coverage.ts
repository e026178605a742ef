import { SnapError } from 'ngrx-snap';
import { collectionKey, durableKeys, rolesOf, sliceKeys } from 'ngrx-snap/internal';
import type { HistoryOptions } from '../models';

/** The slices whose changes are steps. */
export function coveredKeys(
  store: object,
  { pick, omit, collections = [] }: HistoryOptions,
): Set<PropertyKey> {
  const picked = pick && [...pick, ...collections.flatMap(collectionSlices)];
  const keys = new Set(durableKeys(store, { pick: picked, omit }));
  for (const owner of rolesOf(store).owners) for (const key of owner.keys) keys.delete(key);
  return keys;
}

export function collectionSlices(collection: string): string[] {
  return [collectionKey(collection, 'ids'), collectionKey(collection, 'entityMap')];
}

/** Refuses options that could not do what they say. Call it behind `ngDevMode`. */
export function assertOptions(feature: string, stores: readonly object[], options: HistoryOptions): void {
  const { pick = [], omit = [], collections = [], maxStackSize = 0, groupWithin = 0 } = options;
  const refuse = (problem: string): never => {
    throw new SnapError('misuse', `${feature} ${problem}`);
  };

  if (!(maxStackSize >= 0)) refuse(`needs a maxStackSize of 0 or more, not ${maxStackSize}.`);
  if (!(groupWithin >= 0)) refuse(`needs a groupWithin of 0 or more milliseconds, not ${groupWithin}.`);

  const slices = stores.flatMap(sliceKeys);
  const known = `The slices are: ${slices.map(String).join(', ') || 'none'}.`;
  for (const key of [...pick, ...omit]) {
    if (!slices.includes(key)) refuse(`names "${String(key)}", which is no slice. ${known}`);
  }
  for (const name of collections) {
    const missing = collectionSlices(name).find((key) => !slices.includes(key));
    if (missing) refuse(`names the collection "${name}", but there is no slice "${missing}". ${known}`);
  }

  const covered = stores.flatMap((store) => [...coveredKeys(store, { pick })]);
  for (const key of pick) {
    if (covered.includes(key)) continue;
    refuse(
      `picks "${String(key)}", which is transient or belongs to withCrud. To undo CRUD writes, name their collection in "collections".`,
    );
  }
}
