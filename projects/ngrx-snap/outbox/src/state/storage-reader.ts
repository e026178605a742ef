// Keeps an outbox in step with storage: it reads the stored writes, and hears what other tabs do to them.

import { startTimer, type Timer } from 'ngrx-snap/internal';
import { byAge, type Entry } from '../stored/entry';
import type { OutboxState } from './outbox-state';
import { takeAllStored, takeStored } from './take-stored';

const REREAD_AFTER = 5000;

export class StorageReader {
  /** Other tabs' changes that came while the outbox was loading, or while time travel showed the past. */
  readonly #heldBack: [string, Entry | null][] = [];
  #rereading?: Timer;
  readonly #stopWatching: () => void;
  readonly #outbox: OutboxState;

  constructor(outbox: OutboxState) {
    this.#outbox = outbox;
    this.#stopWatching = outbox.storage.watch((id, entry) => this.#hear(id, entry));
  }

  /** Whether the last read could not list the stored writes. Another is planned then. */
  get hasFailed(): boolean {
    return !!this.#rereading;
  }

  /** Takes in what has changed in storage. Returns whether the writes could be listed. */
  async read(reading = this.#outbox.storage.readChanges()): Promise<boolean> {
    const { setup } = this.#outbox;
    const changes = await reading.catch((error) => {
      if (!this.hasFailed) setup.report(error);
    });
    clearTimeout(this.#rereading);
    this.#rereading = undefined;
    if (!setup.siblings.has(this.#outbox)) return !!changes;

    if (changes) this.#takeAll(changes);
    else
      this.#rereading = setup.zone.runOutsideAngular(() => startTimer(() => void this.read(), REREAD_AFTER));
    return !!changes;
  }

  takeHeldBack(): void {
    if (this.#outbox.phase === 'closed') return;
    for (const [id, entry] of this.#heldBack.splice(0))
      takeStored(this.#outbox, id, entry, { isForeign: true });
  }

  stop(): void {
    this.#stopWatching();
    clearTimeout(this.#rereading);
  }

  #takeAll(changes: Map<string, Entry | null>): void {
    const outbox = this.#outbox;
    const entries = [...changes.values()].filter((entry) => !!entry).sort(byAge);
    // A page may have died between merging writes and removing their own entries.
    const merged = new Set(entries.flatMap(({ includes = [] }) => includes));
    for (const id of merged) if (changes.get(id)) outbox.track(outbox.storage.remove(id));

    const current = entries.filter(({ id }) => !merged.has(id));
    if (outbox.setup.showsPast()) for (const entry of current) this.#hear(entry.id, entry);
    else takeAllStored(outbox, current);

    // Newest first, so that a write that has gone with its create is not refused for the lack of it.
    const gone = [...changes].flatMap(([id, entry]) => (entry ? [] : id));
    const madeAt = (id: string): number => outbox.jobs.get(id)?.entry.madeAt ?? 0;
    for (const id of gone.sort((a, b) => madeAt(b) - madeAt(a))) this.#hear(id, null);
  }

  #hear(id: string, entry: Entry | null): void {
    const { phase, setup } = this.#outbox;
    this.#heldBack.push([id, entry]);
    if (phase !== 'loading' && !setup.showsPast()) setup.zone.run(() => this.takeHeldBack());
  }
}
