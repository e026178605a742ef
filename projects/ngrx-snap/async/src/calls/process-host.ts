import { DestroyRef, type Injector, NgZone, PendingTasks } from '@angular/core';
import {
  type Outcome,
  ɵandThen,
  ɵannounce,
  type ɵCause,
  ɵerrorReporter,
  ɵisThenable,
  ɵvalidate,
  ɵwithCause,
} from 'ngrx-snap';
import { ɵbeginCall } from 'ngrx-snap/call-state';
import { concatMap, isObservable, of, Subject } from 'rxjs';
import { attempt } from './attempt';
import { callTracker, type EndCall } from '../../../internal/src/work/call-tracker';
import type { AsyncSource, RunContext } from '../../../internal/src/work/execution';
import type { Settings } from '../process/settings';
import type { AsyncOptionSet } from '../models';
import { outsideZone } from './outside-zone';

const VERBS = { success: 'succeeded', error: 'failed', aborted: 'aborted', skipped: 'skipped' };

/** Ties the calls of a process to the app: the user's functions, activity, call state and error reporting. */
export class ProcessHost {
  /** Given by the `name` option or by `withAsyncProcess`. */
  givenName?: string;
  /** Goes up when the user changes, as at logout. A call from an earlier session runs no hooks. */
  session = 0;
  readonly succeeded = new Subject<void>();
  readonly report: (error: unknown) => void;
  readonly destroyRef: DestroyRef;
  readonly zone: NgZone;
  /** The option sets that have any hook. */
  readonly #hooked: readonly AsyncOptionSet[];
  readonly #tasks: PendingTasks;
  readonly #track: ReturnType<typeof callTracker>;

  constructor(
    readonly settings: Settings,
    injector: Injector,
    readonly store: object | undefined,
  ) {
    this.givenName = settings.name;
    this.report = ɵerrorReporter(injector);
    this.destroyRef = injector.get(DestroyRef);
    this.zone = injector.get(NgZone);
    this.#hooked = settings.sets.filter(
      (set) => set.onStart ?? set.onSuccess ?? set.onError ?? set.onSettled,
    );
    this.#tasks = injector.get(PendingTasks);
    this.#track = callTracker(injector, store);
  }

  get name(): string {
    return this.givenName ?? 'process';
  }

  get destroyed(): boolean {
    return this.destroyRef.destroyed;
  }

  /** Keeps the app from being stable while a call waits to be admitted. */
  hold(): () => void {
    return this.#tasks.add();
  }

  beginWork(): EndCall {
    return this.#track(this.name, this.settings.track);
  }

  /** Its patches reach the user's `watchState`, which may throw. */
  beginCallState(): ((outcome: Outcome<unknown>) => void) | undefined {
    const { store, report } = this;
    const { callState } = this.settings;
    if (!store || !callState) return undefined;

    let end: ReturnType<typeof ɵbeginCall> | undefined;
    void attempt(() => void (end = ɵbeginCall(store, callState === true ? undefined : callState)), report);
    return (outcome) => void attempt(() => end?.(outcome), report);
  }

  /** Makes one attempt, and parses its answers. */
  run(params: unknown, context: RunContext): AsyncSource<unknown> {
    const { run, output } = this.settings;
    const source = run(params, context);
    const parse =
      output &&
      ((value: unknown) => ɵvalidate(output, value, 'invalid-output', `The answer to "${this.name}"`));
    if (!isObservable(source)) return parse ? ɵandThen(source, parse) : source;

    const stream = outsideZone(source, this.zone);
    if (!parse) return stream;
    return stream.pipe(
      concatMap((value) => {
        const parsed = parse(value);
        return ɵisThenable(parsed) ? parsed : of(parsed);
      }),
    );
  }

  mapError(error: unknown, params: unknown): unknown {
    const { mapError } = this.settings;
    try {
      return mapError ? mapError(error, params) : error;
    } catch (thrown) {
      this.report(thrown);
      return error;
    }
  }

  /** Whether no hook would hear that a write has failed. */
  isUnheard(session: number): boolean {
    return this.settings.write && !(this.#isLive(session) && this.#hooked.some((set) => set.onError));
  }

  /** Tells the hooks and the store's other features of a start, of a stream's later `outcome`, or of the `last`. */
  tell(session: number, params: unknown, outcome?: Outcome<unknown>, last = false, startedAt?: number): void {
    const cause: ɵCause = {
      origin: 'remote',
      label: `${this.name} ${outcome ? VERBS[outcome.status] : 'started'}`,
      duration: startedAt === undefined ? undefined : Date.now() - startedAt,
    };
    if (this.#hooked.length) this.#runHooks(session, cause, params, outcome, last);
    if (this.store && this.#isLive(session)) ɵannounce(this.store, cause);
    if (this.settings.write && outcome?.status === 'success' && session === this.session)
      this.succeeded.next();
  }

  #runHooks(
    session: number,
    cause: ɵCause,
    params: unknown,
    outcome: Outcome<unknown> | undefined,
    last: boolean,
  ): void {
    const each = (hook: (set: AsyncOptionSet) => unknown): void => {
      for (const set of this.#hooked) {
        if (this.#isLive(session)) void attempt(() => ɵwithCause(cause, () => hook(set)), this.report);
      }
    };
    if (!outcome) return each((set) => set.onStart?.(params));
    if (outcome.status === 'success') each((set) => set.onSuccess?.(outcome.value, params));
    if (outcome.status === 'error') each((set) => set.onError?.(outcome.error, params));
    if (last) each((set) => set.onSettled?.(outcome, params));
  }

  #isLive(session: number): boolean {
    return session === this.session && !this.destroyed;
  }
}
