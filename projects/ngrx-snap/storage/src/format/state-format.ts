import { SnapError } from 'ngrx-snap';
import { andThen, isPlainObject, type Slices, validate } from 'ngrx-snap/internal';
import type { StorageOptions } from '../models';
import { pickSlices } from '../store/slices';
import { removedPaths, withDefaults } from './defaults';
import { encode } from './encode';
import { corrupt, formatRecord, parseRecord, type StoredRecord } from './record';

/** A record whose state fits the code. */
export interface CurrentRecord extends StoredRecord<Slices> {
  migrated: boolean;
}

/** Turns one store's slices into the text of a record, and back. */
export class StateFormat {
  readonly #version: number;
  /** A slice that has not changed is not encoded again. */
  readonly #encoded = new Map<string, { value: unknown; text: string }>();
  readonly #declared: Slices;
  readonly #options: StorageOptions;

  constructor(declared: Slices, options: StorageOptions) {
    this.#declared = declared;
    this.#options = options;
    this.#version = options.version ?? 0;
  }

  write(state: Slices, writers: StoredRecord['writers'], processes?: object): string {
    const { types } = this.#options;
    const names = Object.keys(this.#declared);
    let slices = '';
    for (const name of names) {
      const value = state[name];
      let known = this.#encoded.get(name);
      if (!known || !Object.is(known.value, value)) {
        this.#encoded.set(name, (known = { value, text: encode(value, name, types) }));
      }
      slices += `${slices && ','}${JSON.stringify(name)}:${known.text}`;
    }
    const removed = removedPaths(this.#declared, state);
    return formatRecord(
      { version: this.#version, writers, removed: removed.length ? removed : undefined },
      // A lone slice whose name starts with `$` would look like a tag.
      names.length === 1 && names[0][0] === '$' ? `{"$object":{${slices}}}` : `{${slices}}`,
      processes && encode(processes, 'processes', types),
    );
  }

  /** `undefined` for an expired record. `current` gives the slices that the record does not hold. */
  read(key: string, text: string, current: Slices): CurrentRecord | undefined | PromiseLike<CurrentRecord> {
    const { types, maxAge = Infinity, schema } = this.#options;
    const record = parseRecord(key, text, this.#version, types);
    if (Date.now() - (record.savedAt ?? Infinity) > maxAge) return undefined;
    if (!isPlainObject(record.state)) throw corrupt(key, 'holds no object');

    const names = Object.keys(this.#declared);
    const held = pickSlices(this.#migrate(key, record.state, record.version), names);
    const state = withDefaults(this.#declared, { ...current, ...held }, record.removed);
    const migrated = record.version < this.#version;

    return andThen(schema ? validate(schema, state, 'invalid', `The record "${key}"`) : {}, (parsed) => ({
      ...record,
      // A schema drops the slices that it does not name.
      state: pickSlices({ ...state, ...parsed }, names),
      // No migration covers them.
      processes: migrated ? undefined : record.processes,
      migrated,
    }));
  }

  #migrate(key: string, state: Slices, from: number): Slices {
    for (let version = from + 1; version <= this.#version; version++) {
      const fail = (reason: string, cause?: unknown): SnapError =>
        new SnapError('migration', `Migration ${version} of the record "${key}" ${reason}.`, { cause });
      const step = this.#options.migrations?.[version];
      if (!step) throw fail('is missing');
      try {
        state = step(state) as Slices;
      } catch (cause) {
        throw fail('failed', cause);
      }
      if (!isPlainObject(state)) throw fail('returned no plain object');
    }
    return state;
  }
}
