// Runs one piece of work to its outcome, through timeouts and retries. Async processes and CRUD make every request
// through it.
import { isObservable, type Observable, Subject, takeUntil } from 'rxjs';
import { SnapError } from '../errors/snap-error';
import { isInterimEvent } from '../http/is-interim-event';
import type { Sessions } from '../session/sessions';
import { isThenable } from '../values/thenable';
import { retryDelay, type RetryOptions } from './retry';
import { type Outcome, SKIPPED } from './run';
import { startTimer, type Timer } from './start-timer';

/** What `run` may return. */
export type AsyncSource<T> = Observable<T> | PromiseLike<T> | T;

/** The second argument of `run`. */
export interface RunContext {
  /** Fires when the attempt is superseded, aborted or timed out. An observable is unsubscribed from as well. */
  readonly abortSignal: AbortSignal;
  /** For a mutation that an outbox covers: unique to the call, and the same for all its attempts. */
  readonly idempotencyKey?: string;
}

/** What all calls of one kind have in common. */
export interface Policy {
  /** A source that ends with no value gives `success` for a write, and `skipped` for a read. */
  readonly write?: boolean;
  readonly retry?: number | RetryOptions;
  readonly timeout?: number;
  readonly onServer?: boolean;
}

/** A piece of work and who wants to hear of it. The callbacks must not throw. */
export interface Work<T> {
  /** Names the work in error messages. */
  readonly name: string;
  /** A change of user is acted on before each attempt and before each answer, and may abort the work. */
  readonly sessions: Sessions | null;
  /** Makes one attempt. It may throw. */
  run(context: RunContext): AsyncSource<T>;
  /** Called once, unless the execution is aborted first. */
  onOutcome(outcome: Outcome<T>): void;
  /**
   * An observable's later values, its late error, and `undefined` when it ends. Without this callback it is
   * unsubscribed from after its first value.
   */
  onLater?(outcome: Outcome<T> | undefined): void;
  /** An event of `HttpClient` that comes ahead of the response. It is no outcome. */
  onInterim?(event: T): void;
}

/** An `AbortController` costs more than all the rest of a call, so it is made only when it is needed. */
class LazyContext implements RunContext {
  declare readonly abortSignal: AbortSignal;
  #controller?: AbortController;

  constructor() {
    Object.defineProperty(this, 'abortSignal', ABORT_SIGNAL);
  }

  static controllerOf(context: LazyContext): AbortController {
    context.#controller ??= new AbortController();
    return context.#controller;
  }
}

/** An own property, so that `{ ...context }` has it. */
const ABORT_SIGNAL: PropertyDescriptor = {
  enumerable: true,
  get(this: LazyContext) {
    return LazyContext.controllerOf(this).signal;
  },
};

/** After `abort`, the work gets no more callbacks. */
export class Execution<T> {
  /** Set it to let the attempt under way be the last. */
  noMoreRetries = false;
  readonly #work: Work<T>;
  readonly #policy: Policy;
  #retries = 0;
  #answered = false;
  #timer?: Timer;
  /** The context of the attempt under way. What any other attempt gives comes too late. */
  #attempt?: LazyContext;
  #unsubscribe?: Subject<void>;
  /** What the attempt ends with if its observable completes now: an event that no response has followed. */
  #lastEvent?: Outcome<T>;

  constructor(work: Work<T>, policy: Policy) {
    this.#work = work;
    this.#policy = policy;
  }

  /** An attempt is under way, so a write may have reached the server. False before and between attempts. */
  get sending(): boolean {
    return !!this.#attempt;
  }

  /** Calls `run` at once. A synchronous source has its outcome before this returns. */
  start(): void {
    this.#work.sessions?.catchUp();
    if (this.noMoreRetries) return;

    const attempt = new LazyContext();
    this.#attempt = attempt;
    const succeed = (value: T): void => this.#endAttempt(attempt, { status: 'success', value });
    const fail = (error: unknown): void => this.#endAttempt(attempt, { status: 'error', error });
    this.#lastEvent = undefined;
    this.#startTimeout();

    let source: AsyncSource<T>;
    try {
      source = this.#work.run(attempt);
    } catch (error) {
      return fail(error);
    }
    if (isThenable(source)) {
      (source as PromiseLike<T>).then(succeed, fail);
    } else if (!isObservable(source)) {
      succeed(source as T);
    } else if (this.sending) {
      this.#unsubscribe = new Subject();
      (source as Observable<T>).pipe(takeUntil(this.#unsubscribe)).subscribe({
        next: (value) => this.#take(attempt, value),
        error: fail,
        complete: () => this.#endAttempt(attempt, this.#lastEvent),
      });
    }
  }

  /** Ends the attempt, the wait for the next one or the open stream. */
  abort(): void {
    this.noMoreRetries = true;
    this.#cancel();
  }

  /** `outcome` is `undefined` for an observable that has completed. */
  #endAttempt(attempt: LazyContext, outcome: Outcome<T> | undefined): void {
    if (!this.#isStillWanted(attempt)) return;
    this.#close();
    this.#deliver(outcome);
  }

  /** Takes a value of an observable. */
  #take(attempt: LazyContext, value: T): void {
    if (!this.#isStillWanted(attempt)) return;
    clearTimeout(this.#timer);
    const outcome = { status: 'success', value } as const;
    this.#lastEvent = !this.#answered && isInterimEvent(value) ? outcome : undefined;
    if (!this.#lastEvent) {
      if (!this.#work.onLater) this.#close();
      return this.#deliver(outcome);
    }
    // A transfer that makes progress may take as long as it needs.
    this.#startTimeout();
    this.#work.onInterim?.(value);
  }

  #startTimeout(): void {
    const { timeout } = this.#policy;
    if (timeout) this.#timer = startTimer(() => this.#timeOut(), timeout);
  }

  #isStillWanted(attempt: LazyContext): boolean {
    if (attempt === this.#attempt) this.#work.sessions?.catchUp();
    return attempt === this.#attempt;
  }

  #deliver(outcome: Outcome<T> | undefined): void {
    if (this.#answered) return this.#work.onLater?.(outcome);
    if (outcome?.status === 'error') return this.#fail(outcome.error);
    this.#answered = true;
    this.#work.onOutcome(
      outcome ?? (this.#policy.write ? { status: 'success', value: undefined as T } : SKIPPED),
    );
  }

  #timeOut(): void {
    const error = new SnapError('timeout', `"${this.#work.name}" took more than ${this.#policy.timeout} ms.`);
    this.#cancel(error);
    this.#fail(error);
  }

  #fail(error: unknown): void {
    let delay: number | undefined;
    this.#retries++;
    try {
      if (!this.noMoreRetries) delay = retryDelay(this.#policy, this.#retries, error);
    } catch (thrown) {
      error = thrown;
    }
    if (delay === undefined || this.noMoreRetries) this.#work.onOutcome({ status: 'error', error });
    else this.#timer = startTimer(() => this.start(), delay);
  }

  #cancel(reason?: unknown): void {
    const attempt = this.#attempt;
    this.#close();
    if (attempt) LazyContext.controllerOf(attempt).abort(reason);
  }

  #close(): void {
    this.#attempt = undefined;
    clearTimeout(this.#timer);
    this.#unsubscribe?.next();
  }
}
