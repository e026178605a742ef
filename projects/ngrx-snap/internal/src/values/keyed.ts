import { isPlainObject } from './deep-equal';

/** The parts of a value by what identifies them, in order. */
export type Parts = Map<unknown, unknown>;

/** A kind of value that merges part by part. */
export interface Keyed {
  /** `undefined` if the value is of another kind, or if its parts cannot be told apart. */
  split(value: unknown): Parts | undefined;
  join(parts: Parts): unknown;
}

const isObject = (value: unknown): value is { id?: unknown } => Object(value) === value;

function splitList(items: Iterable<unknown>): Parts | undefined {
  const parts: Parts = new Map();
  for (const item of items) {
    const key = isObject(item) ? item.id : item;
    if (isObject(key) || parts.has(key) || (isObject(item) && key === undefined)) return undefined;
    parts.set(key, item);
  }
  return parts;
}

/**
 * Set members and map keys that are objects lose their identity when they are stored, so equal ones are given
 * one key: the first of them that was seen.
 */
function canonicalKeys(equal: (a: unknown, b: unknown) => boolean): (entries: Parts) => Parts {
  const seen: unknown[] = [];
  return (entries) => {
    const parts: Parts = new Map();
    for (const [key, value] of entries) {
      const known = isObject(key) ? seen.find((other) => !parts.has(other) && equal(other, key)) : key;
      if (isObject(key) && !known) seen.push(key);
      parts.set(known ?? key, value);
    }
    return parts;
  };
}

/** How values of this one's kind are taken apart and put together, if they can be. */
export function keyedKind(sample: unknown, equal: (a: unknown, b: unknown) => boolean): Keyed | undefined {
  if (isPlainObject(sample)) {
    return {
      split: (value) =>
        isPlainObject(value) ? new Map(Reflect.ownKeys(value).map((key) => [key, value[key]])) : undefined,
      join: (parts) => Object.fromEntries(parts),
    };
  }
  if (Array.isArray(sample)) {
    return {
      split: (value) => (Array.isArray(value) ? splitList(value) : undefined),
      join: (parts) => [...parts.values()],
    };
  }
  const canonical = canonicalKeys(equal);
  if (sample instanceof Map) {
    return {
      split: (value) => (value instanceof Map ? canonical(value) : undefined),
      join: (parts) => parts,
    };
  }
  if (sample instanceof Set) {
    return {
      split: (value) => (value instanceof Set ? canonical(new Map(value.entries())) : undefined),
      join: (parts) => new Set(parts.values()),
    };
  }
  return undefined;
}
