import { ɵdeepEqual } from 'ngrx-snap';

/** A row's data, whatever its type. */
export type Fields = Record<string, unknown>;

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && !!value && !Array.isArray(value);
}

/** Reads a property whose name is data, such as `constructor`. */
export function own<T>(record: Record<string, T> | undefined, key: string | number): T | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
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
    keys.filter((key) => !ɵdeepEqual(own(from, key), own(to, key))),
  );
}

/** A copy of the row with the changes, of which `undefined` removes a property. */
export function withChanges(row: Fields, changes: Fields): Fields {
  const changed = { ...row, ...changes };
  for (const key of Object.keys(changes)) if (changes[key] === undefined) delete changed[key];
  return changed;
}
