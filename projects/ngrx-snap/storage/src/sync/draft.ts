import type { Slices } from 'ngrx-snap/internal';
import type { CurrentRecord } from '../format/state-format';
import { pickSlices } from '../store/slices';
import { ChangeLog } from './change-log';
import type { Merger } from './merger';

const BEFORE_ANY_RECORD = -1;

/**
 * A record's state with this tab's unsaved changes on top. It is kept apart from the store, which may go on to
 * another user or travel in time while a save is under way, and which need not show all that other tabs save.
 */
export class Draft {
  readonly log: ChangeLog;
  /** When the last change was made that asks for a save. */
  changedAt = 0;
  /** The same for each slice. */
  readonly #sliceChangedAt = new Map<PropertyKey, number>();
  /** Slices in which the first record that is read has no say. */
  #kept: readonly string[] = [];
  #savesKept = false;
  /** Set by a load that is to replace the changes made before it. */
  #discarded?: Slices;
  #state: Slices;
  #shown: Slices;
  readonly #merger: Merger;

  /** `shown` is what the store held when it was last looked at. */
  constructor(shown: Slices, merger: Merger) {
    this.#shown = shown;
    this.#merger = merger;
    this.#state = shown;
    this.log = new ChangeLog(shown, merger);
  }

  /** What the store held when it was last looked at. */
  get shown(): Slices {
    return this.#shown;
  }

  /** The record's state with the unsaved changes. */
  get state(): Slices {
    return this.#state;
  }

  noteChange(keys: readonly PropertyKey[], time: number): void {
    this.changedAt = time;
    for (const key of keys) this.#sliceChangedAt.set(key, time);
  }

  /** Replaces these slices, unless they are to be kept. */
  takeFrom(slices: Slices, keys: readonly string[]): void {
    this.#state = {
      ...this.#state,
      ...pickSlices(
        slices,
        keys.filter((key) => !this.#kept.includes(key)),
      ),
    };
  }

  /** Takes in what has changed in the store. */
  capture(slices: Slices): void {
    const inStep = Object.keys(slices).every((key) => Object.is(this.#shown[key], this.#state[key]));
    this.#state = inStep ? slices : this.#merger.threeWay(this.#shown, slices, this.#state, 'local');
    this.#shown = slices;
  }

  /** Makes the unsaved changes part of what the record should hold. */
  commit(): void {
    if (!this.#merger.equal(this.log.state, this.#state))
      this.log.add(this.#state, this.changedAt || Date.now());
    this.changedAt = 0;
  }

  /** Leaves nothing to be saved. */
  settle(): void {
    this.log.restart(this.#state);
    this.changedAt = 0;
  }

  /** Keeps these slices as they are when the first record is read, and with `save` writes them to it. */
  keep(keys: readonly string[], { save }: { save: boolean }): void {
    this.#kept = [...this.#kept, ...keys];
    this.#savesKept ||= save;
  }

  /** Lets the next `rebase` replace the changes made so far. */
  discardChanges(): void {
    this.#discarded = this.#state;
  }

  /** Takes `discardChanges` back. */
  keepChanges(): void {
    this.#discarded = undefined;
  }

  /** Lets a record win every conflict with the changes made so far. */
  yieldToRecord(): void {
    if (this.changedAt) this.changedAt = BEFORE_ANY_RECORD;
  }

  /** This tab's changes that no write has stored. */
  unstored(): { previous: Slices; state: Slices } {
    return { previous: this.log.storedState, state: this.#state };
  }

  /** Puts the unsaved changes on top of a record. */
  rebase(record: CurrentRecord, { first }: { first: boolean }): void {
    const base = this.#discarded ?? this.log.state;
    const time = this.log.rebase(record, { first });
    const isNewer = (key: string): boolean =>
      this.changedAt >= time && (this.#sliceChangedAt.get(key) ?? this.changedAt) >= time;
    const merged = this.#merger.merge(base, this.#state, this.log.state, (key) =>
      isNewer(key) ? 'local' : 'other',
    );
    this.#state = first ? { ...merged, ...pickSlices(this.#state, this.#kept) } : merged;
    if (first && this.#savesKept) this.commit();
  }

  /** The values among `keys` that the store has yet to show. They count as shown from now on. */
  takeUnshown(keys: readonly string[]): Slices {
    const unshown = keys.filter((key) => !Object.is(this.#shown[key], this.#state[key]));
    const values = pickSlices(this.#state, unshown);
    this.#shown = { ...this.#shown, ...values };
    return values;
  }
}
