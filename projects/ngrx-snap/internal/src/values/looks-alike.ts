import type { Slices } from './slices';

const ISO_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d/;
// Past this depth values count as different, which also ends the walk of a cycle.
const MAX_DEPTH = 256;

/**
 * Whether two values may be one that has been through a server or a mapper. At any depth, text may be trimmed, a number
 * or a time written in another way, `null` stand for a missing value, and an instance be made anew.
 */
export function looksAlike(first: unknown, second: unknown, depth = 0): boolean {
  if (Object.is(first, second)) return true;
  const [a, b] = [plainForm(first), plainForm(second)];
  if (Object.is(a, b)) return true;
  if (typeof a === 'number' || typeof b === 'number') return toNumber(a) === toNumber(b);
  if (!isObject(a) || !isObject(b) || depth > MAX_DEPTH) return false;
  if (Array.isArray(a) !== Array.isArray(b) || (Array.isArray(a) && a.length !== b['length'])) return false;
  return Object.keys({ ...a, ...b }).every((key) => looksAlike(a[key], b[key], depth + 1));
}

/** A key for a `Map` that is the same for all values that look alike. Objects all share one. */
export function likenessOf(value: unknown): unknown {
  const plain = plainForm(value);
  if (isObject(plain)) return Object;
  const number = toNumber(plain);
  return Number.isNaN(number) ? plain : number;
}

function plainForm(given: unknown): unknown {
  const value = isObject(given) && typeof given['toJSON'] === 'function' ? given['toJSON']() : given;
  if (value instanceof Map || value instanceof Set) return [...value];
  if (typeof value !== 'string') return value ?? undefined;
  const text = value.trim();
  return (ISO_TIME.test(text) && new Date(text).toJSON()) || text;
}

function toNumber(value: unknown): number {
  return typeof value === 'number' || (typeof value === 'string' && value) ? Number(value) : NaN;
}

function isObject(value: unknown): value is Slices {
  return typeof value === 'object' && !!value;
}
