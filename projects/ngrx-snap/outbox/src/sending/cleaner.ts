// Removes confirmed writes from storage once their rows are saved, many at a time, since a save writes all rows.

import type { NgZone } from '@angular/core';
import { startTimer, type Timer } from 'ngrx-snap/internal';
import type { Entry } from '../stored/entry';
import type { WriteStorage } from '../stored/write-storage';

/** How long confirmed writes gather while others are still being sent. */
const GATHER_TIME = 1000;

interface Confirmed {
  readonly entry: Entry;
  /** Stores what later writes need of it. Returns whether it could, so that the entry may go. */
  readonly handOver?: () => Promise<boolean>;
}

export class Cleaner {
  /** By id, oldest first. */
  readonly #done = new Map<string, Confirmed>();
  /** The ids of creates that are kept only for their real id. */
  readonly #created = new Set<string>();
  #timer?: Timer;
  #work = Promise.resolve();
  readonly #storage: WriteStorage;
  readonly #saveRows: () => Promise<boolean>;
  readonly #zone: NgZone;

  constructor(storage: WriteStorage, saveRows: () => Promise<boolean>, zone: NgZone) {
    this.#storage = storage;
    this.#saveRows = saveRows;
    this.#zone = zone;
  }

  add(entry: Entry, handOver?: Confirmed['handOver']): void {
    if (entry.state === 'created') return void this.#created.add(entry.id);
    // Another tab's news may bring it a second time, and knows nothing of the later writes.
    if (!this.#done.has(entry.id)) this.#done.set(entry.id, { entry, handOver });
    this.#timer ??= this.#zone.runOutsideAngular(() =>
      startTimer(() => void this.run({ sweep: false }), GATHER_TIME),
    );
  }

  has(id: string): boolean {
    return this.#created.has(id) || this.#done.has(id);
  }

  /** With `sweep`, the real ids go too that no stored write needs. That takes reading all of them. */
  run({ sweep }: { sweep: boolean }): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#work = this.#work
      .then(() => this.#removeDone())
      .then(() => (sweep && this.#created.size ? this.#sweep() : undefined))
      // What is left is cleaned up by the next page.
      .catch(() => undefined);
    return this.#work;
  }

  async #removeDone(): Promise<void> {
    const due: Entry[] = [];
    for (const { entry, handOver } of [...this.#done.values()])
      if (!handOver || (await handOver())) due.push(entry);
    if (!due.length || !(await this.#saveRows())) return;
    for (const { id } of due) this.#done.delete(id);
    for (const { id, collection, kind, rowId, realId, madeAt, attempts } of due) {
      if (realId === undefined) await this.#storage.remove(id);
      else if (
        await this.#storage.update({
          id,
          collection,
          kind,
          rowId,
          realId,
          madeAt,
          attempts,
          fields: {},
          state: 'created',
        })
      )
        this.#created.add(id);
    }
  }

  async #sweep(): Promise<void> {
    const ids = await this.#storage.unreferenced(new Set(this.#created));
    for (const id of ids) this.#created.delete(id);
    await Promise.all(ids.map((id) => this.#storage.remove(id)));
  }
}
