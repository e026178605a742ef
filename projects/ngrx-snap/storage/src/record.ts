import { SnapError, ɵisPlainObject, type ɵSlices } from 'ngrx-snap';
import { decode } from './decode';
import { MAX_DEPTH } from './encode';
import type { StoredTypes } from './models';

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
  if (!ɵisPlainObject(json) || !('snap' in json && ('state' in json || typeof json['snap'] === 'number'))) {
    if (tooDeep(json))
      throw corrupt(key, `has a value that cannot be decoded: it has more than ${MAX_DEPTH} levels`);
    return { version: 0, state: json };
  }

  const { snap, version = 0, savedAt, writers, removed, state, processes } = json as ɵSlices;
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
    writers: !writers || (ɵisPlainObject(writers) && Object.values(writers).every(Number.isFinite)),
    removed: !removed || (Array.isArray(removed) && removed.every(Array.isArray)),
    state: state !== undefined,
  };
  for (const [field, ok] of Object.entries(valid)) if (!ok) throw corrupt(key, `has no valid "${field}"`);

  try {
    const decoded = { state: decode(state, types, -1), processes: decode(processes, types) };
    return { version, savedAt, writers, removed, ...decoded } as StoredRecord;
  } catch (cause) {
    throw corrupt(key, 'has a value that cannot be decoded', cause);
  }
}

/** Such a state could be loaded, but never saved again. */
function tooDeep(json: unknown, depth = 0): boolean {
  if (typeof json !== 'object' || !json) return false;
  return depth > MAX_DEPTH || Object.values(json).some((part) => tooDeep(part, depth + 1));
}
