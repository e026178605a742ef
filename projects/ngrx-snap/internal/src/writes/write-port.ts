// How an outbox reaches a line of writes, a CRUD collection's or a store's mutations', without importing it.

import { InjectionToken } from '@angular/core';
import { perStore } from '../ngrx/per-store';
import type { Exchange, LATER } from '../work/exchange';
import type { Outcome } from '../work/run';
import type { Write } from './write';

/** A write in its line. */
export interface LineWrite {
  write: Write;
  /** Writes to one row are sent in the order of its queue. */
  readonly row: { readonly id: string | number; readonly writes: readonly LineWrite[] };
  readonly call: LineCall;
  /** For an undo or a redo: the write that it reverses. */
  readonly reverses?: LineWrite;
  /** What was sent in its place: it may hold later writes too, or have been rebased. */
  sentAs?: Write;
  /** An earlier request for it may have arrived, so its answer may be an old one that the server repeats. */
  isRepeat?: boolean;
  /** The row that it left. */
  after?: Record<string, unknown>;
}

/** The call that a write is a part of. */
export interface LineCall {
  /** All its writes go in one request. A stage may turn that off. */
  bulk: boolean;
  /** Looks again whether it is these writes' turn. */
  wake(writes: Iterable<LineWrite>): void;
  /** Ends writes that are not on their way. A success holds their answers. */
  end(writes: LineWrite[], outcome: Outcome<unknown>): void;
  /** The write would outlast the page now. */
  markStored(write: LineWrite): void;
  /** Lets the caller go on without this write, which stays pending. */
  park(write: LineWrite): void;
  /** Tells, once the caller has an outcome, whether nobody has looked at it. */
  whenIgnored(): Promise<boolean>;
  abortUnsent(): void;
}

/**
 * The answer for a write that had no request of its own, and so confirms nothing: it went inside an earlier write,
 * was cancelled by a later one, or had nothing left to change.
 */
export const NEVER_SENT = /* @__PURE__ */ Symbol();

/** Sends writes, and gives an answer for each. */
export type SendWrites = (writes: LineWrite[]) => Exchange<unknown[] | typeof LATER>;

/** The stage that an outbox adds. It stands around all others. */
export interface OutboxStage {
  /** Whether it takes a call of this many writes, and with it their retries. It may throw, which refuses the call. */
  admit(count: number): boolean;
  enter(write: LineWrite): void;
  isReady(write: LineWrite): boolean;
  /** Whether later writes cancel it out. It needs no request then, and so waits for none of its parents. */
  comesToNothing(write: LineWrite): boolean;
  send(writes: LineWrite[], next: SendWrites): ReturnType<SendWrites>;
  /** What it returns runs once the end of the write is shown. */
  leave(write: LineWrite, outcome: Outcome<unknown>): (() => void) | void;
  /** The line is about to forget its writes, for a reset or another user. */
  beforeRestart(): void;
}

/** How the user sends a refused write again. */
export interface Retry {
  /** They have seen its conflict, and mean to overwrite the other side. */
  readonly insists: boolean;
  /** The other side of that conflict. */
  readonly theirs?: Record<string, unknown>;
  /** The fields that they have handed in, which the write holds already. */
  readonly given: Record<string, unknown>;
  /** The write's fields before that. */
  readonly refused: Record<string, unknown>;
}

export interface RestoreOptions {
  /** Whether it goes before this other write to its row, which is newer and has not reached the server. */
  precedes(other: LineWrite): boolean;
  /** The server may have it already. */
  readonly wasSent: boolean;
  readonly retry?: Retry;
  /** Called before anything is sent. */
  onEnter(write: LineWrite): void;
}

export interface WritePort {
  /** `''` for the unnamed collection. */
  readonly name: string;
  /** The collections that its rows refer to, by field. */
  readonly references: ReadonlyMap<string, WritePort>;
  attach(stage: OutboxStage): void;
  /** Enters a stored write, which nobody awaits. It throws if its row, or one that it refers to, was never created. */
  restore(write: Write, options: RestoreOptions): void;
  /** Gives a write this place in its row's queue. */
  moveTo(write: LineWrite, index: number): void;
  /** Notes an id that another page has made up, and the real one if that is known. */
  noteTemporaryId(id: string | number, real?: string | number): void;
  isTemporary(id: string | number): boolean;
  /** The pending creates that a write waits for, each with the field that refers to it, or none for its own row. */
  parentsOf(write: LineWrite): { readonly create: LineWrite; readonly field?: string }[];
  /** Whether it refers to a row that is still being created, in whichever store. */
  awaitsParent(write: LineWrite): boolean;
  /** Whether the server honours idempotency keys. */
  honoursKeys(): boolean;
  /** Whether the server could get it twice without harm. */
  mayRepeat(write: LineWrite): boolean;
  /** Makes a harmless request, to see whether the server can be reached. */
  probe(): Exchange<void>;
  /** For a create: the ids of the rows that look like the one that `combined` is to make. */
  twinsOf(combined: Write): (string | number)[];
  /** Notes that another tab is sending `combined` in this write's turn. */
  noteSending(write: LineWrite, combined: Write): void;
  /** A stand-in that sends `combined` in this write's turn. */
  carrying(write: LineWrite, combined: Write): LineWrite;
  /** Stops showing this error, since the user has retried or discarded its write. */
  forgetError(rowId: string | number, error: unknown): void;
  /** Loads the list again, if there is one. */
  refresh(): void;
}

/** The lines of a store's CRUD collections. Complete once the store starts. */
export const writePortsOf = /* @__PURE__ */ perStore((): WritePort[] => []);

/** Each saves the store's confirmed rows now, if they are saved automatically, and tells whether that went well. */
export const rowSaversOf = /* @__PURE__ */ perStore((): (() => Promise<boolean>)[] => []);

/** Told when `clearAll` has removed the keys that start with a prefix. */
export const CLEAR_LISTENERS = /* @__PURE__ */ new InjectionToken('ngrx-snap clear listeners', {
  factory: () => new Set<(provider: object, prefix: string) => void>(),
});

/** Stands between a user's prefix and the rest of an outbox's keys. */
export const OUTBOX_MARK = 'ngrx-snap:outbox:';
