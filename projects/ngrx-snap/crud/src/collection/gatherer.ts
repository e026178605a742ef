import type { Cause } from 'ngrx-snap/internal';

/** How many microtasks a source that answers at once is given for the next answer of a call. */
const GATHER_TURNS = 8;
/** From this many rows on, a patch for each answer of a call would keep the page busy, so they are gathered by time. */
const MANY_ROWS = 2000;
const GATHER_TIME = 50;

/** Keeps a publication back, so that answers which arrive together make one patch. */
export class Gatherer {
  /** That of the newest answer which is kept back. */
  cause?: Cause;
  #timer?: ReturnType<typeof setTimeout>;
  readonly #publish: (cause: Cause) => void;

  /** Whoever publishes calls `cancel`, since every publication includes what was kept back. */
  constructor(publish: (cause: Cause) => void) {
    this.#publish = publish;
  }

  /** With `more`, the call has requests to come. `rows` is the size of the collection. */
  add(cause: Cause, more: boolean, rows: number): void {
    this.cause = cause;
    if (more && rows >= MANY_ROWS) this.#timer ??= setTimeout(() => this.flush(), GATHER_TIME);
    else this.#wait(cause, more ? GATHER_TURNS : 1);
  }

  flush(): void {
    if (this.cause) this.#publish(this.cause);
  }

  cancel(): void {
    clearTimeout(this.#timer);
    this.#timer = this.cause = undefined;
  }

  #wait(cause: Cause, turns: number): void {
    if (this.cause !== cause) return;
    if (turns) void Promise.resolve().then(() => this.#wait(cause, turns - 1));
    else this.flush();
  }
}
