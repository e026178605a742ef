import { computed, effect, type Injector, signal, untracked } from '@angular/core';
import { ɵdeepEqual, ɵpendingReadsOf, ɵTIME_TRAVEL } from 'ngrx-snap';
import { isObservable } from 'rxjs';
import type { ParamsSource } from './models';

export interface Follower {
  /** The params that were last passed on. `undefined` while there are none, or while it is waiting. */
  current(): unknown;
  /** Lets the same params pass again: the next time the source gives them or, with `now`, as soon as may be. */
  forget(now: boolean): void;
  destroy(): void;
}

interface FollowOptions {
  readonly injector: Injector;
  readonly store: object | undefined;
  onParams(params: unknown): void;
  onError(error: unknown): void;
}

/**
 * Passes on what the source gives, `undefined` too. While the store is being hydrated or DevTools shows the past it
 * waits, and then passes on only the latest.
 */
export function followParams(
  source: ParamsSource<unknown>,
  { injector, store, onParams, onError }: FollowOptions,
): Follower {
  const { jump } = injector.get(ɵTIME_TRAVEL);
  const pendingReads = store && ɵpendingReadsOf(store);
  const restarts = signal(0);
  const waiting = (): boolean => !!(jump() || pendingReads?.());

  // Boxed, so that params which come twice can be told from params which have not been dealt with.
  type Box = readonly [params: unknown];
  let latest: Box | undefined;
  let handled: Box | undefined;
  let passed: Box | undefined;
  let travelled = false;

  const flush = (): void => {
    travelled ||= !!jump();
    if (waiting()) return;
    const back = travelled;
    travelled = false;
    if (!latest || latest === handled) return;

    const [params] = (handled = latest);
    const same = passed && (back ? ɵdeepEqual(passed[0], params) : read && Object.is(passed[0], params));
    passed = latest;
    if (!same) onParams(params);
  };

  const read = isObservable(source) ? undefined : computed((): Box => [source()]);
  const watcher = effect(
    () => {
      restarts();
      try {
        if (!waiting() && read) latest = read();
      } catch (error) {
        return untracked(() => onError(error));
      }
      untracked(flush);
    },
    { injector, manualCleanup: true },
  );
  const subscription = isObservable(source)
    ? source.subscribe({
        next: (params) => {
          latest = [params];
          untracked(flush);
        },
        error: onError,
      })
    : undefined;

  return {
    current: () => (untracked(waiting) ? undefined : passed?.[0]),
    forget: (now) => {
      passed = undefined;
      if (!now) return;
      handled = undefined;
      restarts.update((count) => count + 1);
    },
    destroy: () => {
      watcher.destroy();
      subscription?.unsubscribe();
    },
  };
}
