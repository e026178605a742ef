// Sends the parts of one call, each in its turn, and collects their outcomes. `Calls` makes one for each call.

import type { Outcome } from 'ngrx-snap';
import { ABORTED, type Exchange, Flight, type FlightOptions, LATER } from 'ngrx-snap/internal';

/** What a browser sends to one host at a time over HTTP/1.1. More would only hold up the app's other requests. */
const MAX_REQUESTS = 6;

/** The work of one call. Its parts are its rows. */
export interface Job<Part> {
  readonly parts: readonly Part[];
  /** All parts go in one request. */
  readonly bulk?: boolean;
  /** Whether it is the part's turn. Tell the batch with `wake` when that changes. Default: `true`. */
  isReady?(part: Part): boolean;
  /** Gives an answer for each part. If it throws, they all fail. */
  exchange(parts: Part[]): Exchange<unknown[] | typeof LATER>;
  /** Takes one part's answer, and gives its value. It may throw, which fails that part. */
  accept(part: Part, answer: unknown): unknown;
  /** Hears how a part has ended. What it returns runs once that has been reported. */
  close?(part: Part, outcome: Outcome<unknown>): (() => void) | void;
}

interface BatchHost extends FlightOptions {
  beforeAnswers(): void;
  /** `outcome` is an error if any of the parts that have just ended has failed. */
  afterAnswers(outcome: Outcome<unknown>): void;
}

export class Batch<Part> {
  readonly outcomes = new Map<Part, Outcome<unknown>>();
  /** Those that are not on their way. */
  readonly #waiting: Set<Part>;
  readonly #ready = new Set<Part>();
  /** One iterator for good, because a new one would have to step over all that were taken out. */
  readonly #next = this.#ready.values();
  readonly #flights = new Map<Part[], Flight<unknown>>();
  readonly #job: Job<Part>;
  readonly #host: BatchHost;
  #held = true;

  constructor(job: Job<Part>, host: BatchHost) {
    this.#job = job;
    this.#host = host;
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
    while (this.#job.bulk && this.busy && this.#ready.size === this.#waiting.size)
      this.#send([...this.#waiting]);
    while (!this.#job.bulk && this.busy && this.#flights.size < MAX_REQUESTS)
      this.#send([this.#next.next().value as Part]);
    this.#held = false;
  }

  abort(): void {
    this.#abortExcept(() => false);
  }

  /** Like `abort`, except that a request which is on its way goes on. It is not retried. */
  abortUnsent(): void {
    this.#abortExcept((flight) => flight.sendNoMore());
  }

  /** Ends parts that are not on their way. A success holds their answers. */
  end(parts: Part[], outcome: Outcome<unknown>): void {
    if (parts.every((part) => this.outcomes.has(part))) return;
    this.#host.beforeAnswers();

    let worst = outcome;
    const afterwards = parts.map((part, index) => {
      if (this.outcomes.has(part)) return undefined;
      const result =
        outcome.status === 'success' ? this.#accept(part, (outcome.value as unknown[])[index]) : outcome;
      if (result.status === 'error') worst = result;
      this.#take(part);
      this.outcomes.set(part, result);
      return this.#job.close?.(part, result);
    });
    this.#host.afterAnswers(worst);
    for (const next of afterwards) next?.();
    this.wake([]);
  }

  #accept(part: Part, answer: unknown): Outcome<unknown> {
    try {
      return { status: 'success', value: this.#job.accept(part, answer) };
    } catch (error) {
      return { status: 'error', error };
    }
  }

  #abortExcept(goesOn: (flight: Flight<unknown>) => boolean): void {
    let parts = [...this.#waiting];
    for (const [sent, flight] of this.#flights) {
      if (goesOn(flight)) continue;
      this.#flights.delete(sent);
      flight.abort();
      parts = parts.concat(sent);
    }
    this.end(parts, ABORTED);
  }

  #send(parts: Part[]): void {
    for (const part of parts) this.#take(part);
    const flight = new Flight<unknown>(this.#job.exchange(parts), this.#host, (outcome) => {
      this.#flights.delete(parts);
      if (outcome.status !== 'success' || outcome.value !== LATER) return this.end(parts, outcome);
      if (flight.isStopped) return this.end(parts, ABORTED);
      for (const part of parts) if (!this.outcomes.has(part)) this.#waiting.add(part);
      this.wake(parts);
    });
    this.#flights.set(parts, flight);
    flight.start();
  }

  #take(part: Part): void {
    this.#waiting.delete(part);
    this.#ready.delete(part);
  }
}
