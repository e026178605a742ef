import { isPlainObject, type Slices } from 'ngrx-snap/internal';

export const isEntityMap = (key: string): boolean => /^entityMap$|.EntityMap$/.test(key);

/** The keys of an entity map are rows, and one more of them would lack its id. */
const holdsFields = (key: string): boolean => !isEntityMap(key);

/** The paths of the declared keys that `value` lacks, so that a later read can tell them from new defaults. */
export function removedPaths(declared: unknown, value: unknown, path: string[] = []): string[][] {
  if (declared === value || !isPlainObject(declared) || !isPlainObject(value)) return [];
  return Object.keys(declared)
    .filter(holdsFields)
    .flatMap((key) =>
      Object.hasOwn(value, key) ? removedPaths(declared[key], value[key], [...path, key]) : [[...path, key]],
    );
}

/** Adds the declared keys that `stored` lacks, at any depth, unless they were removed. */
export function withDefaults(declared: Slices, stored: Slices, removed: string[][] = []): Slices {
  const gone = new Set(removed.map((path) => JSON.stringify(path)));

  function fill(defaults: unknown, value: unknown, path: string[]): unknown {
    if (defaults === value || !isPlainObject(defaults) || !isPlainObject(value)) return value;
    const filled = Object.keys(defaults)
      .filter(holdsFields)
      .flatMap((key) => {
        const at = [...path, key];
        if (Object.hasOwn(value, key)) return [[key, fill(defaults[key], value[key], at)]];
        return gone.has(JSON.stringify(at)) ? [] : [[key, defaults[key]]];
      });
    return { ...value, ...Object.fromEntries(filled) };
  }

  return fill(declared, stored, []) as Slices;
}
