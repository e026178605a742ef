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

/** Whether two rows agree on a property. */
export function agreeOn(key: string, a: Fields | undefined, b: Fields | undefined): boolean {
  return deepEqual(own(a, key), own(b, key));
}

/** The properties in which two rows differ. */
export function changedKeys(from: Fields, to: Fields): string[] {
  return Object.keys({ ...from, ...to }).filter((key) => !agreeOn(key, from, to));
}

/** The changes that turn one row into another. */
export function changesBetween(from: Fields, to: Fields): Fields {
  return pickFields(to, changedKeys(from, to));
}

/** `{ ...row, ...changes }`, which application builds turn into a slow loop. */
export function copyOf(row: Fields, changes: Fields = {}): Fields {
  // `Object.assign` would take `__proto__` for the prototype.
  const isSafe = !Object.hasOwn(row, '__proto__') && !Object.hasOwn(changes, '__proto__');
  return isSafe ? Object.assign({}, row, changes) : { ...row, ...changes };
}

/** A copy of the row, and of its class, with the changes. `undefined` removes a property. */
export function withChanges(row: Fields, changes: Fields): Fields {
  const changed = copyOf(row, changes);
  for (const key of Object.keys(changes)) if (changes[key] === undefined) delete changed[key];
  return inClassOf(row, changed);
}

/** Plain fields as an instance of the model's class, if it has one. */
export function inClassOf(model: Fields | undefined, fields: Fields): Fields {
  if (!model || isPlainObject(model) || !isPlainObject(fields)) return fields;
  return Object.setPrototypeOf({ ...fields }, Object.getPrototypeOf(model));
}

/** Whether `to` lacks a key that `from` has, at any depth of plain objects. */
export function dropsKey(from: unknown, to: unknown): boolean {
  if (!isPlainObject(from) || !isPlainObject(to)) return from !== undefined && to === undefined;
  return Object.keys(from).some((key) => dropsKey(from[key], own(to, key)));
}
