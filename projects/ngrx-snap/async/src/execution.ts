import { type Outcome, SnapError, ɵisThenable } from 'ngrx-snap';
import { isObservable, type Observable, Subject, takeUntil } from 'rxjs';
import { retryDelay, type RetryOptions } from './retry';
import { startTimer, type Timer } from './start-timer';

/** What `run` may return. */
export type AsyncSource<T> = Observable<T> | PromiseLike<T> | T;

/** The second argument of `run`. */
export interface RunContext {
  /**
   * Fires when the attempt is superseded, aborted or timed out. An observable is unsubscribed from as well.
   * It is a getter, which spreading the context leaves out.
   */
  readonly abortSignal: AbortSignal;
}

/** What all calls of one kind have in common. */
export interface Policy {
  /** A source that ends with no value gives `success` for a write, and `skipped` for a read. */
  readonly write?: boolean;
  readonly retry?: number | RetryOptions;
  readonly timeout?: number;
}

/** A piece of work and who wants to hear of it. The callbacks must not throw. */
export interface Work<T> {
  /** Names the work in error messages. */
  readonly name: string;
  /** Makes one attempt. It may throw. */
  run(context: RunContext): AsyncSource<T>;
  /** Called once, unless the execution is aborted first. */
  onOutcome(outcome: Outcome<T>): void;
  /**
   * An observable's later values, its late error, and `undefined` when it ends. Without this callback it is
   * unsubscribed from after its first value.
   */
  onLater?(outcome: Outcome<T> | undefined): void;
}

/** An `AbortController` costs more than all the rest of a call, so it is made only when it is needed. */
class LazyContext implements RunContext {
  private made?: AbortController;

  get controller(): AbortController {
    return (this.made ??= new AbortController());
  }

  get abortSignal(): AbortSignal {
    return this.controller.signal;
  }
}

/** Runs one piece of work to its outcome, through timeouts and retries. Nothing is heard of it after `abort`. */
export class Execution<T> {
  /** An attempt is under way, so a write may have reached the server. False before and between attempts. */
  sending = false;
  /** Set it to let the attempt under way be the last. */
  final = false;
  private retries = 0;
  private timer?: Timer;
  private cancelAttempt?: (reason?: unknown) => void;

  constructor(
    private readonly work: Work<T>,
    private readonly policy: Policy,
  ) {}

  /** Calls `run` at once. A synchronous source has its outcome before this returns. */
  start(): void {
    const { work, policy } = this;
    const context = new LazyContext();
    let unsubscribe: Subject<void> | undefined;
    let open = true;
    let answered = false;

    const close = (): void => {
      open = this.sending = false;
      this.cancelAttempt = undefined;
      clearTimeout(this.timer);
      unsubscribe?.next();
    };
    const cancel = (reason?: unknown): void => {
      close();
      context.controller.abort(reason);
    };
    const answer = (outcome: Outcome<T> | undefined, last: boolean): void => {
      if (!open) return;
      const first = !answered;
      answered = true;
      if (last) close();
      else clearTimeout(this.timer);

      if (!first) return work.onLater?.(outcome);
      if (outcome?.status === 'error') return this.fail(outcome.error);
      work.onOutcome(outcome ?? (policy.write ? { status: 'success', value: undefined as T } : SKIPPED));
    };
    const succeed = (value: T, last = true): void => answer({ status: 'success', value }, last);
    const fail = (error: unknown): void => answer({ status: 'error', error }, true);

    this.sending = true;
    this.cancelAttempt = cancel;
    if (policy.timeout) {
      this.timer = startTimer(() => {
        const error = new SnapError('timeout', `"${work.name}" took more than ${policy.timeout} ms.`);
        cancel(error);
        this.fail(error);
      }, policy.timeout);
    }

    let source: AsyncSource<T>;
    try {
      source = work.run(context);
    } catch (error) {
      return fail(error);
    }
    if (ɵisThenable(source)) {
      (source as PromiseLike<T>).then(succeed, fail);
    } else if (!isObservable(source)) {
      succeed(source as T);
    } else if (open) {
      (source as Observable<T>).pipe(takeUntil((unsubscribe = new Subject()))).subscribe({
        next: (value) => succeed(value, !work.onLater),
        error: fail,
        complete: () => answer(undefined, true),
      });
    }
  }

  /** Ends the attempt, the wait for the next one or the open stream. */
  abort(): void {
    this.final = true;
    clearTimeout(this.timer);
    this.cancelAttempt?.();
  }

  private fail(error: unknown): void {
    let delay: number | undefined;
    try {
      if (!this.final) delay = retryDelay(this.policy.retry, ++this.retries, error);
    } catch (thrown) {
      error = thrown;
    }
    if (delay === undefined) this.work.onOutcome({ status: 'error', error });
    else this.timer = startTimer(() => this.start(), delay);
  }
}

export const SKIPPED = { status: 'skipped' } as const;
export const ABORTED = { status: 'aborted' } as const;
