import { SnapError } from '../errors/snap-error';
import { sliceKeys } from './confirmed-state';

/** Refuses names that are no slices of the store. Call it behind `ngDevMode`, once all slices are declared. */
export function assertSlices(store: object, feature: string, keys: readonly PropertyKey[] = []): void {
  const known = sliceKeys(store);
  const unknown = keys.find((key) => !known.includes(key));
  if (unknown === undefined) return;

  const names = known.map(String).join(', ') || 'none';
  throw new SnapError(
    'misuse',
    `${feature} names "${String(unknown)}", which is no slice of this store. It has: ${names}.`,
  );
}
