// An exchange is a generator that talks to a source: it yields each request, and gets its answer or its error.
// So several requests read as straight code, and each still has its own timeout, retries and check of the user.

import type { Sessions } from '../session/sessions';
import { isThenable } from '../values/thenable';
import { type AsyncSource, Execution, type Policy, type RunContext } from './execution';
import { ABORTED, type Outcome } from './run';

interface Step {
  /** A request goes to the server. Anything else is only waited for. */
  readonly isRequest: boolean;
  readonly run: (context: RunContext) => AsyncSource<unknown>;
}

export type Exchange<T> = Generator<Step, T, unknown>;

/** Ends an exchange whose work is to wait for its turn again. */
export const LATER = /* @__PURE__ */ Symbol();

export function* request(run: Step['run']): Exchange<unknown> {
  return yield { isRequest: true, run };
}

/** Like `await`, but goes on at once with what is no promise. */
export function* wait<T>(value: T | PromiseLike<T>): Exchange<T> {
  return (isThenable(value) ? yield { isRequest: false, run: () => value } : value) as T;
}

export interface FlightOptions {
  readonly name: string;
  readonly policy: Policy;
  readonly sessions: Sessions | null;
}

/** Runs an exchange to its end. */
export class Flight<T> {
  #execution?: Execution<unknown>;
  #state: 'open' | 'noMoreRequests' | 'aborted' = 'open';
  readonly #exchange: Exchange<T>;
  readonly #options: FlightOptions;
  readonly #onEnd: (outcome: Outcome<T>) => void;

  constructor(exchange: Exchange<T>, options: FlightOptions, onEnd: (outcome: Outcome<T>) => void) {
    this.#exchange = exchange;
    this.#options = options;
    this.#onEnd = onEnd;
  }

  get isStopped(): boolean {
    return this.#state !== 'open';
  }

  start(): void {
    this.#resume({ status: 'success', value: undefined });
  }

  /** Lets the request that is on its way be the last. Returns whether there is one. */
  sendNoMore(): boolean {
    this.#state = 'noMoreRequests';
    if (!this.#execution) return false;
    this.#execution.noMoreRetries = true;
    return this.#execution.sending;
  }

  /** `onEnd` is not called. */
  abort(): void {
    this.#state = 'aborted';
    // Without an execution the generator is running, and `resume` closes it.
    if (!this.#execution) return;
    this.#execution.abort();
    this.#close();
  }

  readonly #resume = (outcome: Outcome<unknown>): void => {
    this.#execution = undefined;
    if (outcome.status !== 'success' && outcome.status !== 'error') return this.#end(outcome);
    let next: IteratorResult<Step, T>;
    try {
      if (outcome.status === 'success') next = this.#exchange.next(outcome.value);
      else next = this.#exchange.throw(outcome.error);
    } catch (error) {
      return this.#end({ status: 'error', error });
    }
    if (next.done) return this.#end({ status: 'success', value: next.value });

    const { isRequest, run } = next.value;
    if (this.#state === 'aborted' || (isRequest && this.isStopped)) return this.#end(ABORTED);
    const { name, sessions, policy } = this.#options;
    this.#execution = new Execution(
      { name, sessions, run, onOutcome: this.#resume },
      isRequest ? policy : {},
    );
    this.#execution.start();
  };

  #end(outcome: Outcome<T>): void {
    this.#close();
    if (this.#state !== 'aborted') this.#onEnd(outcome);
  }

  /** Runs the exchange's `finally` blocks. */
  #close(): void {
    this.#exchange.return(undefined as T);
  }
}
