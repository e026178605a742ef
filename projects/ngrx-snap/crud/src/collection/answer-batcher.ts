import type { Cause } from 'ngrx-snap/internal';

/** How many microtasks a source that answers at once is given for the next answer of a call. */
const TURNS_TO_WAIT = 8;
/** From this many rows on, a patch for each answer would keep the page busy, so answers are batched by time. */
const MANY_ROWS = 2000;
const BATCH_TIME = 50;

export interface BatchedAnswer {
  /** Further requests are queued or on their way. */
  readonly more: boolean;
  /** Runs once the answer is shown. */
  readonly then?: () => void;
}

/** Keeps a publication back, so that answers which arrive together make one patch. */
export class AnswerBatcher {
  /** That of the newest answer which is kept back. */
  cause?: Cause;
  #timer?: ReturnType<typeof setTimeout>;
  #callbacks: (() => void)[] = [];
  readonly #publish: (cause: Cause) => void;

  /** Whoever publishes calls `release`, since every publication includes what was kept back. */
  constructor(publish: (cause: Cause) => void) {
    this.#publish = publish;
  }

  /** `rows` is the size of the collection. */
  add(cause: Cause, { more, then }: BatchedAnswer, rows: number): void {
    this.cause = cause;
    if (then) this.#callbacks.push(then);
    if (more && rows >= MANY_ROWS) this.#timer ??= setTimeout(() => this.flush(), BATCH_TIME);
    else this.#wait(cause, more ? TURNS_TO_WAIT : 1);
  }

  flush(): void {
    if (this.cause) this.#publish(this.cause);
  }

  /** Keeps nothing back any more. Gives what is to run once the answers are shown. */
  release(): (() => void)[] {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.cause = undefined;
    return this.#callbacks.splice(0);
  }

  #wait(cause: Cause, turns: number): void {
    if (this.cause !== cause) return;
    if (turns) void Promise.resolve().then(() => this.#wait(cause, turns - 1));
    else this.flush();
  }
}
