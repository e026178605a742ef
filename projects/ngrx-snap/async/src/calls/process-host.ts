// Ties the calls of a process to the app: the user's functions and hooks, activity, call state and error reporting.
// `createProcess` makes one for each process, and each `Call` uses it.
import { DestroyRef, type Injector, NgZone, PendingTasks } from '@angular/core';
import type { Outcome } from 'ngrx-snap';
import {
  andThen,
  announce,
  type AsyncSource,
  beginCall,
  callTracker,
  type Cause,
  deepEqual,
  type Diversion,
  type EndCall,
  errorReporter,
  injectSessions,
  isInterimEvent,
  isServer,
  isThenable,
  type PendingWrite,
  type Policy,
  rolesOf,
  type RunContext,
  type Session,
  type Sessions,
  UNSAVED,
  type UnsavedList,
  validate,
  withCause,
} from 'ngrx-snap/internal';
import { concatMap, isObservable, of, Subject } from 'rxjs';
import type { AsyncOptionSet } from '../models';
import type { Settings } from '../process/settings';
import { attempt } from './attempt';
import { outsideZone } from './outside-zone';

const VERBS = { success: 'succeeded', error: 'failed', aborted: 'aborted', skipped: 'skipped' };

export class ProcessHost {
  /** Given by the `name` option or by `withAsyncProcess`. */
  givenName?: string;
  /** Goes up with each whole reset. A call from an earlier generation runs no hooks. */
  generation = 0;
  /** It was made by `sharedProcess`. */
  shared = false;
  /** The session that began because of one of its answers, as when the user's id is read from its value. */
  startedSession?: Session;
  /** Set if an outbox sends its calls. */
  diversion?: Diversion;
  readonly policy: Policy;
  readonly sessions: Sessions | null;
  readonly unsaved: UnsavedList;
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
    this.report = errorReporter(injector);
    this.policy = { ...settings, onServer: isServer(injector) };
    this.sessions = injectSessions(injector);
    this.unsaved = injector.get(UNSAVED);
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

  get endsWithResetAll(): boolean {
    return this.store ? !!rolesOf(this.store).resettable : this.shared;
  }

  /** Keeps the app from being stable while a call waits to be admitted. */
  hold(): () => void {
    return this.#tasks.add();
  }

  /** Lists a write as unsaved until the returned function is called. It ends with its user, unless an outbox keeps it. */
  trackWrite(write: Pick<PendingWrite, 'run' | 'drop' | 'hurry'>, { isKept = false } = {}): () => void {
    const { unsaved, endsWithResetAll } = this;
    const pending: PendingWrite = {
      ...write,
      session: isKept ? undefined : this.sessions?.current(),
      endsWithResetAll: endsWithResetAll && !isKept,
      count: () => Number(unsaved.items.has(pending)),
    };
    unsaved.add(pending);
    return () => unsaved.delete(pending);
  }

  beginWork(): EndCall {
    return this.#track(this.name, this.settings.track);
  }

  /** Its patches reach the user's `watchState`, which may throw. */
  beginCallState(): ((outcome: Outcome<unknown>) => void) | undefined {
    const { store, report } = this;
    const { callState } = this.settings;
    if (!store || !callState) return undefined;

    try {
      const end = beginCall(store, callState === true ? undefined : callState);
      return (outcome) => void attempt(() => end(outcome), report);
    } catch (error) {
      report(error);
      return undefined;
    }
  }

  /** Makes one attempt, and parses its answers. */
  run(params: unknown, context: RunContext): AsyncSource<unknown> {
    const { run, output, guard } = this.settings;
    const given = run(params, context);
    const source = guard ? guard(given) : given;
    const parse =
      output &&
      ((value: unknown) => validate(output, value, 'invalid-output', `The answer to "${this.name}"`));
    if (!isObservable(source)) return parse ? andThen(source, parse) : source;

    const stream = outsideZone(source, this.zone);
    if (!parse) return stream;
    return stream.pipe(
      concatMap((value) => {
        // A schema that drops its fields would make an event look like the answer.
        const parsed = isInterimEvent(value) ? value : parse(value);
        return isThenable(parsed) ? parsed : of(parsed);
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

  /** Whether the `equal` option takes an answer for the value that is there already. */
  isEqual(old: unknown, answer: unknown): boolean {
    const { equal } = this.settings;
    try {
      return !!equal && (equal === true ? deepEqual : equal)(old, answer);
    } catch (thrown) {
      this.report(thrown);
      return false;
    }
  }

  /** Whether no hook would hear that a write has failed. */
  hasNoErrorHook(generation: number): boolean {
    return this.settings.write && !(this.#isLive(generation) && this.#hooked.some((set) => set.onError));
  }

  tellStarted(generation: number, params: unknown): void {
    const cause: Cause = { origin: 'remote', label: `${this.name} started` };
    this.#runHooks(generation, cause, (set) => set.onStart?.(params));
    this.#announce(generation, cause);
  }

  /** An event is a value like any other to `onSuccess`, but nothing has succeeded yet, so no read is refreshed. */
  tellInterim(generation: number, params: unknown, event: unknown): void {
    const cause: Cause = { origin: 'remote', label: `${this.name} progressed` };
    this.#runHooks(generation, cause, (set) => set.onSuccess?.(event, params));
  }

  /** Tells of a value or an error that an observable gives after its first value. */
  tellStreamed(generation: number, params: unknown, outcome: Outcome<unknown>): void {
    const cause = this.#causeOf(outcome);
    this.#runOutcomeHooks(generation, cause, params, outcome);
    this.#announce(generation, cause, outcome);
  }

  tellSettled(generation: number, params: unknown, outcome: Outcome<unknown>, duration?: number): void {
    const cause = this.#causeOf(outcome, duration);
    this.#runOutcomeHooks(generation, cause, params, outcome);
    this.#runHooks(generation, cause, (set) => set.onSettled?.(outcome, params));
    this.#announce(generation, cause, outcome);
  }

  #causeOf({ status }: Outcome<unknown>, duration?: number): Cause {
    return { origin: 'remote', label: `${this.name} ${VERBS[status]}`, duration };
  }

  #runOutcomeHooks(generation: number, cause: Cause, params: unknown, outcome: Outcome<unknown>): void {
    if (outcome.status === 'success') {
      this.#runHooks(generation, cause, (set) => set.onSuccess?.(outcome.value, params));
    } else if (outcome.status === 'error') {
      this.#runHooks(generation, cause, (set) => set.onError?.(outcome.error, params));
    }
  }

  #runHooks(generation: number, cause: Cause, hook: (set: AsyncOptionSet) => unknown): void {
    for (const set of this.#hooked) {
      if (this.#isLive(generation)) void attempt(() => withCause(cause, () => hook(set)), this.report);
    }
  }

  /** Tells the store's other features, and the reads that a write's success refreshes. */
  #announce(generation: number, cause: Cause, outcome?: Outcome<unknown>): void {
    if (this.store && this.#isLive(generation)) announce(this.store, cause);
    const wrote = this.settings.write && outcome?.status === 'success';
    if (wrote && generation === this.generation) this.succeeded.next();
  }

  #isLive(generation: number): boolean {
    return generation === this.generation && !this.destroyed;
  }
}
