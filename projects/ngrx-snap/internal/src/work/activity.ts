// Counts the calls that are running, for `injectActivity`, `withStatus` and server rendering.
import {
  InjectionToken,
  type Injector,
  PendingTasks,
  signal,
  untracked,
  type WritableSignal,
} from '@angular/core';
import { Subject } from 'rxjs';
import { withCause } from '../changes/cause';
import { perStore } from '../ngrx/per-store';
import type { Session } from '../session/session';
import { injectSessions } from '../session/sessions';
import type { Outcome } from './run';

/** A process, CRUD call or tracked call that has ended. */
export interface SettledCall {
  readonly name: string;
  readonly outcome: Outcome<unknown>;
}

interface Activity {
  readonly pending: WritableSignal<number>;
  readonly settled: Subject<SettledCall>;
}

const createActivity = (): Activity => ({ pending: signal(0), settled: new Subject() });

/** What is running in the whole app, and what has just ended. */
export const ACTIVITY = /* @__PURE__ */ new InjectionToken('ngrx-snap activity', {
  factory: createActivity,
});

/** How many calls of one store are running. */
export const pendingOf = /* @__PURE__ */ perStore((): WritableSignal<number> => signal(0));

/** Ends a piece of work; call it once. Returns whether a subscriber of `settled$` was told the outcome. */
type EndWork = (outcome: Outcome<unknown>) => boolean;

/**
 * Makes a function that begins a piece of work. Work holds up server rendering and, if `tracked`, counts towards
 * `injectActivity` and the store's `isBusy`. It can be used after the injector is destroyed.
 */
export function workTracker(
  injector: Injector,
  store?: object,
): (name: string, tracked?: boolean) => EndWork {
  // A store that was made with `new` belongs to no app.
  const { pending, settled } = injector.get(ACTIVITY, null) ?? createActivity();
  const tasks = injector.get(PendingTasks, null);
  const sessions = injectSessions(injector);
  const currentSession = (): Session | undefined => sessions?.current();
  const counters = store ? [pending, pendingOf(store)] : [pending];
  let open = 0;
  let endTask: (() => void) | undefined;

  // Thousands of calls may start at once, so they share one pending task, and these functions are made once.
  const hold = (): void => {
    if (open === 0) endTask = tasks?.add();
    open++;
  };
  const release = (): void => {
    open--;
    if (open === 0) endTask?.();
  };
  const countBy = (by: number) => (): void => {
    for (const counter of counters) counter.set(counter() + by);
  };
  const [countIn, countOut] = [countBy(1), countBy(-1)];
  const tell = (call: SettledCall): void => untracked(() => withCause(undefined, () => settled.next(call)));

  return (name, tracked = true) => {
    const session = untracked(currentSession);
    untracked(hold);
    if (tracked) untracked(countIn);

    return (outcome) => {
      const told = tracked && settled.observed;
      if (tracked) untracked(countOut);
      if (told) tell({ name, outcome: session?.hasEnded() ? withoutValue(outcome) : outcome });
      untracked(release);
      return told;
    };
  };
}

/** The next user may hear that a write has ended, but not what it held. */
function withoutValue(outcome: Outcome<unknown>): Outcome<unknown> {
  return outcome.status === 'success' ? { ...outcome, value: undefined } : outcome;
}
