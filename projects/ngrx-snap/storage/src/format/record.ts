import { SnapError } from 'ngrx-snap';
import { isPlainObject, type Slices } from 'ngrx-snap/internal';
import type { StoredTypes } from '../models';
import { decode } from './decode';
import { encode } from './encode';

const FORMAT = 1;

const exceeds = (value: unknown, limit: number): boolean => typeof value === 'number' && value > limit;

/** The fields of a record, as docs/storage.md describes them. */
export interface StoredRecord<State = unknown> {
  version: number;
  savedAt?: number;
  /** For each recent writer, the time of its last change that the state includes. */
  writers?: Record<string, number>;
  /** The paths of declared keys that the state lacks on purpose. */
  removed?: string[][];
  state: State;
  processes?: unknown;
}

/** Writes a record around `state` and `processes`, which are encoded already. */
export function formatRecord(
  head: Pick<StoredRecord, 'version' | 'writers' | 'removed'>,
  state: string,
  processes?: string,
): string {
  const { version, ...rest } = head;
  const opening = JSON.stringify({ snap: FORMAT, version, savedAt: Date.now(), ...rest }).slice(0, -1);
  return `${opening},"state":${state}${processes ? `,"processes":${processes}` : ''}}`;
}

/** The error for a text that is no record. Its cause may quote the text, so the message does not quote that. */
export function corrupt(key: string, reason: string, cause?: unknown): SnapError {
  return new SnapError('corrupt', `The record "${key}" ${reason}.`, { cause });
}

/** Reads a record. JSON that other code has left is the state of version 0, and has no tags. */
export function parseRecord(
  key: string,
  text: string,
  maxVersion: number,
  types?: StoredTypes,
): StoredRecord {
  return decodeRecord(key, readRecordJson(key, text, maxVersion), types);
}

/** Turns the tags in a record's JSON into values. */
export function decodeRecord(key: string, record: StoredRecord, types?: StoredTypes): StoredRecord {
  try {
    return { ...record, state: decode(record.state, types, -1), processes: decode(record.processes, types) };
  } catch (cause) {
    throw corrupt(key, 'has a value that cannot be decoded', cause);
  }
}

/** Checks a record's fields, and leaves its values encoded. */
export function readRecordJson(key: string, text: string, maxVersion: number): StoredRecord {
  if (typeof text !== 'string') throw corrupt(key, 'is not text');
  // A byte-order mark counts as white space here, though not in JSON.
  const trimmed = text.trim();
  let json: unknown;
  try {
    json = JSON.parse(trimmed);
  } catch (cause) {
    throw corrupt(key, trimmed ? 'is not JSON' : 'is empty', cause);
  }
  // An application may have had a slice called `snap`.
  if (!isPlainObject(json) || (typeof json['snap'] !== 'number' && !('snap' in json && 'state' in json))) {
    return { version: 0, state: escapeTags(key, json) };
  }

  const { snap, version = 0, savedAt, writers, removed, state, processes } = json as Slices;
  if (exceeds(snap, FORMAT) || exceeds(version, maxVersion)) {
    throw new SnapError(
      'newer-version',
      `The record "${key}" is from a newer release, and is left as it is.`,
    );
  }
  const valid = {
    snap: snap === FORMAT,
    version: Number.isInteger(version) && Number(version) >= 0,
    savedAt: Number.isFinite(savedAt ?? 0),
    writers: !writers || (isPlainObject(writers) && Object.values(writers).every(Number.isFinite)),
    removed: !removed || (Array.isArray(removed) && removed.every(Array.isArray)),
    state: state !== undefined,
  };
  for (const [field, ok] of Object.entries(valid)) if (!ok) throw corrupt(key, `has no valid "${field}"`);

  return { version, savedAt, writers, removed, state, processes } as StoredRecord;
}

/** Gives plain JSON the form that it would have in a record, where nothing in it is taken for a tag. */
function escapeTags(key: string, json: unknown): unknown {
  try {
    return JSON.parse(encode(json, key));
  } catch (cause) {
    throw corrupt(key, 'has a value that cannot be decoded', cause);
  }
}
