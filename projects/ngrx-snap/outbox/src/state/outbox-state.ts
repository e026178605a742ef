import type { NgZone } from '@angular/core';
import type { BrowserWindow, Session, WritePort } from 'ngrx-snap/internal';
import type { Cleaner } from '../sending/cleaner';
import type { Job, JobOwner } from '../sending/job';
import type { Scheduler } from '../sending/scheduler';
import type { Entry } from '../stored/entry';
import type { WriteStorage, WriteStorageSetup } from '../stored/write-storage';
import type { Locks } from '../tabs/locks';

export const MAX_WAITING = 10_000;

/**
 * A `destroyed` outbox has lost its store, and still sends the writes that were just made. A `closed` one has lost its
 * user or was reset, and sends nothing more.
 */
export type OutboxPhase = 'loading' | 'open' | 'destroyed' | 'closed';

/** What an outbox needs of its store. */
export interface OutboxSetup extends WriteStorageSetup {
  readonly store: object;
  readonly ports: readonly WritePort[];
  readonly session: Session | undefined;
  readonly zone: NgZone;
  readonly window: BrowserWindow;
  /** The open outboxes of the whole app, whose writes may depend on each other. */
  readonly siblings: Set<OutboxState>;
  showsPast(): boolean;
  changed(): void;
  /** Opens a new outbox in place of this one, if it is the current one. */
  replace(outbox: OutboxState): void;
}

/** One user's outbox, as the functions that restore, end and retry its writes see it. */
export interface OutboxState extends JobOwner {
  readonly setup: OutboxSetup;
  readonly phase: OutboxPhase;
  readonly storage: WriteStorage;
  readonly locks: Locks;
  readonly cleaner: Cleaner;
  readonly loaded: Promise<void>;
  /** The writes that wait, by id. */
  readonly jobs: Map<string, Job>;
  readonly failed: Map<string, { readonly entry: Entry; readonly error: unknown }>;
  /** The latest writes that have ended for good. A refused one has not, since it can be retried. */
  readonly ended: Set<string>;
  readonly scheduler: Scheduler;
  lastMadeAt: number;
  nextMadeAt(): number;
  /** The browser's word, which is only a hint. */
  isOnline(): boolean;
  /** Takes in what another tab has done to a write. */
  takeStored(id: string, entry: Entry | null): void;
  cleanUpSoon(): void;
  /** Counts a promise that never rejects as work under way. */
  track(work: Promise<unknown>): void;
  whenIdle(): Promise<void>;
  flush(): Promise<void>;
}
