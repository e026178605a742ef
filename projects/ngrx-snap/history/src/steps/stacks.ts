// The undo and redo stacks. `Recorder` pushes steps, and `undo()` and `redo()` move them. A step moves at once; a
// write that the server refuses moves back.
import type { UndoableWrite } from 'ngrx-snap/internal';
import { isEmpty, planReversal, type Step, type Write } from './steps';

export type Direction = 'undo' | 'redo';

export class Stacks {
  /** The next step to undo is last. */
  past: Step[] = [];
  /** The next step to redo is last. */
  future: Step[] = [];
  /** The redo stack that a write ended, kept until the server answers. `serial` is that of the write's step. */
  #suspendedRedo?: { readonly serial: number; steps: Step[] };
  #serial = 0;
  /** Writes that failed or were cleared away, whose late answers must not bring a step back. */
  readonly #dropped = new WeakSet<Write>();
  readonly #inFlight = new Set<Write>();
  readonly #maxSize: number;
  readonly #onChange: () => void;

  constructor(maxSize: number, onChange: () => void) {
    this.#maxSize = maxSize;
    this.#onChange = onChange;
  }

  /** Starts a step, which the caller fills. It ends redoing, for good unless it `mayFail`. */
  push(label: string | undefined, { mayFail }: { mayFail: boolean }): Step {
    const step = { serial: ++this.#serial, label, changes: [], writes: [] };
    if (this.future.length) this.#suspendedRedo = { serial: step.serial, steps: this.future.splice(0) };
    if (!mayFail) this.#suspendedRedo = undefined;
    this.past.push(step);
    if (this.past.length > this.#maxSize) this.past.shift();
    this.#onChange();
    return step;
  }

  /** Forgets the last step, whose changes have cancelled out. */
  pop(): void {
    this.past.pop();
    this.#onChange();
  }

  addWrite(step: Step, store: object, undoable: UndoableWrite): void {
    const position = (step.writes.at(-1)?.position ?? 0) + 1;
    const write = { store, undoable, position, undone: false, confirmedUndone: false, pending: 0 };
    step.writes.push(write);
    void undoable.done.then((taken) => {
      if (!taken) this.#dropFailed(write);
      else if (this.#suspendedRedo && this.#suspendedRedo.serial <= step.serial)
        this.#suspendedRedo = undefined;
    });
  }

  /** Undoes or redoes the next step. */
  move(direction: Direction): void {
    const undoing = direction === 'undo';
    const step = this.#source(undoing).pop();
    if (!step) return;

    const { opposite, apply } = planReversal(step.changes);
    const writes = [...step.writes];
    const target = this.#source(!undoing);
    const otherHalf = target.at(-1)?.serial === step.serial ? target.pop() : undefined;
    target.push(rejoin({ ...step, changes: opposite }, otherHalf));
    this.#trim();

    const serial = this.#serial;
    for (const write of writes) {
      write.undone = undoing;
      write.pending++;
      this.#inFlight.add(write);
    }
    apply(describe(step, undoing));
    if (!writes.length) return;

    const answers = (undoing ? [...writes].reverse() : writes).map((write) => this.#send(write, undoing));
    void Promise.all(answers).then(() => this.#settle(step, writes, serial));
  }

  /** Removes slices of a store from all steps, or all of its slices. */
  dropSlices(store: object, keys?: readonly PropertyKey[]): void {
    this.#prune((step) => {
      step.changes = step.changes.flatMap((change) => {
        if (change.store !== store) return change;
        const deltas = change.deltas.filter(({ key }) => keys && !keys.includes(key));
        return deltas.length ? { store, deltas } : [];
      });
    });
  }

  dropWrites(matches: (write: Write) => boolean): void {
    for (const write of this.#inFlight) if (matches(write)) this.#dropped.add(write);
    this.#prune((step) => {
      step.writes = step.writes.filter((write) => !matches(write));
    });
  }

  clear(): void {
    this.past = [];
    this.future = [];
    this.#suspendedRedo = undefined;
    this.dropWrites(() => true);
  }

  #source(undoing: boolean): Step[] {
    return undoing ? this.past : this.future;
  }

  /** Once no step is left of those that ended redoing, it goes on as if they had never been made. */
  #dropFailed(write: Write): void {
    this.dropWrites((other) => other === write);
    const suspended = this.#suspendedRedo;
    if (!suspended || [...this.past, ...this.future].some(({ serial }) => serial >= suspended.serial)) return;
    this.future = [...suspended.steps, ...this.future];
    this.#suspendedRedo = undefined;
    this.#onChange();
  }

  async #send(write: Write, undoing: boolean): Promise<void> {
    if (await (undoing ? write.undoable.undo() : write.undoable.redo())) write.confirmedUndone = undoing;
  }

  /** Moves the writes that the server refused back to the stack they came from. */
  #settle({ serial, label }: Step, writes: Write[], newestSerial: number): void {
    for (const write of writes) write.pending--;
    const settled = writes.filter((write) => write.pending === 0);
    for (const write of settled) this.#inFlight.delete(write);

    for (const undone of [true, false]) {
      const refused = settled.filter(
        (write) => write.undone === undone && write.confirmedUndone !== undone && !this.#dropped.has(write),
      );
      if (!refused.length) continue;
      for (const write of refused) write.undone = !undone;
      // The suspended steps may count on the move that was refused.
      this.#suspendedRedo = undefined;

      const from = this.#source(!undone);
      const step = from.find((other) => other.serial === serial);
      if (step) step.writes = step.writes.filter((write) => !refused.includes(write));
      // The slices follow their writes, unless another step has moved since and they would land out of order.
      const whole = step && step === from.at(-1) && !step.writes.length;
      const { opposite, apply } = planReversal(whole ? step.changes : []);
      if (step && (whole || isEmpty(step))) from.splice(from.indexOf(step), 1);

      const returning = { serial, label, changes: opposite, writes: refused };
      // A new step has ended all redoing.
      if (undone || newestSerial === this.#serial) this.#putBack(returning, undone);
      this.#trim();
      apply(describe(returning, !undone));
    }
  }

  #putBack(step: Step, toPast: boolean): void {
    const stack = this.#source(toPast);
    const found = stack.findIndex(({ serial }) => (toPast ? serial >= step.serial : serial <= step.serial));
    const index = found < 0 ? stack.length : found;
    const otherHalf = stack[index]?.serial === step.serial ? stack[index] : undefined;
    stack.splice(index, otherHalf ? 1 : 0, rejoin(step, otherHalf));
  }

  /** Edits every step, and removes those that the edit empties. */
  #prune(edit: (step: Step) => void): void {
    const survives = (step: Step): boolean => {
      const wasEmpty = isEmpty(step);
      edit(step);
      return wasEmpty || !isEmpty(step);
    };
    this.past = this.past.filter(survives);
    this.future = this.future.filter(survives);
    if (this.#suspendedRedo) this.#suspendedRedo.steps = this.#suspendedRedo.steps.filter(survives);
    this.#onChange();
  }

  #trim(): void {
    this.past.splice(0, this.past.length - this.#maxSize);
    this.#onChange();
  }
}

/** Joins the halves of a step that a refused write had split. */
function rejoin(step: Step, otherHalf: Step | undefined): Step {
  if (!otherHalf) return step;
  const writes = [...otherHalf.writes, ...step.writes].sort((a, b) => a.position - b.position);
  return { ...step, changes: [...otherHalf.changes, ...step.changes], writes };
}

function describe({ label }: Step, undoing: boolean): string {
  return (undoing ? 'undo' : 'redo') + (label ? ` ${label}` : '');
}
