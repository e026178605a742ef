import type { Signal } from '@angular/core';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { SnapError } from 'ngrx-snap';

/** Keeps texts by key. Any injectable class of this shape is a provider. */
export interface StorageProvider {
  /** `null` if there is no such record. */
  get(key: string): string | null | Promise<string | null>;
  /** Only a provider that has `canCompare` is given `expected`. */
  set(key: string, text: string, expected?: string | null): void | Promise<void>;
  clear(key: string): void | Promise<void>;
  /** The keys that start with this text. `keys()` and `clearAll()` of `injectStorage` need it. */
  keys?(prefix: string): readonly string[] | Promise<readonly string[]>;
  /** Calls back when another tab has written, until the returned function is called. */
  watch?(key: string, onChange: () => void): () => void;
  /**
   * For a provider that can compare and write in one step. Its `set` may be given the text that the record should
   * still have, `null` for none, and throws a `SnapError` of code `conflict` if it has another; the store then
   * merges and writes again. While this returns `true`, the store does not read the record before each write.
   */
  canCompare?(key: string): boolean;
  /** Set it if its requests carry the current user's credentials. It is then not asked to save for one who has left. */
  readonly sendsAsUser?: boolean;
}

/** How instances of one of the application's classes are stored. */
export interface StoredType<Value = unknown, Data = unknown> {
  is(value: unknown): boolean;
  /** Gives anything that can be stored, other registered classes included. */
  encode(value: Value): Data;
  decode(data: Data): Value;
}

/** Registered classes by the name that they have in a record. */
export type StoredTypes = Readonly<Record<string, StoredType>>;

/** Turns the slices of one version into those of the next. Its parameter may be given the old version's type. */
export type Migration = { migrate(old: Record<string, unknown>): object }['migrate'];

/** `idle` while there is no record to use: before a manual load, or without a user. */
export type StorageStatus = 'idle' | 'loading' | 'ready' | 'error' | 'unavailable';

/** The options that `withStorage` and `withTransferState` share. */
export interface SliceOptions<Picked extends PropertyKey, Omitted extends PropertyKey> {
  /** The slices to keep. Default: all that are not transient. */
  pick?: readonly Picked[];
  /** The slices to leave out. Default: none. */
  omit?: readonly Omitted[];
  /** The async processes of this store whose values are kept too, with their age. Default: none. */
  processes?: readonly string[];
  /** The application's classes that occur in the state. Default: none. */
  types?: StoredTypes;
}

/** Options of `withStorage`. */
export interface StorageOptions<
  State extends object = Record<string, unknown>,
  Picked extends keyof State = keyof State,
  Omitted extends keyof State = never,
> extends SliceOptions<Picked, Omitted> {
  /** Without it, nothing is read or saved until `loadFromStorage` or `saveToStorage` is called. Default: `true`. */
  autoload?: boolean;
  /** Without it, only `saveToStorage` saves. Default: `true`. */
  autosave?: boolean;
  /** How long a save waits for further changes. Under constant change it still saves every 2 s. Default: 300. */
  debounceTime?: number;
  /** Checks the stored slices, after migrations and new defaults. Default: none. */
  schema?: StandardSchemaV1<unknown, Partial<NoInfer<State>>>;
  /** The version of the state's shape. Default: 0. */
  version?: number;
  /** The entry `n` turns version `n - 1` into `n`. Default: none. */
  migrations?: Readonly<Record<number, Migration>>;
  /** A record that was saved longer ago is ignored and removed. Default: no limit. */
  maxAge?: number;
  /** Shows what other tabs save, where the provider is shared. Default: `true`. */
  syncTabs?: boolean;
  /** Combines this tab's slices with the stored ones, which both stem from `base`. Default: a three-way merge. */
  merge?: NoInfer<
    (
      base: Pick<State, Exclude<Picked, Omitted>>,
      local: Pick<State, Exclude<Picked, Omitted>>,
      stored: Pick<State, Exclude<Picked, Omitted>>,
    ) => Pick<State, Exclude<Picked, Omitted>>
  >;
  /** `false` shares the record between users. Default: `true`. */
  scoped?: boolean;
  /** What was changed while there was no user is merged into the record of the one who logs in. Default: `false`. */
  keepGuestChanges?: boolean;
  /** Default: Angular's `ErrorHandler`. */
  onError?: (error: SnapError) => void;
}

/** The signals that `withStorage` adds. */
export interface StorageProps {
  storageStatus: Signal<StorageStatus>;
  /** The last error, until a later read or write has put it right. */
  storageError: Signal<SnapError | undefined>;
}

/** The methods that `withStorage` adds. They never reject, and with a synchronous provider they act at once. */
// A type, because NgRx asks for an index signature, which an interface does not imply.
export type StorageMethods = {
  /** Saves without waiting for the debounce. */
  saveToStorage: () => Promise<void>;
  /** Reads the record. Without `autosave` it replaces unsaved changes; otherwise they are merged. */
  loadFromStorage: () => Promise<void>;
  /** Removes the record and drops a pending save. The state stays as it is. */
  clearStorage: () => Promise<void>;
  /** Resolves once no load is pending, whether it succeeded or not. */
  whenHydrated: () => Promise<void>;
};
