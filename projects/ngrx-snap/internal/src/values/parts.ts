// Takes containers apart and puts them together again, for the three-way merge and for undo.
import { isPlainObject } from './deep-equal';

/** The values that a merge and an undo step look into. Any other is replaced whole. */
export type Kind = 'object' | 'map' | 'array' | 'set';

/** A value taken apart, in order. The items of arrays and sets have no names. */
export interface Parts {
  readonly names?: readonly unknown[];
  readonly values: readonly unknown[];
}

export function kindOf(value: unknown): Kind | undefined {
  if (typeof value !== 'object' || !value) return undefined;
  if (isPlainObject(value)) return 'object';
  if (Array.isArray(value)) return 'array';
  return value instanceof Map ? 'map' : value instanceof Set ? 'set' : undefined;
}

export function splitValue(kind: Kind, value: unknown): Parts {
  if (kind === 'object') {
    const record = value as Record<PropertyKey, unknown>;
    // Three times as fast as `Reflect.ownKeys` on a large entity map.
    const names: PropertyKey[] = Object.keys(record);
    names.push(...Object.getOwnPropertySymbols(record));
    return { names, values: names.map((name) => record[name]) };
  }
  if (kind === 'map') {
    const map = value as Map<unknown, unknown>;
    return { names: [...map.keys()], values: [...map.values()] };
  }
  return { values: kind === 'set' ? [...(value as Set<unknown>)] : (value as unknown[]) };
}

/** Puts parts together as a value like `sample`. */
export function joinParts(
  kind: Kind,
  entries: Iterable<readonly [name: unknown, value: unknown]>,
  sample: unknown,
): unknown {
  if (kind === 'object')
    return Object.setPrototypeOf(Object.fromEntries(entries), Object.getPrototypeOf(sample));
  if (kind === 'map') return new Map(entries);
  const values = Array.from(entries, ([, value]) => value);
  return kind === 'set' ? new Set(values) : values;
}

/** What tells an entity from others in a list. */
export function idOf(value: unknown): string | number | undefined {
  const id = isPlainObject(value) ? value['id'] : undefined;
  return typeof id === 'string' || typeof id === 'number' ? id : undefined;
}
