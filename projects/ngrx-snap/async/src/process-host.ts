import { DestroyRef, type Injector, PendingTasks, untracked } from '@angular/core';
import { type Outcome, ɵannounce, type ɵCause, ɵerrorReporter, ɵwithCause } from 'ngrx-snap';
import { ɵbeginCall } from 'ngrx-snap/call-state';
import { Subject } from 'rxjs';
import { attempt } from './attempt';
import { callTracker } from './call-tracker';
import { ABORTED } from './execution';
import type { Settings } from './merge-options';
import type { AsyncOptionSet } from './models';
import type { CallReport, EngineHost } from './submit-call';

const VERBS = { success: 'succeeded', error: 'failed', aborted: 'aborted', skipped: 'skipped' };

/** Ties the calls of a process to the app: activity, call state, hooks and error reporting. */
export class ProcessHost implements EngineHost {
  /** Given by the `name` option or by `withAsyncProcess`. */
  givenName?: string;
  /** Goes up when the user changes, as at logout. A call from an earlier session runs no hooks. */
  session = 0;
  readonly succeeded = new Subject<void>();
  readonly report: (error: unknown) => void;
  readonly destroyRef: DestroyRef;
  /** The option sets that have any hook. */
  private readonly hooked: readonly AsyncOptionSet[];
  private readonly tasks: PendingTasks;
  private readonly track: ReturnType<typeof callTracker>;

  constructor(
    readonly settings: Settings,
    readonly injector: Injector,
    readonly store: object | undefined,
  ) {
    this.givenName = settings.name;
    this.hooked = settings.sets.filter((set) => set.onStart ?? set.onSuccess ?? set.onError ?? set.onSettled);
    this.report = ɵerrorReporter(injector);
    this.destroyRef = injector.get(DestroyRef);
    this.tasks = injector.get(PendingTasks);
    this.track = callTracker(injector, store);
  }

  get name(): string {
    return this.givenName ?? 'process';
  }

  get destroyed(): boolean {
    return this.destroyRef.destroyed;
  }

  hold(): () => void {
    return this.tasks.add();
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

  begin(params: unknown): CallReport {
    const { store, session } = this;
    const { write, sets, callState, track } = this.settings;
    const endCall = this.track(this.name, track);
    const endCallState =
      store && callState ? ɵbeginCall(store, callState === true ? undefined : callState) : undefined;
    let startedAt: number | undefined;

    const sameSession = (): boolean => session === this.session;
    const live = (): boolean => sameSession() && !this.destroyed;
    const runHooks = (verb: string, hooks: ((set: AsyncOptionSet) => unknown)[], duration?: number): void => {
      const cause: ɵCause = { origin: 'remote', label: `${this.name} ${verb}`, duration };
      for (const hook of hooks) {
        for (const set of this.hooked) {
          if (live()) void attempt(() => untracked(() => ɵwithCause(cause, () => hook(set))), this.report);
        }
      }
      if (store && live()) ɵannounce(store, cause);
    };
    const onAnswer = (outcome: Outcome<unknown>) => (set: AsyncOptionSet) => {
      if (outcome.status === 'success') return set.onSuccess?.(outcome.value, params);
      return outcome.status === 'error' ? set.onError?.(outcome.error, params) : undefined;
    };
    const unheard = (): boolean => write && !(live() && sets.some((set) => set.onError));

    return {
      start: () => {
        startedAt = Date.now();
        runHooks('started', [(set) => set.onStart?.(params)]);
      },
      later: (outcome) => {
        if (outcome.status === 'error' && unheard()) this.report(outcome.error);
        runHooks(VERBS[outcome.status], [onAnswer(outcome)]);
        if (outcome.status === 'success' && sameSession()) this.succeeded.next();
      },
      end: (outcome, run) => {
        const ifIgnored = unheard() ? run : undefined;
        endCallState?.(sameSession() ? outcome : ABORTED);
        if (startedAt !== undefined || outcome.status === 'error') {
          const hooks = [onAnswer(outcome), (set: AsyncOptionSet) => set.onSettled?.(outcome, params)];
          runHooks(
            VERBS[outcome.status],
            hooks,
            startedAt === undefined ? undefined : Date.now() - startedAt,
          );
        }
        if (outcome.status === 'success' && sameSession()) this.succeeded.next();
        endCall(outcome, ifIgnored);
      },
    };
  }
}
