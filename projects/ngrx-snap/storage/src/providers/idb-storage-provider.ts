import { DestroyRef, inject, Injectable } from '@angular/core';
import { del, get, keys, promisifyRequest, update, type UseStore } from 'idb-keyval';
import { SnapError } from 'ngrx-snap';
import { injectWindow } from 'ngrx-snap/internal';
import type { StorageProvider } from '../models';
import { unavailable } from './unavailable';

const DATABASE = 'ngrx-snap';
const OBJECT_STORE = 'records';

/**
 * Keeps records in IndexedDB: asynchronous, roomy, and shared between tabs.
 *
 * @example
 * withStorage('catalogue', IDBStorageProvider);
 */
@Injectable({ providedIn: 'root' })
export class IDBStorageProvider implements StorageProvider {
  private readonly window = injectWindow();
  private readonly destroyRef = inject(DestroyRef);
  private connection?: Promise<IDBDatabase>;

  constructor() {
    this.destroyRef.onDestroy(() => this.disconnect());
  }

  async get(key: string): Promise<string | null> {
    return (this.window && (await get<string>(key, this.use))) ?? null;
  }

  async set(key: string, text: string, expected?: string | null): Promise<void> {
    if (!this.window) return;
    if (expected === undefined) {
      await this.use('readwrite', (store) => {
        store.put(text, key);
        // A page that is closing is gone before the transaction would commit by itself.
        store.transaction.commit();
        this.announce(key);
        return promisifyRequest(store.transaction);
      });
    } else {
      const replace = (stored?: string): string => {
        if ((stored ?? null) === expected) return text;
        throw new SnapError('conflict', `The record "${key}" was changed by another tab.`);
      };
      await update(key, replace, this.use);
    }
    this.announce(key);
  }

  async clear(key: string): Promise<void> {
    if (!this.window) return;
    await del(key, this.use);
    this.announce(key);
  }

  async keys(prefix: string): Promise<string[]> {
    const all = this.window ? await keys<string>(this.use) : [];
    return all.filter((key) => key.startsWith(prefix));
  }

  canCompare(): boolean {
    return true;
  }

  watch(key: string, onChange: () => void): () => void {
    const channel = this.channel(key);
    if (channel) channel.onmessage = () => onChange();
    return () => channel?.close();
  }

  private announce(key: string): void {
    const channel = this.channel(key);
    channel?.postMessage(null);
    channel?.close();
  }

  private channel(key: string): BroadcastChannel | undefined {
    return this.window?.BroadcastChannel && new this.window.BroadcastChannel(`${DATABASE}:${key}`);
  }

  /** Unlike idb-keyval's own, this one lets the database be deleted, and notices any closed connection. */
  private readonly use: UseStore = async (mode, callback) => {
    for (let retry = false; ; retry = true) {
      const connection = (this.connection ??= this.connect());
      let transaction: IDBTransaction;
      try {
        transaction = (await connection).transaction(OBJECT_STORE, mode);
      } catch (error) {
        if (this.connection === connection) this.disconnect();
        if (retry) throw error;
        continue;
      }
      // Closing waits for the transaction.
      if (this.destroyRef.destroyed) this.disconnect();
      return callback(transaction.objectStore(OBJECT_STORE));
    }
  };

  private async connect(): Promise<IDBDatabase> {
    const request = (this.window?.indexedDB ?? unavailable('IndexedDB')).open(DATABASE);
    request.onupgradeneeded = () => request.result.createObjectStore(OBJECT_STORE);
    const database = await promisifyRequest(request);
    database.onversionchange = () => database.close();
    return database;
  }

  private disconnect(): void {
    // Whoever asked for the connection is told if it fails.
    void this.connection?.then(
      (database) => database.close(),
      () => undefined,
    );
    this.connection = undefined;
  }
}
