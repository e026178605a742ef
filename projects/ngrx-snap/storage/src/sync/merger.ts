import { SnapError, ɵdeepEqual, ɵisPlainObject, ɵmerge, type ɵSlices } from 'ngrx-snap';
import type { StorageOptions } from '../models';
import { pickSlices } from '../store/slices';

type Merge = (base: ɵSlices, local: ɵSlices, stored: ɵSlices, localWins: boolean) => ɵSlices;

/** How one store's slices are compared and merged. */
export interface Merger {
  equal(a: unknown, b: unknown): boolean;
  threeWay: Merge;
  /** The application's `merge`, if it has one. */
  merge: Merge;
}

/** `units` are groups of slices that answer a query, and so are taken whole from one side. */
export function createMerger(
  { types = {}, merge }: StorageOptions,
  units: readonly (readonly string[])[],
  report: (error: SnapError) => void,
): Merger {
  const sameInstance = (a: object, b: object): boolean =>
    Object.values(types).some((type) => type.is(a) && type.is(b) && equal(type.encode(a), type.encode(b)));
  const equal = (a: unknown, b: unknown): boolean => ɵdeepEqual(a, b, sameInstance);

  const threeWay: Merge = (base, local, stored, localWins) => {
    let merged = ɵmerge(base, local, stored, localWins ? 'local' : 'other', sameInstance);
    for (const unit of units) {
      const changed = (side: ɵSlices): boolean => unit.some((key) => !equal(base[key], side[key]));
      if (changed(local) && changed(stored)) {
        merged = { ...merged, ...pickSlices(localWins ? local : stored, unit) };
      }
    }
    return merged;
  };

  return {
    equal,
    threeWay,
    merge(base, local, stored, localWins) {
      try {
        if (merge) {
          const merged = merge(base, local, stored);
          if (!ɵisPlainObject(merged)) throw new TypeError('It returned no plain object.');
          return pickSlices({ ...stored, ...merged }, Object.keys(stored));
        }
      } catch (cause) {
        report(new SnapError('conflict', 'The "merge" option failed, so the default was used.', { cause }));
      }
      return threeWay(base, local, stored, localWins);
    },
  };
}
