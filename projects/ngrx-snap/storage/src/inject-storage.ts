import { assertInInjectionContext, inject, type ProviderToken, untracked } from '@angular/core';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isThenable, UNSAVED, validate } from 'ngrx-snap/internal';
import { encode } from './format/encode';
import { formatRecord, parseRecord } from './format/record';
import type { StorageProvider, StoredTypes } from './models';
import { injectKeySpace, injectProvider } from './provide-storage';
import { injectAllRecords } from './store/all-records';
import { injectRecordWork } from './sync/record-work';
import { storageError } from './sync/storage-error';

/** Options of `injectStorage`. */
export interface InjectStorageOptions {
  /** `false` shares the values between users. Default: `true`. */
  scoped?: boolean;
  /** The application's classes that occur in the values. Default: none. */
  types?: StoredTypes;
}

/** Values outside a store. A call that fails rejects with a `SnapError`. */
export interface ValueStorage {
  /** `undefined` if there is no such value. */
  get(key: string): Promise<unknown>;
  get<T>(key: string, schema: StandardSchemaV1<unknown, T>): Promise<T | undefined>;
  set(key: string, value: unknown): Promise<void>;
  clear(key: string): Promise<void>;
  /** The keys of the current user's values and records, without prefix and scope. */
  keys(): Promise<string[]>;
  /** Removes all values and records of a user, by default the current one. Live stores are emptied too. */
  clearAll(options?: { user?: string | number }): Promise<void>;
}

/**
 * Stores single values with the prefix, the scope and the format of `withStorage`.
 *
 * @example
 * const storage = injectStorage(LocalStorageProvider);
 * await storage.set('lastVisit', new Date());
 * const lastVisit = await storage.get('lastVisit', z.date());
 */
export function injectStorage(
  token: ProviderToken<StorageProvider>,
  { scoped, types }: InjectStorageOptions = {},
): ValueStorage {
  if (typeof ngDevMode !== 'undefined' && ngDevMode) assertInInjectionContext(injectStorage);
  const provider = injectProvider(token);
  const space = injectKeySpace({ scoped });
  const work = injectRecordWork(provider);
  const unsaved = inject(UNSAVED);
  const resolve = (name: string): string | undefined => space.currentPrefix()?.concat(name);

  async function use<T>(
    name: string,
    code: 'read-failed' | 'write-failed',
    act: (key: string) => T | Promise<T>,
  ): Promise<T | undefined> {
    const key = untracked(() => resolve(name));
    if (key === undefined) return undefined;
    try {
      const result = await untracked(() => act(key));
      // An answer for one user must not reach the next.
      return untracked(() => resolve(name)) === key ? result : undefined;
    } catch (cause) {
      throw storageError(cause, key, code);
    }
  }

  /** Has `clearAll` and `whenSaved` wait for a write. */
  function write(name: string, act: (key: string) => void | Promise<void>): Promise<void> {
    return use(name, 'write-failed', (key) => {
      const writing = act(key);
      if (!isThenable(writing)) return writing;
      const item = { count: () => 1 };
      const onEnd = (): void => unsaved.delete(item);
      unsaved.add(item);
      work.add(key, Promise.resolve(writing).then(onEnd, onEnd));
      return writing;
    });
  }

  return {
    ...injectAllRecords(provider, space),
    get: <T>(name: string, schema?: StandardSchemaV1<unknown, T>) =>
      use(name, 'read-failed', async (key) => {
        const text = (await provider.get(key)) ?? null;
        if (text === null) return undefined;
        const { state } = parseRecord(key, text, Infinity, types);
        return schema ? validate(schema, state, 'invalid', `The record "${key}"`) : state;
      }),
    set: (name, value) =>
      write(name, (key) => provider.set(key, formatRecord({ version: 0 }, encode(value, name, types)))),
    clear: (name) => write(name, (key) => provider.clear(key)),
  };
}
