import type { Carried } from '../format/carried';
import type { ProcessValues } from '../format/process-limits';

/** The process values that one record is to hold, and how many of them storage has room for. */
export class RecordCache {
  values?: ProcessValues;
  /** The record has yet to be given these values, or to shed some. */
  unsaved = false;
  room = Infinity;
  /** Whether the values that the record holds for other stores are still written. */
  carries = true;

  /** Leaves out the carried values from now on, or else the older half of its own. Returns `false` if there is nothing left to give up. */
  shrink(carried: Carried | undefined): boolean {
    const stored = Math.min(this.room, Object.values(this.values ?? {}).flat().length);
    if (this.carries && carried?.processes.length) this.carries = false;
    else if (stored) this.room = Math.floor(stored / 2);
    else return false;
    this.unsaved = true;
    return true;
  }

  /** Leaves nothing out any more. Returns `false` if that was so already. */
  grow(): boolean {
    if (this.carries && this.room === Infinity) return false;
    this.carries = true;
    this.room = Infinity;
    this.unsaved = true;
    return true;
  }
}
