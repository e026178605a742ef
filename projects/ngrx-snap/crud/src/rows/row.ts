import type { EntityId } from '@ngrx/signals/entities';
import type { Fields } from './fields';

/** What a write does to a row; `undefined` is a row that is not there. */
export type Change = (fields: Fields | undefined) => Fields | undefined;

export type WriteKind = 'create' | 'update' | 'patch' | 'delete' | 'restore' | 'destroy';

/** One row's record. It outlives the row's id, so that writes, the selection and undo steps can hold on to it. */
export interface Row {
  id: EntityId;
  readonly trackKey: EntityId;
  /** When the ledger first heard of it, by the ledger's clock. */
  readonly seenAt: number;
  /** When the newest read was requested that has answered for it. */
  readAt: number;
  confirmed?: Fields;
  shown?: Fields;
  /** Pending, oldest first. Only the first may be on its way. */
  writes: Write[];
  error?: unknown;
  /** It has a place in the order, which a deleted row keeps until the next list. */
  placed?: boolean;
  /** How often it has been deleted or left out of a list, either of which ends its selection. */
  exits: number;
  /** The place that it last had. */
  index?: number;
  /** A call has named it, so its record stays when a list leaves it out. */
  named?: boolean;
  /** The server has confirmed a write to it. */
  written?: boolean;
  /** It was removed from the server. If its id comes up again, that is another row. */
  gone?: boolean;
  /** It looks like the row of a create that has not answered yet, and is not shown beside that one. */
  withheld?: boolean;
  /** The record that took over when the two turned out to be one row. */
  mergedInto?: Row;
}

/** One row's part in a call that writes. */
export interface Write {
  readonly kind: WriteKind;
  row: Row;
  apply: Change;
  /** Success adds the row to the list, if it is not there. */
  joins?: boolean;
  /** Where it goes, for a source whose URL changes. */
  readonly scope?: string;
  /** An earlier write that this one takes back, and without which it must not be sent. */
  readonly needs?: Write;
  /** By the ledger's clock. */
  madeAt?: number;
  sentAt?: number;
  /** The row that it applies to, as far as that is known. It is final once the write is sent. */
  before?: Fields;
  /** The row that is withheld for this create. */
  twin?: Row;
}

/** A read that is on its way, with what the ledger has learnt since it was requested. */
export interface Read {
  readonly requestedAt: number;
  readonly scope: string | undefined;
  /** The writes that were confirmed meanwhile, by id. */
  readonly missed: Map<string, Change[]>;
  /** Rows that joined meanwhile and stay even if the list lacks them: `true` if its total counts them. */
  readonly joined: Map<Row, boolean>;
}

/** A row that a read has brought, after the writes that were confirmed since it was requested. */
export function catchUp({ missed }: Read, id: EntityId, fields: Fields | undefined): Fields | undefined {
  for (const change of missed.get(String(id)) ?? []) fields = change(fields);
  return fields;
}

/** The record that stands for this one now. */
export function latest(row: Row): Row {
  return row.mergedInto ? latest(row.mergedInto) : row;
}
