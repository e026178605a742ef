import type { Carried } from '../format/carried';
import type { ProcessValues } from '../format/process-limits';

/** The process values that one record is to hold, and how many of them storage has room for. */
export class RecordCache {
  values?: ProcessValues;
  /** The record has yet to be given these values, or to shed some. */
  unsaved = false;
  /** Values that are carried for other stores are written only while there is no limit. */
  room = Infinity;

  /** Leaves the older half out from now on. Returns `false` if there is nothing left to give up. */
  shrink(carried: Carried | undefined): boolean {
    const own = Object.values(this.values ?? {}).flat();
    const stored = Math.min(this.room, own.length + (carried?.processes.length ?? 0));
    if (!stored) return false;
    this.room = Math.floor(stored / 2);
    this.unsaved = true;
    return true;
  }

  /** Lifts the limit. Returns `false` if there was none. */
  grow(): boolean {
    if (this.room === Infinity) return false;
    this.room = Infinity;
    this.unsaved = true;
    return true;
  }
}
