// The writes and saves that have not reached their server or storage yet, whether their stores are alive or not.
// `injectUnsaved` counts them, and a change of user drops the writes among them.
import { InjectionToken } from '@angular/core';
import type { OpenRun } from '../work/run';
import type { Session } from './session';

/** A save of a record, or a call that writes. */
export interface UnsavedWork {
  /** How many rows or records it has yet to write. */
  count(): number;
  /** Ends a debounce, or tries again what has failed. */
  hurry?(): void;
}

/** A CRUD write or a call of an `asyncMutation`. */
export interface PendingWrite extends UnsavedWork {
  readonly session: Session | undefined;
  readonly run: Pick<OpenRun<unknown>, 'whenIgnored'>;
  /** It belongs to a store that has `withReset`, or to a shared process. */
  readonly endsWithResetAll: boolean;
  /** Aborts what has not been sent. What is on its way goes on, and is not retried. */
  drop(): void;
}

/** A mutation that follows a signal. */
export interface ExpectedWrites {
  /** The write that it is about to make, if its params have changed. */
  next(): PendingWrite | undefined;
  /** Call it before a reset, and what it returns afterwards. The params that the reset brings are nobody's write. */
  ignoreReset(): () => void;
}

export class UnsavedList {
  readonly items = new Set<UnsavedWork | PendingWrite>();
  readonly expected = new Set<ExpectedWrites>();
  /** Called, possibly in a reactive context, whenever the count may have changed. */
  readonly listeners = new Set<() => void>();

  add(work: UnsavedWork | PendingWrite): void {
    this.items.add(work);
    this.changed();
  }

  delete(work: UnsavedWork): void {
    if (this.items.delete(work)) this.changed();
  }

  changed(): void {
    for (const listener of this.listeners) listener();
  }
}

export const UNSAVED = /* @__PURE__ */ new InjectionToken('ngrx-snap unsaved work', {
  factory: () => new UnsavedList(),
});
