import { SnapError } from 'ngrx-snap';
import {
  deepEqual,
  isPlainObject,
  keepCollectionsWhole,
  merge,
  type SliceOwner,
  type Slices,
} from 'ngrx-snap/internal';
import type { StorageOptions } from '../models';
import { pickSlices } from '../store/slices';

type Winner = 'local' | 'other';

/** `winner` settles what both sides changed, for all slices or for each. */
type Merge = (
  base: Slices,
  local: Slices,
  stored: Slices,
  winner: Winner | ((key: string) => Winner),
) => Slices;

/** How one store's slices are compared and merged. */
export interface Merger {
  equal(a: unknown, b: unknown): boolean;
  threeWay: Merge;
  /** The application's `merge`, if it has one. */
  merge: Merge;
}

/** `collections` are the store's CRUD collections that the record holds. */
export function createMerger(
  { types = {}, merge: ownMerge }: StorageOptions,
  collections: readonly SliceOwner[],
  report: (error: SnapError) => void,
): Merger {
  const sameInstance = (a: object, b: object): boolean =>
    Object.values(types).some((type) => type.is(a) && type.is(b) && equal(type.encode(a), type.encode(b)));
  const equal = (a: unknown, b: unknown): boolean => deepEqual(a, b, sameInstance);

  const threeWay: Merge = (base, local, stored, winner) => {
    const winnerOf = (keys: readonly string[]): Winner =>
      typeof winner === 'string' ? winner : keys.some((key) => winner(key) === 'local') ? 'local' : 'other';
    const all = Object.keys(local);
    let merged = merge(base, local, stored, winnerOf(all), sameInstance);
    const unitOf = (key: string): readonly string[] =>
      collections.find(({ keys }) => keys.includes(key))?.keys ?? [key];
    const older = all.filter(
      (key) => winnerOf(unitOf(key)) !== winnerOf(all) && !Object.is(base[key], local[key]),
    );
    if (older.length) {
      merged = {
        ...merged,
        ...pickSlices(merge(base, local, stored, 'other', sameInstance), older.flatMap(unitOf)),
      };
      keepCollectionsWhole(merged, local, stored);
    }
    for (const rows of collections) {
      const { keys } = rows;
      const changed = (side: Slices): boolean => keys.some((key) => !equal(base[key], side[key]));
      if (!changed(local) || !changed(stored)) continue;
      // Rows that answer a query are taken whole from one side.
      const isWhole = rows.answersQuery(local) || rows.answersQuery(stored);
      const settled = isWhole
        ? pickSlices(winnerOf(keys) === 'local' ? local : stored, keys)
        : withoutDeleted(keys, merged, base, [local, stored]);
      merged = { ...merged, ...settled };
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

/** A row that one side has deleted on the server cannot have been edited later by the other. */
function withoutDeleted(
  [idsKey, mapKey]: readonly string[],
  merged: Slices,
  base: Slices,
  sides: Slices[],
): Slices {
  const has = (side: Slices, id: unknown): boolean => Object.hasOwn(side[mapKey] ?? {}, String(id));
  const stays = (id: unknown): boolean => !has(base, id) || sides.every((side) => has(side, id));
  const [ids, rows] = [merged[idsKey], merged[mapKey]];
  if (!Array.isArray(ids) || !isPlainObject(rows) || Object.keys(rows).every(stays)) return {};
  return {
    [idsKey]: ids.filter(stays),
    [mapKey]: Object.fromEntries(Object.entries(rows).filter(([id]) => stays(id))),
  };
}
