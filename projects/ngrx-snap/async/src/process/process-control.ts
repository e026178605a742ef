import { InjectionToken } from '@angular/core';
import type { Controlled, ProcessFeed, ProcessPort } from 'ngrx-snap/internal';
import type { ProcessHost } from '../calls/process-host';

/** The side of a process that other features use. */
export interface ProcessControl extends ProcessFeed {
  readonly write: boolean;
  readonly host: ProcessHost;
  readonly port: ProcessPort;
  /** Resets it so that no hook runs for an earlier call. With `reload`, followed params load again. */
  restart(options: { reload: boolean }): void;
}

export function controlOf(process: object): ProcessControl {
  return (process as Controlled<ProcessControl>).ɵcontrol;
}

/** The store whose `withAsyncProcess` factory is running. */
export interface ProcessOwner {
  readonly store: object;
  /** Takes the process into the store's resets, and calls `start` once the store is complete. */
  adopt(control: ProcessControl, start: () => void): void;
}

export const PROCESS_OWNER = /* @__PURE__ */ new InjectionToken<ProcessOwner>('ngrx-snap process owner');
