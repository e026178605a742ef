import { deepEqual } from './deep-equal';

const ISO_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d/;

/**
 * Whether two values may be one that has been through a server or a mapper: text is trimmed, a number or a time is
 * written in another way, `null` stands for a missing value, or an instance is made anew.
 */
export function looksAlike(a: unknown, b: unknown): boolean {
  return deepEqual(plainForm(a), plainForm(b), haveSameFields);
}

/** Instances that hide their content cannot be told apart, and so count as alike. */
function haveSameFields(a: object, b: object, depth: number): boolean {
  return deepEqual({ ...a }, { ...b }, haveSameFields, depth);
}

function plainForm(value: unknown): unknown {
  if (value instanceof Date) return value.toJSON();
  if (typeof value !== 'string' && typeof value !== 'number') return value ?? undefined;
  const text = String(value).trim();
  return (ISO_TIME.test(text) && new Date(text).toJSON()) || text;
}
