// Hands the rows that the server has read by id to the browser, for `withTransferState`.

import type { EntityId } from '@ngrx/signals/entities';
import type { Cause, RowTransfer, Slices } from 'ngrx-snap/internal';
import { takeRow } from '../lists/take-row';
import type { Fields } from '../rows/fields';
import type { Ledger } from './ledger';
import { fromSlices } from './values';

/** What it needs of its collection. */
interface TransferHost {
  readonly keys: readonly string[];
  readonly ledger: Ledger;
  beginChange(): void;
  publish(cause: Cause): void;
}

interface Dumped {
  /** For each read by id, the id that was asked for and that of its row. */
  readonly reads: [string, EntityId][];
  /** Those rows, as far as the list does not hold them. */
  readonly outside: Fields[];
}

export class Transfer implements RowTransfer {
  /** On the server, the reads by id so far. In the browser, those that have yet to be answered from the page. */
  readonly reads = new Map<string, EntityId>();
  readonly #host: TransferHost;

  constructor(host: TransferHost) {
    this.#host = host;
  }

  hasList(slices: Slices): boolean {
    return !!fromSlices(this.#host.keys, slices).crudTotal;
  }

  dump(): Dumped | undefined {
    const { rows } = this.#host.ledger;
    const read = new Set([...this.reads.values()].map((id) => rows.find(id)));
    const outside = [...read].flatMap((row) => (row?.confirmed && !row.listed ? [row.confirmed] : []));
    return this.reads.size ? { reads: [...this.reads], outside } : undefined;
  }

  restore(slices: Slices, dumped: unknown): void {
    const host = this.#host;
    const { reads = [], outside = [] } = (dumped ?? {}) as Partial<Dumped>;
    const { ids, entityMap } = fromSlices(host.keys, slices);
    const items = this.hasList(slices) ? outside : [...ids.map((id) => entityMap[id]), ...outside];
    for (const [asked, id] of reads) this.reads.set(asked, id);
    if (!items.length) return;

    host.beginChange();
    for (const item of items) takeRow(host.ledger, item, host.ledger.rows.now());
    host.publish({ label: 'transferred from server', origin: 'storage' });
  }

  /** The row that answers the browser's first read of this id, if the server has read it. */
  take(key: string): Fields | undefined {
    const id = this.reads.get(key);
    this.reads.delete(key);
    return id === undefined ? undefined : this.#host.ledger.rows.find(id)?.confirmed;
  }
}
