// What the stages of a write have in common. A write goes down one line:
//
//   check → show → wait for its row and its references → send → confirm or take back
//
// `references`, `locking` and the outbox add to it through `Stage`, and know nothing of each other.

import type { Outcome } from 'ngrx-snap';
import type { Exchange, LATER, Retry, Write } from 'ngrx-snap/internal';
import type { Gateway } from '../calls/gateway';
import type { Collection } from '../collection/collection';
import type { Ledger } from '../collection/ledger';
import type { Fields } from '../rows/fields';
import type { QueuedWrite, Row } from '../rows/row';
import type { Rows } from '../rows/rows';

/** What a stage may use of its collection. */
export interface StageContext {
  readonly owner: Collection;
  readonly gateway: Gateway;
  /** The ledger that the write was made in, which a reset may have replaced since. */
  readonly ledger: Ledger;
}

/** What a call wants done to one row. */
export interface Intent extends Pick<QueuedWrite, 'reverses' | 'refresh'>, Pick<Write, 'ifStill'> {
  /** A create has none, unless it brings a deleted row back. */
  readonly row?: Row;
  readonly fields?: Fields;
  /** Whether a row that this brings back belongs in the list that is shown. */
  readonly belongs?: boolean;
  /** From `editRow`: the values that the user has typed over, which the row may no longer have. */
  readonly typedOver?: Fields;
  /** The writes of the same call to this row, which are not shown yet. */
  readonly follows?: readonly Write[];
  /** It comes from an outbox, and has passed the policy when it was made. */
  readonly isRestored?: boolean;
  readonly retry?: Retry;
}

/** Sends writes, and gives an answer for each. */
export type Send = (writes: QueuedWrite[]) => Exchange<unknown[] | typeof LATER>;

/** An optional stage. */
export interface Stage {
  /** Completes a write before any of its call is shown. It may throw, which refuses the call. */
  check?(write: Write, intent: Intent): Write;
  /** The write is shown, and waits for its turn. */
  enter?(queued: QueuedWrite): void;
  /** `false` holds it back, until the stage wakes its call. */
  isReady?(queued: QueuedWrite): boolean;
  /** Stands around the request. */
  send?(writes: QueuedWrite[], next: Send, context: StageContext): ReturnType<Send>;
  /** The write is confirmed or taken back. What it returns runs once that is shown. */
  leave?(queued: QueuedWrite, outcome: Outcome<unknown>): (() => void) | void;
}

/** Replaces a pending write by one with these changes. The caller publishes. */
export function amend(rows: Rows, queued: QueuedWrite, changes: Partial<Write>): void {
  queued.write = { ...queued.write, ...changes };
  if (changes.fields) rows.show(queued.row);
}
