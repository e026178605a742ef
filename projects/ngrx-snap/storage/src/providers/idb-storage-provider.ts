import { DestroyRef, inject, Injectable } from '@angular/core';
import { promisifyRequest, type UseStore } from 'idb-keyval';
import { SnapError } from 'ngrx-snap';
import { injectWindow } from 'ngrx-snap/internal';
import type { StorageProvider } from '../models';
import { PAGE_EVENTS } from '../page/page-events';
import { StallWatch } from './stall-watch';
import { unavailable } from './unavailable';

const DATABASE = 'ngrx-snap';
const OBJECT_STORE = 'records';
const TIMEOUT = 10_000;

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
  private readonly stalls = new StallWatch(TIMEOUT);
  private readonly listen = inject(PAGE_EVENTS);
  private connection?: Promise<IDBDatabase>;

  constructor() {
    this.destroyRef.onDestroy(() => this.disconnect());
  }

  async get(key: string): Promise<string | null> {
    return (this.window && (await this.read<string | undefined>((store) => store.get(key)))) ?? null;
  }

  async set(key: string, text: string, expected?: string | null): Promise<void> {
    if (!this.window) return;
    if (expected === undefined) {
      await this.write((store) => {
        store.put(text, key);
        // A page that is closing cannot tell the others afterwards.
        this.announce(key);
      });
    } else {
      await this.use('readwrite', async (store) => {
        if (((await promisifyRequest(store.get(key))) ?? null) !== expected)
          throw new SnapError('conflict', `The record "${key}" was changed by another tab.`);
        // Reading and writing a large record each keep the page busy. A request between them makes that two tasks.
        await promisifyRequest(store.count(key));
        store.put(text, key);
        return promisifyRequest(store.transaction);
      });
    }
    this.announce(key);
  }

  async clear(key: string): Promise<void> {
    if (!this.window) return;
    await this.write((store) => store.delete(key));
    this.announce(key);
  }

  async keys(prefix: string): Promise<string[]> {
    const all = this.window ? await this.read((store) => store.getAllKeys()) : [];
    return (all as string[]).filter((key) => key.startsWith(prefix));
  }

  canCompare(): boolean {
    return true;
  }

  watch(key: string, onChange: () => void): () => void {
    let channel: BroadcastChannel | undefined;
    const close = (): void => channel?.close();
    const open = (): void => {
      close();
      channel = this.channel(key);
      if (channel) channel.onmessage = () => onChange();
    };
    open();

    const stops = [
      close,
      // A message for a page in the back/forward cache would evict it.
      this.listen(this.window, 'pagehide', close),
      this.listen(this.window, 'pageshow', (event) => {
        if (!(event as PageTransitionEvent).persisted) return;
        open();
        onChange();
      }),
    ];
    return () => stops.forEach((stop) => stop());
  }

  private announce(key: string): void {
    const channel = this.channel(key);
    channel?.postMessage(null);
    channel?.close();
  }

  private channel(key: string): BroadcastChannel | undefined {
    return this.window?.BroadcastChannel && new this.window.BroadcastChannel(`${DATABASE}:${key}`);
  }

  /** A transaction that is committed at once ends without the page, which may be frozen or gone by then. */
  private read<T>(ask: (store: IDBObjectStore) => IDBRequest<T>): Promise<T> {
    return this.use('readonly', (store) => {
      const request = ask(store);
      store.transaction.commit();
      return promisifyRequest(request);
    });
  }

  private write(change: (store: IDBObjectStore) => void): Promise<void> {
    return this.use('readwrite', (store) => {
      change(store);
      store.transaction.commit();
      return promisifyRequest(store.transaction);
    });
  }

  /** Runs one transaction, within the timeout. Opening may never be answered, and a frozen tab may hold the lock. */
  private readonly use: UseStore = async (mode, callback) => {
    let stopWatching!: () => void;
    const expired = new Promise<never>((_, reject) => {
      const message = `IndexedDB gave no answer in ${TIMEOUT} ms. A frozen tab may be blocking it.`;
      stopWatching = this.stalls.watch(() => reject(new SnapError('timeout', message)));
    });

    let transaction: IDBTransaction | undefined;
    try {
      transaction = await this.begin(mode, expired);
      // Closing waits for the transaction.
      if (this.destroyRef.destroyed) this.disconnect();
      const result = await Promise.race([callback(transaction.objectStore(OBJECT_STORE)), expired]);
      this.stalls.noteAnswer();
      return result;
    } catch (error) {
      abortIfOpen(transaction);
      throw error;
    } finally {
      stopWatching();
    }
  };

  /** Unlike idb-keyval's own connection, this one lets the database be deleted, and notices that it was closed. */
  private async begin(mode: IDBTransactionMode, expired: Promise<never>): Promise<IDBTransaction> {
    for (let retry = false; ; retry = true) {
      const connection = (this.connection ??= this.connect());
      try {
        return (await Promise.race([connection, expired])).transaction(OBJECT_STORE, mode);
      } catch (error) {
        if (this.connection === connection) this.disconnect();
        if (retry || error instanceof SnapError) throw error;
      }
    }
  }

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

function abortIfOpen(transaction: IDBTransaction | undefined): void {
  try {
    transaction?.abort();
  } catch {
    // It has ended or is committed, and IndexedDB has no way to ask that first.
  }
}
