// What an undo step holds, and how its changes are taken back. `Stacks` calls `planReversal` for each move.
import { readConfirmed, type Slices, type UndoableWrite, writeConfirmed } from 'ngrx-snap/internal';
import type { SliceDeltas } from '../diff/delta';
import { diffSlices } from '../diff/diff';
import { revertSlices } from '../diff/revert';

export type Direction = 'undo' | 'redo';

/**
 * For each store, the slices whose changes are steps. A slice's number says when it last changed without a step, as
 * by a server's answer: it is the `serial` that the newest step had then.
 */
export type Coverage = ReadonlyMap<object, Map<PropertyKey, number>>;

/** What one `undo` or `redo` moves. */
export interface Step {
  /** Rises with each new step. The halves of a step whose undo partly failed share it. */
  readonly serial: number;
  readonly label: string | undefined;
  /** Oldest first. Reverting them undoes the step, or redoes it if it is undone. */
  changes: Change[];
  writes: Write[];
}

/** A change to the slices of one store. */
export interface Change {
  readonly store: object;
  readonly deltas: SliceDeltas;
}

/** A write to a server, which its owner takes back. */
export interface Write {
  readonly store: object;
  readonly undoable: UndoableWrite;
  /** Orders the writes of one step. */
  readonly position: number;
  /** Its last move as the history shows it. A write that was never undone counts as redone. */
  shownAfter: Direction;
  /** Its last move that the server has accepted. */
  confirmedAfter: Direction;
  /** Its undos and redos are numbered from 1. This is the latest number. */
  moves: number;
  /** The number of the move in `confirmedAfter`. */
  confirmedMove: number;
  /** How many of its undos and redos await an answer. */
  pending: number;
}

export function isEmpty({ changes, writes }: Step): boolean {
  return !writes.length && changes.every(({ deltas }) => !deltas.length);
}

/**
 * Works out how to revert changes. `opposite` is measured from the present state, so that a redo gives back
 * exactly what its undo took, whatever others had changed by then.
 */
export function planReversal(
  { changes, serial }: Pick<Step, 'changes' | 'serial'>,
  covered: Coverage,
): { opposite: Change[]; apply(label: string): void } {
  const plans = [...new Set(changes.map(({ store }) => store))].map((store) => {
    const own = changes.filter((change) => change.store === store);
    const keys = [...new Set(own.flatMap(({ deltas }) => deltas.map(({ key }) => key)))];
    const current = readConfirmed(store, keys);
    const reverted = own.reduceRight((state, { deltas }) => revertSlices(state, deltas), current);
    const deltas = diffSlices(current, reverted, keys);
    const values: Slices = Object.fromEntries(deltas.map(({ key }) => [key, reverted[key]]));
    return { store, deltas, values };
  });

  return {
    opposite: plans.map(({ store, deltas }) => ({ store, deltas })),
    apply(label) {
      for (const { store, values } of plans) {
        // A linked slice gets back the value that it had. One that others have changed since has to follow its source.
        const keep = [...(covered.get(store) ?? [])].flatMap(([key, changed]) =>
          changed < serial ? key : [],
        );
        writeConfirmed(store, { label, origin: 'history' }, values, { keep });
      }
    },
  };
}
