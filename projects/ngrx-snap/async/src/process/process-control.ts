import { InjectionToken } from '@angular/core';
import type { ɵProcessPort } from 'ngrx-snap';
import type { Result } from '../cache/entry';
import type { ProcessHost } from '../calls/process-host';

/** What happens to one set of params, whether or not it is the one shown. */
export interface ProcessEvent {
  readonly params: unknown;
  /** A call that runs or is queued. It comes again when an equal call joins it. */
  readonly began?: object;
  readonly ended?: object;
  /** Of two results for the same thing, that with the higher `order` is the newer. */
  readonly result?: Pick<Result, 'order' | 'status' | 'value' | 'error'>;
  /** The process showed these params, and was reset. */
  readonly cleared?: boolean;
}

/** The side of a process that other features use. */
export interface ProcessControl {
  readonly write: boolean;
  readonly host: ProcessHost;
  readonly port: ɵProcessPort;
  /** Resets it for another user: no hook runs for an earlier call. With `rerun`, followed params load again. */
  endSession(rerun?: boolean): void;
  /** Tells the listener what the process holds, and then all that passes through it. */
  watch(listener: (event: ProcessEvent) => void): () => void;
}

/** A property and not a `WeakMap`, so that `ngrx-snap/mirror` finds it without importing this entry point. */
export interface Controlled {
  readonly ɵcontrol: ProcessControl;
}

export function controlOf(process: object): ProcessControl {
  return (process as Controlled).ɵcontrol;
}

/** The store whose `withAsyncProcess` factory is running. */
export interface ProcessOwner {
  readonly store: object;
  /** Takes the process into the store's resets, and calls `start` once the store is complete. */
  adopt(control: ProcessControl, start: () => void): void;
}

export const PROCESS_OWNER = /* @__PURE__ */ new InjectionToken<ProcessOwner>('ngrx-snap process owner');
