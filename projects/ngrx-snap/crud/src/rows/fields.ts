import { deepEqual, isPlainObject } from 'ngrx-snap/internal';

/** A row's data, whatever its type. */
export type Fields = Record<string, unknown>;

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && !!value && !Array.isArray(value);
}

/** Reads a property whose name is data, such as `constructor`. */
export function own<T>(record: Record<string, T> | undefined, key: string | number): T | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}

/** Like `deepEqual`, and several times faster for rows that differ or that share their nested values. */
export function sameFields(a: Fields | undefined, b: Fields | undefined): boolean {
  if (!isPlainObject(a) || !isPlainObject(b)) return a === b;
  const keys = Object.keys(a);
  return (
    keys.every((key) => (a[key] === b[key] || deepEqual(a[key], b[key])) && Object.hasOwn(b, key)) &&
    keys.length === Object.keys(b).length
  );
}

/** These properties of a row, with `undefined` for those that it lacks. */
export function pickFields(row: Fields | undefined, keys: readonly string[]): Fields {
  return Object.fromEntries(keys.map((key) => [key, own(row, key)]));
}

/** The changes that turn one row into another. */
export function changesBetween(from: Fields, to: Fields): Fields {
  const keys = Object.keys({ ...from, ...to });
  return pickFields(
    to,
    keys.filter((key) => !deepEqual(own(from, key), own(to, key))),
  );
}

/** A copy of the row with the changes, of which `undefined` removes a property. */
export function withChanges(row: Fields, changes: Fields): Fields {
  // Application builds turn a spread into a slow loop, but `Object.assign` would take `__proto__` for the prototype.
  const plain = !Object.hasOwn(row, '__proto__') && !Object.hasOwn(changes, '__proto__');
  const changed = plain ? Object.assign({}, row, changes) : { ...row, ...changes };
  for (const key of Object.keys(changes)) if (changes[key] === undefined) delete changed[key];
  return changed;
}
