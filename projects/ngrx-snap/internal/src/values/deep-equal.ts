import type { Slices } from './slices';

/** Compares two instances of one class that is not a date, array, map or set. */
export type SameInstance = (a: object, b: object) => boolean;

// Past this depth values count as different, which also ends the walk of a cycle.
const MAX_DEPTH = 256;

/** An object literal or one without a prototype, from any realm. */
export function isPlainObject(value: unknown): value is Slices {
  if (typeof value !== 'object' || !value) return false;
  const prototype = Object.getPrototypeOf(value);
  return !prototype || !Object.getPrototypeOf(prototype);
}

/** Compares data by structure. The order of an object's keys does not count; that of maps and sets does. */
export function deepEqual(a: unknown, b: unknown, sameInstance?: SameInstance, depth = 0): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b || depth > MAX_DEPTH) return false;
  const equal = (x: unknown, y: unknown): boolean => deepEqual(x, y, sameInstance, depth + 1);

  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.findIndex((item, index) => !equal(item, b[index])) < 0;
  }
  if (isPlainObject(a) && isPlainObject(b)) {
    const agreeOn = (key: PropertyKey): boolean => Object.hasOwn(b, key) && equal(a[key], b[key]);
    // Listing the keys of a large map is the slow part, so each list is made only when it is needed.
    return [Object.keys, Object.getOwnPropertySymbols].every((keysOf) => {
      const keys: PropertyKey[] = keysOf(a);
      return keys.every(agreeOn) && keys.length === keysOf(b).length;
    });
  }
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
  if (a instanceof Date) return Object.is(+a, +b);
  if (a instanceof Map || a instanceof Set) return equal([...a], [...(b as Iterable<unknown>)]);
  return sameInstance?.(a, b) ?? false;
}
