// Turns a signal or an observable of params into calls. `createProcess` uses it for `params` and `connect`.
import { computed, effect, type Injector, signal, untracked } from '@angular/core';
import { pendingReadsOf, TIME_TRAVEL } from 'ngrx-snap/internal';
import { isObservable } from 'rxjs';
import { attempt } from '../calls/attempt';
import { outsideZone } from '../calls/outside-zone';
import type { ParamsSource } from '../models';
import type { ProcessEngine } from '../process/process-engine';

export interface Follower {
  /** The params that were last passed on. `undefined` while there are none, or while it is waiting. */
  current(): unknown;
  /** Lets the same params pass again the next time the source gives them. */
  forget(): void;
  /** Passes the current params on again as soon as may be, unless that has happened since `forget`. */
  repeatForgotten(): void;
  /** Counts the params that the source gives now as dealt with, without passing them on. */
  skip(): void;
  destroy(): void;
}

/**
 * Passes on what the source gives, `undefined` too. While the store is being hydrated or DevTools shows the past it
 * waits, and then passes on only the latest.
 */
export function followParams(
  source: ParamsSource<unknown>,
  injector: Injector,
  { host, cache }: ProcessEngine,
  onParams: (params: unknown) => void,
): Follower {
  const { store, zone, report } = host;
  const { jump } = injector.get(TIME_TRAVEL);
  const pendingReads = store && pendingReadsOf(store);
  const restarts = signal(0);
  const waiting = (): boolean => !!(jump() || pendingReads?.());

  // Boxed, so that params which come twice can be told from params which have not been dealt with.
  type Box = readonly [params: unknown];
  let latest: Box | undefined;
  let handled: Box | undefined;
  /** What was last passed on, with its structure at that time. */
  let passed: { readonly params: unknown; readonly id: unknown } | undefined;
  let showedPast = false;

  const flush = (): void => {
    showedPast ||= !!jump();
    if (waiting()) return;
    const backFromPast = showedPast;
    showedPast = false;
    if (!latest || latest === handled) return;

    handled = latest;
    const [params] = latest;
    // Params that cannot be compared are refused by the call, with their error.
    const id = attempt(
      () => cache.keyOf(params),
      () => latest,
    );
    // An observable may repeat params on purpose, except when coming back from the past makes them anew.
    const same =
      passed && (read || backFromPast) && (Object.is(passed.params, params) || Object.is(passed.id, id));
    passed = { params, id };
    if (!same) onParams(params);
  };

  const read = isObservable(source) ? undefined : computed((): Box => [source()]);
  const watcher = effect(
    () => {
      restarts();
      try {
        if (!waiting() && read) latest = read();
      } catch (error) {
        return untracked(() => report(error));
      }
      untracked(flush);
    },
    { injector, manualCleanup: true },
  );
  const subscription = isObservable(source)
    ? outsideZone(source, zone).subscribe({
        next: (params) => {
          latest = [params];
          untracked(flush);
        },
        error: report,
      })
    : undefined;

  return {
    current: () => (untracked(waiting) ? undefined : handled?.[0]),
    forget: () => {
      passed = undefined;
    },
    repeatForgotten: () => {
      if (passed) return;
      handled = undefined;
      restarts.update((count) => count + 1);
    },
    skip: () => {
      if (read)
        latest = attempt<Box | undefined>(
          () => untracked(read),
          () => undefined,
        ) as Box | undefined;
      handled = latest;
    },
    destroy: () => {
      watcher.destroy();
      subscription?.unsubscribe();
    },
  };
}
