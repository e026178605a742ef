import { SnapError } from 'ngrx-snap';
import { andThen, isPlainObject, type Slices, validate } from 'ngrx-snap/internal';
import type { StorageOptions } from '../models';
import { pickSlices } from '../store/slices';
import { type Carried, type Fields, joinFields, splitRecord } from './carried';
import { checkSchemaTakesItsResult } from './check-schema';
import { removedPaths, withDefaults } from './defaults';
import { encode } from './encode';
import { newestValues, type ProcessValues } from './process-limits';
import { corrupt, decodeRecord, formatRecord, readRecordJson, type StoredRecord } from './record';
import { SliceEncoder } from './slice-encoder';

/** A record whose state fits the code. */
export interface CurrentRecord extends StoredRecord<Slices> {
  migrated: boolean;
  /** The store's slices that the record had a value for. */
  held: readonly string[];
  carried?: Carried;
}

/** What a record is made of. */
export interface RecordContent extends Pick<CurrentRecord, 'state' | 'writers' | 'carried'> {
  processes?: ProcessValues;
  /** How many process values there is room for. */
  maxValues: number;
  /** Whether the process values in `carried` are written. */
  carries: boolean;
}

/** The store that a format is for. */
export interface FormatOwner {
  /** The declared values of the slices that are stored. */
  readonly declared: Slices;
  /** Whether the store has a slice or a process of this name, stored or not. */
  declares(name: string): boolean;
  report(error: SnapError): void;
}

/** Turns one store's slices into the text of a record, and back. */
export class StateFormat {
  readonly #version: number;
  readonly #encoder: SliceEncoder;
  readonly #owner: FormatOwner;
  readonly #options: StorageOptions;
  /** Set only while developing, and until it has found a fault. */
  #checkSchema?: (input: () => Slices) => void;

  constructor(owner: FormatOwner, options: StorageOptions) {
    this.#owner = owner;
    this.#options = options;
    this.#encoder = new SliceEncoder(options.types);
    this.#version = options.version ?? 0;
    if (typeof ngDevMode !== 'undefined' && ngDevMode) {
      const { schema } = options;
      const report = (error: SnapError): void => {
        if (this.#checkSchema) owner.report(error);
        this.#checkSchema = undefined;
      };
      this.#checkSchema = schema && ((input) => checkSchemaTakesItsResult(schema, input, report));
    }
  }

  write({ state, writers, carried, processes = {}, maxValues, carries }: RecordContent): string {
    const { types, maxAge } = this.#options;
    const { declared } = this.#owner;
    const slices: Fields = Object.keys(declared).map((name) => [
      name,
      this.#encoder.encode(name, state[name]),
    ]);
    const values: Fields = Object.entries(newestValues(processes, { count: maxValues, maxAge })).map(
      ([name, list]) => [name, encode(list, `processes.${name}`, types)],
    );
    if (carries) values.push(...(carried?.processes ?? []));
    const removed = [...removedPaths(declared, state), ...(carried?.removed ?? [])];
    // A schema that expects dates as text accepts the state in that form.
    this.#checkSchema?.(() => JSON.parse(JSON.stringify(state)));

    return formatRecord(
      { version: this.#version, writers, removed: removed.length ? removed : undefined },
      joinFields([...slices, ...(carried?.state ?? [])]),
      values.length ? joinFields(values) : undefined,
    );
  }

  /** `undefined` for an expired record. `current` gives the slices that the record does not hold. */
  read(key: string, text: string, current: Slices): CurrentRecord | undefined | PromiseLike<CurrentRecord> {
    const { types, maxAge = Infinity, schema } = this.#options;
    const { declared, declares } = this.#owner;
    const json = readRecordJson(key, text, this.#version);
    const migrated = json.version < this.#version;
    // A migration gets every slice, and is the moment at which those that nobody declares go.
    const [own, carried] = migrated ? [json] : splitRecord(json, declares);
    const record = decodeRecord(key, own, types);
    if (Date.now() - (record.savedAt ?? Infinity) > maxAge) return undefined;
    if (!isPlainObject(record.state)) throw corrupt(key, 'holds no object');

    const names = Object.keys(declared);
    const held = pickSlices(this.#migrate(key, record.state, record.version), names);
    const state = withDefaults(declared, { ...current, ...held }, record.removed);
    this.#checkSchema?.(() => state);

    return andThen(schema ? validate(schema, state, 'invalid', `The record "${key}"`) : {}, (parsed) => ({
      ...record,
      // A schema drops the slices that it does not name.
      state: pickSlices({ ...state, ...parsed }, names),
      // No migration covers them.
      processes: migrated ? undefined : record.processes,
      migrated,
      held: Object.keys(held),
      carried,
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
