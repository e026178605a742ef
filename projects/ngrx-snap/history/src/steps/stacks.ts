// The undo and redo stacks. `Recorder` pushes steps, and `undo()` and `redo()` move them. A step moves at once; a
// write that the server refuses moves back.
import type { UndoableWrite } from 'ngrx-snap/internal';
import { type Coverage, type Direction, isEmpty, planReversal, type Step, type Write } from './steps';

const OPPOSITE = { undo: 'redo', redo: 'undo' } as const;

export class Stacks {
  /** The next step to undo is last. */
  past: Step[] = [];
  /** The next step to redo is last. */
  future: Step[] = [];
  /** The redo stack that a write ended, kept until the server answers. `serial` is that of the write's step. */
  #suspendedRedo?: { readonly serial: number; steps: Step[] };
  /** The newest of the steps that the limit has pushed out. One comes back for each step that comes to nothing. */
  #pushedOut: Step[] = [];
  /** How many writes have yet to get their first answer. */
  #unanswered = 0;
  #serial = 0;
  /** Writes that failed or were cleared away, whose late answers must not bring a step back. */
  readonly #dropped = new WeakSet<Write>();
  readonly #inFlight = new Set<Write>();
  readonly #maxSize: number;
  readonly #covered: Coverage;
  readonly #onChange: () => void;

  constructor(maxSize: number, covered: Coverage, onChange: () => void) {
    this.#maxSize = maxSize;
    this.#covered = covered;
    this.#onChange = onChange;
  }

  /** Starts a step, which the caller fills. It clears the redo stack; with `mayFail`, only until its write fails. */
  push(label: string | undefined, { mayFail }: { mayFail: boolean }): Step {
    this.#serial++;
    const step = { serial: this.#serial, label, changes: [], writes: [] };
    if (this.future.length) this.#suspendedRedo = { serial: step.serial, steps: this.future.splice(0) };
    if (!mayFail) this.#suspendedRedo = undefined;
    this.past.push(step);
    this.#trim();
    return step;
  }

  /** Forgets the last step, whose changes have cancelled out. */
  pop(): void {
    this.past.pop();
    this.#refill();
  }

  addWrite(step: Step, store: object, undoable: UndoableWrite): void {
    const position = (step.writes.at(-1)?.position ?? 0) + 1;
    const write: Write = {
      store,
      undoable,
      position,
      shownAfter: 'redo',
      confirmedAfter: 'redo',
      moves: 0,
      confirmedMove: 0,
      pending: 0,
    };
    step.writes.push(write);
    this.#unanswered++;
    void undoable.done.then((accepted) => {
      this.#unanswered--;
      if (!accepted) this.#dropFailed(write);
      else if (this.#suspendedRedo && this.#suspendedRedo.serial <= step.serial)
        this.#suspendedRedo = undefined;
      this.#trim();
    });
  }

  /** Notes a change to these slices that is no step. */
  noteOthersChange(store: object, keys: readonly PropertyKey[]): void {
    const slices = this.#covered.get(store);
    for (const key of keys) if (slices?.has(key)) slices.set(key, this.#serial);
  }

  /** Undoes or redoes the next step. */
  move(direction: Direction): void {
    const step = this.#source(direction).pop();
    if (!step) return;

    const { opposite, apply } = planReversal(step, this.#covered);
    const writes = [...step.writes];
    const target = this.#source(OPPOSITE[direction]);
    const otherHalf = target.at(-1)?.serial === step.serial ? target.pop() : undefined;
    target.push(rejoin({ ...step, changes: opposite }, otherHalf));
    this.#trim();

    const serial = this.#serial;
    for (const write of writes) {
      write.shownAfter = direction;
      write.pending++;
      this.#inFlight.add(write);
    }
    apply(describe(step, direction));
    if (!writes.length) return;

    const answers = (direction === 'undo' ? [...writes].reverse() : writes).map((write) =>
      this.#send(write, direction),
    );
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
    this.#pushedOut = [];
    this.past = [];
    this.future = [];
    this.#suspendedRedo = undefined;
    this.dropWrites(() => true);
  }

  /** The stack that a move in this direction takes its step from. */
  #source(direction: Direction): Step[] {
    return direction === 'undo' ? this.past : this.future;
  }

  get #size(): number {
    return this.past.length + this.future.length;
  }

  /** Gives back what the write's step has displaced. */
  #dropFailed(write: Write): void {
    const size = this.#size;
    this.dropWrites((other) => other === write);
    const stepIsGone = this.#size < size;
    this.#resumeRedo();
    if (stepIsGone) this.#refill();
  }

  /** Restores the redo stack once every step that cleared it has failed. */
  #resumeRedo(): void {
    const suspended = this.#suspendedRedo;
    if (!suspended || [...this.past, ...this.future].some(({ serial }) => serial >= suspended.serial)) return;
    this.future = [...suspended.steps, ...this.future];
    this.#suspendedRedo = undefined;
  }

  #refill(): void {
    if (this.#size < this.#maxSize) this.past.unshift(...this.#pushedOut.splice(-1));
    this.#onChange();
  }

  async #send(write: Write, direction: Direction): Promise<void> {
    write.moves++;
    const move = write.moves;
    const isAccepted = await write.undoable[direction]();
    // Moves that an outbox ends together may answer in any order.
    if (!isAccepted || move < write.confirmedMove) return;
    write.confirmedMove = move;
    write.confirmedAfter = direction;
  }

  /** Looks at the answers to a step's move. `newestSerial` is that of the newest step when it was moved. */
  #settle(step: Step, writes: Write[], newestSerial: number): void {
    for (const write of writes) write.pending--;
    const settled = writes.filter((write) => write.pending === 0);
    for (const write of settled) this.#inFlight.delete(write);

    for (const direction of ['undo', 'redo'] as const) {
      const refused = settled.filter(
        (write) =>
          write.shownAfter === direction && write.confirmedAfter !== direction && !this.#dropped.has(write),
      );
      if (refused.length) this.#takeBackMove({ ...step, writes: refused }, direction, newestSerial);
    }
  }

  /** Moves the writes whose undo or redo the server refused back to the stack they came from. */
  #takeBackMove({ serial, label, writes: refused }: Step, direction: Direction, newestSerial: number): void {
    const back = OPPOSITE[direction];
    for (const write of refused) write.shownAfter = back;
    // The suspended steps may count on the move that was refused.
    this.#suspendedRedo = undefined;

    const from = this.#source(back);
    const step = from.find((other) => other.serial === serial);
    if (step) step.writes = step.writes.filter((write) => !refused.includes(write));
    // The slices follow their writes, unless another step has moved since and they would land out of order.
    const whole = step && step === from.at(-1) && !step.writes.length;
    const { opposite, apply } = planReversal({ serial, changes: whole ? step.changes : [] }, this.#covered);
    if (step && (whole || isEmpty(step))) from.splice(from.indexOf(step), 1);

    const returning = { serial, label, changes: opposite, writes: refused };
    // A new step since then has ended all redoing.
    if (direction === 'undo' || newestSerial === this.#serial) this.#putBack(returning, direction);
    this.#trim();
    apply(describe(returning, back));
  }

  #putBack(step: Step, direction: Direction): void {
    const stack = this.#source(direction);
    const found = stack.findIndex(({ serial }) =>
      direction === 'undo' ? serial >= step.serial : serial <= step.serial,
    );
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
    this.#pushedOut = this.#pushedOut.filter(survives);
    this.past = this.past.filter(survives);
    this.future = this.future.filter(survives);
    if (this.#suspendedRedo) this.#suspendedRedo.steps = this.#suspendedRedo.steps.filter(survives);
    this.#onChange();
  }

  #trim(): void {
    this.#pushedOut.push(...this.past.splice(0, this.past.length - this.#maxSize));
    // Each unanswered write may still fail, and the newest step may still cancel out.
    this.#pushedOut.splice(0, this.#pushedOut.length - this.#unanswered - 1);
    this.#onChange();
  }
}

/** Joins the halves of a step that a refused write had split. */
function rejoin(step: Step, otherHalf: Step | undefined): Step {
  if (!otherHalf) return step;
  const writes = [...otherHalf.writes, ...step.writes].sort((a, b) => a.position - b.position);
  return { ...step, changes: [...otherHalf.changes, ...step.changes], writes };
}

function describe({ label }: Step, direction: Direction): string {
  return label ? `${direction} ${label}` : direction;
}
