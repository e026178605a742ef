import type { Outcome } from 'ngrx-snap';
import type { Batch } from '../calls/batch';
import type { Fields } from '../rows/fields';
import type { Row, Write, WriteKind } from '../rows/row';

/** What a call wants done to one row. */
export interface Intent {
  /** A create has none, unless it brings a deleted row back. */
  readonly row?: Row;
  /** The draft, the new row or the changes. A function, because an undo's depend on writes that are pending. */
  readonly fields?: () => Fields;
  /** The `fields` of this update are changes to the row as it will then be. */
  readonly merges?: boolean;
  /** Whether a row that this brings back belongs in the list that is shown. */
  readonly belongs?: boolean;
  /** The write that this one takes back or repeats. */
  readonly needs?: RowWrite;
}

/** An intent that the ledger holds. */
export interface RowWrite extends Write {
  readonly fields: () => Fields;
  batch?: Batch<RowWrite>;
  outcome?: Outcome<unknown>;
  /** The row that resulted. */
  after?: Fields;
}

/** Sends the writes of an undo or a redo. Calls back with them unless they are refused. */
export type Rewrite = (
  kind: WriteKind,
  intents: Intent[],
  onWrites: (writes: RowWrite[]) => void,
) => Promise<void>;
