// How other features reach an async process without importing `ngrx-snap/async`.
import type { ResourceStatus } from '@angular/core';
import { perStore } from '../ngrx/per-store';

/** A settled value of an async process. */
export interface ProcessValue {
  readonly params: unknown;
  readonly value: unknown;
  readonly updatedAt: number;
}

/** Where stored process values come from. */
export type ValueOrigin = 'storage' | 'server';

/** How storage and server transfer reach the values of an async process. */
export interface ProcessPort {
  /** The values that it holds, that of the last call at the end. */
  dump(): ProcessValue[];
  /** Takes each value that is newer than its own. One from the server answers the next call for its params. */
  restore(values: readonly ProcessValue[], from: ValueOrigin): void;
  /** Forgets its values, which belong to a record that the store has left. Its writes are still sent. */
  forget(): void;
  /** Calls back whenever `dump` would give something else, except through `restore`. */
  watch(onChange: () => void): () => void;
}

/** The store's async processes by name. Complete once the store starts. */
export const processesOf = /* @__PURE__ */ perStore(() => new Map<string, ProcessPort>());

/** What happens to one set of params, whether or not it is the one shown. */
export interface ProcessEvent {
  readonly params: unknown;
  /** A call that runs or is queued. It comes again when an equal call shares its run. */
  readonly began?: object;
  readonly ended?: object;
  /** Of two results for the same thing, that with the higher `order` is the newer. */
  readonly result?: {
    readonly order: number;
    readonly status: ResourceStatus;
    readonly value?: unknown;
    readonly error?: unknown;
  };
  /** The process showed these params, and was reset. */
  readonly cleared?: boolean;
}

/** How a keyed mirror follows a process. */
export interface ProcessFeed {
  /** Tells the listener what the process holds, and then all that passes through it. */
  watch(listener: (event: ProcessEvent) => void): () => void;
}

/** Every process has this property. */
export interface Controlled<Control extends ProcessFeed = ProcessFeed> {
  readonly ɵcontrol: Control;
}
