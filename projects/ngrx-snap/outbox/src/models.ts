import type { Signal } from '@angular/core';
import type { StoredType } from 'ngrx-snap/storage';

/** What a migration gets and gives. */
export interface StoredWrite {
  /** The collection, `''` for the unnamed one, or the mutation's name. */
  readonly collection: string;
  readonly kind: 'create' | 'update' | 'patch' | 'delete' | 'restore' | 'destroy' | 'mutation';
  /** It may be a temporary id. A mutation has none. */
  readonly rowId: string | number | undefined;
  /** The draft, the new row, the changes, or a mutation's params. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- One outbox holds rows of several types.
  readonly fields: any;
}

/** A write that the server has not confirmed. */
export interface OutboxWrite extends StoredWrite {
  readonly id: string;
  /** In milliseconds since 1970. */
  readonly madeAt: number;
  /** How often it has been sent. */
  readonly attempts: number;
  /** Why its last attempt failed. */
  readonly error: unknown;
  /** The `id` of the refused create that it has failed with. Retry or discard that one. */
  readonly failedWith?: string;
}

/** `offline` stands for any reason to wait except a 401, which is `unauthorized`. */
export type OutboxStatus = 'idle' | 'sending' | 'offline' | 'unauthorized';

/** `store.outbox`. Its promises never reject. */
export interface Outbox {
  /** The writes that are not confirmed, oldest first. */
  readonly waiting: Signal<readonly OutboxWrite[]>;
  /** Those that the server has refused. */
  readonly failed: Signal<readonly OutboxWrite[]>;
  readonly status: Signal<OutboxStatus>;
  /** Sends a write again now, with those that depend on it. `fields` mend those of a refused one. */
  retry(id: string, fields?: unknown): Promise<void>;
  /** Gives a write up, with those that depend on it. */
  discard(id: string): Promise<void>;
  /** Tries now, and resolves when all is sent or cannot be. */
  flush(): Promise<void>;
}

/** Options of `withOutbox`. */
export interface OutboxOptions {
  /** The collections to cover, `''` for the unnamed one. Default: all. */
  collections?: readonly string[];
  /** The names of the store's `asyncMutation`s to cover too. Default: none. */
  mutations?: readonly string[];
  /** The application's classes that occur in the writes. Default: none. */
  types?: Readonly<Record<string, StoredType>>;
  /** The version of the writes' shape. Default: 0. */
  version?: number;
  /** The entry `n` turns a write of version `n - 1` into one of version `n`. Default: none. */
  migrations?: Readonly<Record<number, (write: StoredWrite) => StoredWrite>>;
  /** Whether a write that has failed waits, or counts as refused. Default: no connection, a timeout, 401, 408, 429 and 5xx wait. */
  keepTrying?: (error: unknown) => boolean;
}
