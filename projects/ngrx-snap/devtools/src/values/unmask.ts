import { deepEqual, isPlainObject, type Slices } from 'ngrx-snap/internal';

/**
 * Applies a state that went through `map` to the current one, without the parts that `map` hides. A mask cannot
 * be told from a value by looking at it, so each part is tried out: it is taken only if `map` lets a stand-in of
 * the same shape through unchanged.
 */
export function unmask(current: Slices, mapped: Slices, map: (state: Slices) => unknown): Slices {
  function isShown(path: readonly string[], value: unknown): boolean {
    try {
      const probe = standIn(value);
      const shown = path.reduce((part, key) => (part as Slices)[key], map(setIn(current, path, probe)));
      return deepEqual(shown, probe);
    } catch {
      return false;
    }
  }

  function visit(own: Slices, given: Slices, path: readonly string[]): Slices {
    const parts = new Map(Reflect.ownKeys(own).map((key) => [key, own[key]]));
    for (const key of new Set([...Object.keys(own), ...Object.keys(given)])) {
      const [isOwn, isGiven] = [Object.hasOwn(own, key), Object.hasOwn(given, key)];
      const [ours, theirs, at] = [parts.get(key), isGiven ? given[key] : undefined, [...path, key]];
      if (isOwn === isGiven && deepEqual(ours, theirs)) continue;

      if (isPlainObject(ours) && isPlainObject(theirs)) parts.set(key, visit(ours, theirs, at));
      else if ((isOwn && !isShown(at, ours)) || (isGiven && !isShown(at, theirs))) continue;
      else if (isGiven) parts.set(key, theirs);
      else parts.delete(key);
    }
    return Object.fromEntries(parts);
  }

  return visit(current, mapped, []);
}

function setIn(target: Slices, [key, ...rest]: readonly string[], value: unknown): Slices {
  return { ...target, [key]: rest.length ? setIn(target[key] as Slices, rest, value) : value };
}

/** The value with each of its leaves replaced by a text that no mask would produce. */
function standIn(value: unknown): unknown {
  const entries = (pairs: Iterable<[unknown, unknown]>): [unknown, unknown][] =>
    [...pairs].map(([key, item]) => [key, standIn(item)]);

  if (Array.isArray(value)) return value.map(standIn);
  if (isPlainObject(value)) return Object.fromEntries(entries(Object.entries(value)));
  if (value instanceof Map) return new Map(entries(value));
  if (value instanceof Set) return new Set([...value].map(standIn));
  return `stand-in for ${String(value)}`;
}
