// Turns a user's changes into steps, and decides which of them belong together. `createHistory` feeds it.
import {
  afterTransaction,
  type FeedEntry,
  type Slices,
  type Transaction,
  type UndoableWrite,
} from 'ngrx-snap/internal';
import { diffSlices, type Memo } from '../diff/diff';
import { revertSlices } from '../diff/revert';
import { collectionSlices } from './coverage';
import type { Stacks } from './stacks';
import type { Step } from './steps';

/** Consecutive patches to one store, or one write. */
interface Edit {
  readonly store: object;
  readonly transaction: Transaction | undefined;
  readonly previous: Slices;
  state: Slices;
  keys: readonly PropertyKey[];
  readonly write: UndoableWrite | undefined;
}

export class Recorder {
  /** The edits of transactions that have not ended. */
  readonly #waiting = new Set<Edit>();
  #lastWaiting?: Edit;
  readonly #memo: Memo = new WeakMap();
  /** The step that the next edit may join. */
  #open?: {
    step: Step;
    group: object | undefined;
    store: object;
    keys: readonly PropertyKey[];
    at: number;
  };
  readonly #stacks: Stacks;
  readonly #groupWithin: number;

  constructor(stacks: Stacks, groupWithin: number) {
    this.#stacks = stacks;
    this.#groupWithin = groupWithin;
  }

  record(store: object, entry: FeedEntry, keys: readonly PropertyKey[], write?: UndoableWrite): void {
    const { transaction, previous, state } = entry;
    const edit = { store, transaction, previous, state, keys, write };
    if (!transaction) return this.#commit(edit, entry.cause.label);

    // In a transaction, a run of patches is compared once, at its end.
    const last = this.#lastWaiting;
    if (last?.transaction === transaction && last.state === previous && !last.write && !write) {
      last.state = state;
      last.keys = [...new Set([...last.keys, ...keys])];
      return;
    }
    this.#lastWaiting = edit;
    this.#waiting.add(edit);
    afterTransaction(transaction, (committed) => {
      this.#lastWaiting = undefined;
      if (this.#waiting.delete(edit) && committed) this.#commit(edit, transaction.group.label);
    });
  }

  /** Makes the next edit a step of its own. */
  close(): void {
    this.#open = undefined;
    this.#lastWaiting = undefined;
  }

  clear(): void {
    this.close();
    this.#waiting.clear();
    this.#stacks.clear();
  }

  /** Removes slices of a store from the history, with the writes to them. By default all of its slices. */
  forget(store: object, keys?: readonly PropertyKey[]): void {
    const isGone = (key: PropertyKey): boolean => keys?.includes(key) ?? true;
    const writesToGone = ({ collection }: UndoableWrite): boolean =>
      collectionSlices(collection).some(isGone);

    this.close();
    for (const edit of this.#waiting) {
      if (edit.store !== store) continue;
      edit.keys = edit.keys.filter((key) => !isGone(key));
      if (edit.write && writesToGone(edit.write)) this.#waiting.delete(edit);
    }
    this.#stacks.dropSlices(store, keys);
    this.#stacks.dropWrites((write) => write.store === store && writesToGone(write.undoable));
  }

  #commit(edit: Edit, label: string | undefined): void {
    const { store, previous, state, write } = edit;
    if (write) {
      const step = this.#stepFor(edit, collectionSlices(write.collection), label);
      return this.#stacks.addWrite(step, store, write);
    }
    const deltas = diffSlices(previous, state, edit.keys, this.#memo);
    if (!deltas.length) return;

    const step = this.#stepFor(edit, edit.keys, label);
    const earlier = edit.transaction ? undefined : step.changes[0];
    if (!earlier) {
      step.changes.push({ store, deltas });
      return;
    }

    // However long the typing or dragging goes on, its step holds one change.
    const total = diffSlices(revertSlices(previous, earlier.deltas), state, edit.keys);
    if (total.length) step.changes = [{ store, deltas: total }];
    else this.#stacks.pop();
  }

  #stepFor(
    { store, transaction, write }: Edit,
    keys: readonly PropertyKey[],
    label: string | undefined,
  ): Step {
    const group = transaction?.group;
    if (!group && !this.#groupWithin) return this.#stacks.push(label, { mayFail: !!write });

    const open = this.#open;
    const at = Date.now();
    const continuesStep =
      open &&
      open.step === this.#stacks.past.at(-1) &&
      open.group === group &&
      (group ||
        (open.store === store &&
          Math.abs(at - open.at) <= this.#groupWithin &&
          open.keys.length === keys.length &&
          open.keys.every((key) => keys.includes(key))));
    const step = continuesStep ? open.step : this.#stacks.push(label, { mayFail: !!write });
    this.#open = { step, group, store, keys, at };
    return step;
  }
}
