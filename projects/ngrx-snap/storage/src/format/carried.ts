// The parts of a record that belong to another store on the same key, or to another release of the app. They are
// never decoded, as they may hold classes that only their owner knows. `StateFormat` writes them back as they came.
import { isPlainObject, type Slices } from 'ngrx-snap/internal';
import { isTag } from './encode';
import type { StoredRecord } from './record';

/** The names and the JSON texts of an object's fields. */
export type Fields = (readonly [name: string, json: string])[];

export interface Carried {
  readonly state: Fields;
  readonly processes: Fields;
  readonly removed: string[][];
}

/** Splits a record whose values are still encoded. `declares` says whether a slice or a process is the store's. */
export function splitRecord(
  record: StoredRecord,
  declares: (name: string) => boolean,
): [own: StoredRecord, carried: Carried] {
  const [state, foreignState] = splitFields(record.state, declares);
  const [processes, foreignProcesses] = splitFields(record.processes, declares);
  const removed = record.removed?.filter(([slice]) => !declares(slice)) ?? [];
  return [
    { ...record, state, processes },
    { state: foreignState, processes: foreignProcesses, removed },
  ];
}

function splitFields(json: unknown, declares: (name: string) => boolean): [own: unknown, foreign: Fields] {
  const object = isPlainObject(json) && isTag(Object.keys(json)) ? json['$object'] : json;
  if (!isPlainObject(object)) return [json, []];

  const entries = Object.entries(object);
  const own: Slices = Object.fromEntries(entries.filter(([name]) => declares(name)));
  const foreign = entries.filter(([name]) => !declares(name));
  return [{ $object: own }, foreign.map(([name, value]) => [name, JSON.stringify(value)])];
}

export function joinFields(fields: Fields): string {
  // Unlike `join`, adding texts does not copy them.
  let texts = '';
  for (const [name, value] of fields) texts += `${texts && ','}${JSON.stringify(name)}:${value}`;
  const json = `{${texts}}`;
  // A lone field whose name starts with `$` would look like a tag.
  return isTag(fields.map(([name]) => name)) ? `{"$object":${json}}` : json;
}
