import { SnapError } from 'ngrx-snap';
import { deepEqual, isPlainObject, merge, type Slices } from 'ngrx-snap/internal';
import type { StorageOptions } from '../models';
import { pickSlices } from '../store/slices';

type Merge = (base: Slices, local: Slices, stored: Slices, winner: 'local' | 'other') => Slices;

/** How one store's slices are compared and merged. */
export interface Merger {
  equal(a: unknown, b: unknown): boolean;
  threeWay: Merge;
  /** The application's `merge`, if it has one. */
  merge: Merge;
}

/** `units` are groups of slices that answer a query, and so are taken whole from one side. */
export function createMerger(
  { types = {}, merge: ownMerge }: StorageOptions,
  units: readonly (readonly string[])[],
  report: (error: SnapError) => void,
): Merger {
  const sameInstance = (a: object, b: object): boolean =>
    Object.values(types).some((type) => type.is(a) && type.is(b) && equal(type.encode(a), type.encode(b)));
  const equal = (a: unknown, b: unknown): boolean => deepEqual(a, b, sameInstance);

  const threeWay: Merge = (base, local, stored, winner) => {
    let merged = merge(base, local, stored, winner, sameInstance);
    for (const unit of units) {
      const changed = (side: Slices): boolean => unit.some((key) => !equal(base[key], side[key]));
      if (changed(local) && changed(stored)) {
        merged = { ...merged, ...pickSlices(winner === 'local' ? local : stored, unit) };
      }
    }
    return merged;
  };

  return {
    equal,
    threeWay,
    merge(base, local, stored, winner) {
      try {
        if (ownMerge) {
          const merged = ownMerge(base, local, stored);
          if (!isPlainObject(merged)) throw new TypeError('It returned no plain object.');
          return pickSlices({ ...stored, ...merged }, Object.keys(stored));
        }
      } catch (cause) {
        report(new SnapError('conflict', 'The "merge" option failed, so the default was used.', { cause }));
      }
      return threeWay(base, local, stored, winner);
    },
  };
}
