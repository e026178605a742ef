import type { Outcome } from 'ngrx-snap';
import {
  ABORTED,
  type AsyncSource,
  Execution,
  type Policy,
  type RunContext,
  type Sessions,
} from 'ngrx-snap/internal';

/** What a browser sends to one host at a time over HTTP/1.1. More would only hold up the app's other requests. */
const MAX_REQUESTS = 6;

/** The work of one call. Its parts are its rows. */
export interface Job<Part> {
  readonly parts: readonly Part[];
  /** All parts go in one request. */
  readonly bulk?: boolean;
  /** Whether it is the part's turn. Tell the batch with `wake` when that changes. Default: `true`. */
  isReady?(part: Part): boolean;
  request(parts: Part[], context: RunContext): AsyncSource<unknown>;
  /** Whether this answer calls for another request in its place. It must not throw. */
  again?(answer: unknown): boolean;
  /** Splits and checks an answer. It may throw, which fails all of these parts. */
  parse(answer: unknown, parts: Part[]): unknown[] | PromiseLike<unknown[]>;
  /** Takes one part's answer, and gives its value. It may throw, which fails that part. */
  accept(part: Part, answer: unknown): unknown;
  /** Hears how a part has ended. What it returns runs once that has been reported. */
  close?(part: Part, outcome: Outcome<unknown>): (() => void) | void;
}

/** Is called before and after answers are taken. */
interface Listener {
  readonly sessions: Sessions | null;
  before(): void;
  after(outcome: Outcome<unknown>): void;
}

/** Sends the parts of one call, each in its turn, and collects their outcomes. */
export class Batch<Part> {
  readonly outcomes = new Map<Part, Outcome<unknown>>();
  /** Those that have not been sent. */
  readonly #waiting: Set<Part>;
  readonly #ready = new Set<Part>();
  /** One iterator for good, because a new one would have to step over all that were taken out. */
  readonly #next = this.#ready.values();
  readonly #flights = new Map<Part[], Execution<unknown>>();
  readonly #name: string;
  readonly #job: Job<Part>;
  readonly #policy: Policy;
  readonly #listener: Listener;
  #held = true;

  constructor(name: string, job: Job<Part>, policy: Policy, listener: Listener) {
    this.#name = name;
    this.#job = job;
    this.#policy = policy;
    this.#listener = listener;
    this.#waiting = new Set(job.parts);
  }

  /** Parts are waiting only for a free request, so more answers will follow closely. */
  get busy(): boolean {
    return this.#ready.size > 0;
  }

  start(): void {
    this.#held = false;
    this.wake();
  }

  /** Looks again whether it is these parts' turn. */
  wake(parts: Iterable<Part> = this.#waiting): void {
    for (const part of parts) {
      if (this.#waiting.has(part) && (this.#job.isReady?.(part) ?? true)) this.#ready.add(part);
    }
    if (this.#held) return;

    // Held meanwhile, so that synchronous answers do not deepen the stack.
    this.#held = true;
    if (!this.#job.bulk) {
      while (this.busy && this.#flights.size < MAX_REQUESTS) this.#send([this.#next.next().value as Part]);
    } else if (this.busy && this.#ready.size === this.#waiting.size) {
      this.#send([...this.#waiting]);
    }
    this.#held = false;
  }

  /** Aborts all parts. With `spareSent`, a request that is on its way goes on, but is not retried. */
  abort(spareSent = false): void {
    let parts = [...this.#waiting];
    for (const [sent, execution] of this.#flights) {
      execution.noMoreRetries = true;
      if (spareSent && execution.sending) continue;
      this.#flights.delete(sent);
      execution.abort();
      parts = parts.concat(sent);
    }
    this.end(parts, ABORTED);
  }

  /** Ends parts that are not on their way. A success holds their answers. */
  end(parts: Part[], outcome: Outcome<unknown>): void {
    if (parts.every((part) => this.outcomes.has(part))) return;
    this.#listener.before();

    let worst = outcome;
    const afterwards = parts.map((part, index) => {
      if (this.outcomes.has(part)) return undefined;
      let result = outcome;
      try {
        if (outcome.status === 'success') {
          result = { status: 'success', value: this.#job.accept(part, (outcome.value as unknown[])[index]) };
        }
      } catch (error) {
        worst = result = { status: 'error', error };
      }
      this.#take(part);
      this.outcomes.set(part, result);
      return this.#job.close?.(part, result);
    });
    this.#listener.after(worst);
    for (const next of afterwards) next?.();
    this.wake([]);
  }

  #send(parts: Part[]): void {
    const job = this.#job;
    const land = (outcome: Outcome<unknown>): void => {
      this.#flights.delete(parts);
      this.end(parts, outcome);
    };
    const onOutcome = (outcome: Outcome<unknown>): void => {
      if (outcome.status !== 'success') return land(outcome);
      if (job.again?.(outcome.value)) return this.#send(parts);

      // Parsed after the execution, so that an answer which is refused never repeats the request.
      let value: ReturnType<typeof job.parse>;
      try {
        value = job.parse(outcome.value, parts);
      } catch (error) {
        return land({ status: 'error', error });
      }
      if (Array.isArray(value)) land({ status: 'success', value });
      else this.#execute(parts, () => value, {}, land);
    };

    for (const part of parts) this.#take(part);
    this.#execute(parts, (context) => job.request(parts, context), this.#policy, onOutcome);
  }

  #execute(
    parts: Part[],
    run: (context: RunContext) => unknown,
    policy: Policy,
    onOutcome: (outcome: Outcome<unknown>) => void,
  ): void {
    const execution = new Execution(
      { name: this.#name, sessions: this.#listener.sessions, run, onOutcome },
      policy,
    );
    this.#flights.set(parts, execution);
    execution.start();
  }

  #take(part: Part): void {
    this.#waiting.delete(part);
    this.#ready.delete(part);
  }
}
