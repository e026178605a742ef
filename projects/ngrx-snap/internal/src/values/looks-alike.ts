import { deepEqual } from './deep-equal';

/** A server may have its own form of the value that an edit sent, such as trimmed text, or text for a date. */
export function looksAlike(a: unknown, b: unknown): boolean {
  const textOf = (value: unknown): unknown => {
    if (value instanceof Date) return value.toJSON();
    return typeof value === 'string' || typeof value === 'number' ? String(value).trim() : value;
  };
  return deepEqual(textOf(a), textOf(b));
}
