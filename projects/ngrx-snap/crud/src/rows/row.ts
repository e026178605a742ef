// What a collection knows of one row. All times are readings of the collection's logical clock, `RowIndex.now`.

import type { EntityId } from '@ngrx/signals/entities';
import type { Outcome } from 'ngrx-snap';
import type { LineCall, LineWrite, Write } from 'ngrx-snap/internal';
import type { ListKey } from '../lists/query';
import type { Fields } from './fields';

/** It outlives the row's id, so that writes, the selection and undo steps can hold on to it. */
export class Row {
  /** The id as text, which is its key in the entity map. */
  key: string;
  /** What the server is known to hold. */
  confirmed?: Fields;
  /** That, with the pending writes on top. */
  optimistic?: Fields;
  /** What the entity map is to show. */
  shown?: Fields;
  error?: unknown;

  /** Pending, oldest first. Only the first may be on its way. */
  writes: QueuedWrite[] = [];
  /** Those of them that no later one overwrites, so that showing a row does not depend on how many wait. */
  visibleWrites: QueuedWrite[] = [];

  /** The time as of which the whole row is known. A read that was requested earlier does not replace it. */
  knownAt = 0;
  /** Single fields that have changed since. */
  laterChanges?: Map<string, { readonly at: number; readonly value: unknown }>;
  /** When a push or a write last changed or removed it. */
  changedAt = 0;
  /** When a read by id last answered for it. */
  fetchedAt = 0;
  /** The fields that only a read by id has brought. */
  detailKeys?: readonly string[];
  /** With `locking`: those fields were read at an earlier version than a list has given the row since. */
  hasOlderDetails?: boolean;
  /** The row as a list last gave it. */
  listItem?: Fields;
  etag?: string;
  /** The values that the server has kept in another form than they were written in, newest first. */
  serverForms?: readonly { readonly key: string; readonly written: unknown; readonly held: unknown }[];

  /** It has a place in the list, which a deleted row keeps until the next list. */
  listed = false;
  /** The place that it last had. */
  lastIndex?: number;
  /** When a push or a write put it into a list, and into which. */
  added?: { readonly at: number; readonly list: ListKey };
  /** How often it has been deleted or left out of a list, either of which ends its selection. */
  exits = 0;

  /** A call has named it, so it is remembered when no list holds it any more. */
  pinned = false;
  /** The server has removed it, or its create was cancelled. If its id comes up again, that is another row. */
  deleted = false;
  /** It looks like the row of a create that has not answered yet, and is not shown beside that one. */
  hidden = false;
  /** The row that took over when the two turned out to be one. */
  mergedInto?: Row;

  constructor(
    public id: EntityId,
    readonly trackKey: EntityId,
    readonly firstSeenAt: number,
  ) {
    this.key = String(id);
  }

  /** The row that stands for this one now. */
  get latest(): Row {
    return this.mergedInto?.latest ?? this;
  }

  get pendingCreate(): QueuedWrite | undefined {
    return this.visibleWrites.find(({ write }) => write.kind === 'create');
  }
}

/** A write in its row's queue, with what this page knows of its progress. */
export class QueuedWrite implements LineWrite {
  /** The call that it is a part of. */
  call!: LineCall;
  sentAt?: number;
  /** An outbox is sending it again, so its answer may be an old one that the server repeats. */
  isRepeat?: boolean;
  /** What an outbox has sent in its place: it may hold later writes too, or have been rebased. */
  sentAs?: Write;
  /** The row that it applies to, as far as that is known. It is final once the write is sent. */
  before?: Fields;
  /** The row that it left. There is none if it sent nothing. */
  after?: Fields;
  outcome?: Outcome<unknown>;
  /** What each push has changed in its row while it was on its way. */
  pushes?: Fields[];
  /** For a create: the row that is hidden because it may be this one. */
  lookalike?: Row;
  /** Success gives the row a place in the list. */
  addsToList = false;
  /** For an undo or a redo: the write that it reverses, and without which it is not sent. */
  reverses?: QueuedWrite;
  /** Gives its content anew at its turn, when the write that it reverses has had its answer. */
  refresh?: () => Pick<Write, 'fields' | 'ifStill'>;

  constructor(
    public write: Write,
    public row: Row,
    readonly madeAt: number,
  ) {}
}
