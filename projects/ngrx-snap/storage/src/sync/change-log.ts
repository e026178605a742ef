import type { Slices } from 'ngrx-snap/internal';
import type { Carried } from '../format/carried';
import type { CurrentRecord } from '../format/state-format';
import type { Merger } from './merger';

/** Writers, each with the time of one of its changes. A writer's times only grow. */
type Stamps = (readonly [writer: string, time: number])[];

interface Change {
  readonly stamps: Stamps;
  readonly before: Slices;
  readonly after: Slices;
}

/** How long after a change a record that lacks it is taken for the winner of a race, and mended. */
const RACE_WINDOW = 30_000;
/** How long a record names a writer. Well past the race window, since the clocks of devices differ. */
const WRITER_LIFE = 600_000;
const MAX_CHANGES = 16;

const latest = (stamps: Stamps): number => Math.max(0, ...stamps.map(([, time]) => time));
const since = (age: number, stamps: Iterable<Stamps[number]>): Stamps =>
  [...stamps].filter(([, time]) => Date.now() - time < age);
const unknownTo = (writers: Map<string, number>, stamps: Stamps): Stamps =>
  stamps.filter(([writer, time]) => time > (writers.get(writer) ?? 0));

/**
 * What a record should hold, and the recent changes that led there.
 *
 * Tabs write without a lock, so a record can be replaced by one whose writer never saw it. A record's `writers`
 * is a version vector that tells which changes it includes. A tab replays those that are missing onto it, its own
 * and others' alike, and writes the result. Such a write adds no stamp, so the writing ends.
 */
export class ChangeLog {
  state: Slices;
  /** The record lacks something of `state`. */
  ahead = false;
  /** What the record holds for others. */
  carried?: Carried;

  readonly #id = Math.random().toString(36).slice(2, 10);
  #writers = new Map<string, number>();
  #changes: Change[] = [];
  #lastStamp = 0;
  /** The stamp of this tab's last change that a write has stored. Later ones are never forgotten. */
  #storedStamp = 0;
  readonly #merger: Merger;

  constructor(state: Slices, merger: Merger) {
    this.state = state;
    this.#merger = merger;
  }

  /** The state before the first of this tab's changes that no write has stored. */
  get storedState(): Slices {
    return this.#changes.find((change) => this.#isUnstored(change))?.before ?? this.state;
  }

  /** Notes a change of this tab's own. */
  add(state: Slices, time: number): void {
    this.#lastStamp = Math.max(time, this.#lastStamp + 1);
    this.#writers.set(this.#id, this.#lastStamp);
    this.#push([[this.#id, this.#lastStamp]], state);
    this.ahead = true;
  }

  /** Goes on from a record that another has written. Returns the time of that one's change. */
  rebase(record: CurrentRecord, { first }: { first: boolean }): number {
    const stamps = Object.entries(record.writers ?? {});
    const writers = new Map(stamps);
    const news = unknownTo(this.#writers, stamps);
    // A record that was there before this tab came is older than its changes, whatever the clocks say.
    const time = first ? 1 : record.writers ? latest(news) : (record.savedAt ?? Date.now());
    // A record without writers was put there by hand, and not in a race.
    this.forget(record.writers ? RACE_WINDOW : -Infinity);

    let { state } = record;
    this.ahead = false;
    for (const change of this.#changes) {
      const missing = unknownTo(writers, change.stamps);
      if (!missing.length) continue;
      state = this.#merger.merge(
        change.before,
        change.after,
        state,
        latest(missing) >= time ? 'local' : 'other',
      );
      for (const [writer, stamp] of missing) writers.set(writer, stamp);
      this.ahead = true;
    }
    // Rows that did not change keep their identity.
    state = this.#merger.threeWay(this.state, this.state, state, 'other');

    // If something went missing that could not be replayed, the difference is more than the news.
    const exact = !first && !unknownTo(writers, since(RACE_WINDOW, this.#writers)).length;
    const recent = since(RACE_WINDOW, news);
    // Only this store's slices can be replayed. If carried ones changed too, a replay would stamp a change that it lacks.
    const replayable = exact && this.#merger.equal(this.carried?.state ?? [], record.carried?.state ?? []);
    if (replayable && recent.length) this.#push(recent, state);
    this.carried = record.carried;
    this.state = state;
    this.#writers = writers;
    return time;
  }

  /** The `writers` of the record to write. */
  get writers(): Record<string, number> {
    return Object.fromEntries(since(WRITER_LIFE, this.#writers));
  }

  /** Gives a function to call once the present state is stored. */
  beginWrite(): () => void {
    const lastStamp = this.#lastStamp;
    this.ahead = false;
    return () => (this.#storedStamp = lastStamp);
  }

  /** Drops the stored changes, or those of them that are older than `age`. */
  forget(age = -Infinity): void {
    this.#changes = this.#changes.filter(
      (change) => this.#isUnstored(change) || since(age, change.stamps).length,
    );
  }

  /** Starts again from `state`, with nothing to write. */
  restart(state: Slices): void {
    this.state = state;
    this.#changes = [];
    this.ahead = false;
  }

  #isUnstored({ stamps }: Change): boolean {
    return stamps.some(([writer, time]) => writer === this.#id && time > this.#storedStamp);
  }

  #push(stamps: Stamps, after: Slices): void {
    this.forget(RACE_WINDOW);
    if (this.#changes.push({ stamps, before: this.state, after }) > MAX_CHANGES) {
      const [first, second] = this.#changes.splice(0, 2);
      const joined = new Map([...first.stamps, ...second.stamps]);
      this.#changes.unshift({ stamps: [...joined], before: first.before, after: second.after });
    }
    this.state = after;
  }
}
