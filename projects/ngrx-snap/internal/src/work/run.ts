import { SnapError } from '../errors/snap-error';

/** How an asynchronous call ended. */
export type Outcome<T, E = unknown> =
  /** `queued` says that an outbox has the write, and the server does not have it yet. */
  | { readonly status: 'success'; readonly value: T; readonly queued?: true }
  | { readonly status: 'error'; readonly error: E }
  /** Superseded, cancelled, or its store was destroyed. */
  | { readonly status: 'aborted' }
  /** Never ran: a condition said no, or the process was busy. */
  | { readonly status: 'skipped' };

/**
 * A call in flight: a promise of its outcome that never rejects, so a call from a template needs no `catch`.
 *
 * @example
 * const outcome = await store.save(book);
 * const saved = await store.save(book).unwrap();
 */
export interface Run<T, E = unknown> extends Promise<Outcome<T, E>> {
  /** Ends the call as `aborted`, unless it has ended already. */
  abort(): void;
  /** The value. Rejects with the error, or with a `SnapError` of code `aborted` or `skipped`. */
  unwrap(): Promise<T>;
}

/** The maker's side of a `Run`. A subclass, because `await` does not call `then` on a plain promise. */
export class OpenRun<T, E = unknown> extends Promise<Outcome<T, E>> implements Run<T, E> {
  /** Resolves the run; later calls do nothing. */
  readonly settle: (outcome: Outcome<T, E>) => void;
  private awaited = false;

  constructor(
    private readonly subject: string,
    readonly abort: () => void,
  ) {
    let settle!: (outcome: Outcome<T, E>) => void;
    super((resolve) => (settle = resolve));
    this.settle = settle;
  }

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  override then<A = Outcome<T, E>, B = never>(
    onOutcome?: ((outcome: Outcome<T, E>) => A | PromiseLike<A>) | null,
    onRejected?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.awaited ||= !!onOutcome;
    return super.then(onOutcome, onRejected);
  }

  unwrap(): Promise<T> {
    return this.then((outcome) => {
      if (outcome.status === 'success') return outcome.value;
      throw outcome.status === 'error'
        ? outcome.error
        : new SnapError(outcome.status, `"${this.subject}" was ${outcome.status}.`);
    });
  }

  /** Those who await it are no longer there to show a failure. */
  markIgnored(): void {
    this.awaited = false;
  }

  /** Tells, soon after the run has settled, whether nobody has asked for its outcome. */
  whenIgnored(): Promise<boolean> {
    // `await` takes a microtask to reach `then`, and each async function that returns the run takes one more.
    return super
      .then()
      .then()
      .then()
      .then(() => !this.awaited);
  }
}

export const SKIPPED = { status: 'skipped' } as const;
export const ABORTED = { status: 'aborted' } as const;
