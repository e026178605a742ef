// Turns a signal or an observable of params into calls. `createProcess` uses it for `params` and `connect`.
import { computed, effect, type Injector, signal, untracked } from '@angular/core';
import { pendingReadsOf, TIME_TRAVEL } from 'ngrx-snap/internal';
import { isObservable } from 'rxjs';
import { attempt } from '../calls/attempt';
import { outsideZone } from '../calls/outside-zone';
import type { ParamsSource } from '../models';
import type { ProcessEngine } from '../process/process-engine';
import { expectWrites } from './expect-writes';
import type { Box, Follower } from './follower';

/**
 * Passes on what the source gives, `undefined` too. While the store is being hydrated or DevTools shows the past it
 * waits, and then passes on only the latest.
 */
export function followParams(
  source: ParamsSource<unknown>,
  injector: Injector,
  { host, cache, settings }: ProcessEngine,
  onParams: (params: unknown) => void,
): Follower {
  const { store, zone, report } = host;
  const { jump } = injector.get(TIME_TRAVEL);
  const pendingReads = store && pendingReadsOf(store);
  const restarts = signal(0);
  const waiting = (): boolean => !!(jump() || pendingReads?.());

  let latest: Box | undefined;
  let handled: Box | undefined;
  /** What was last passed on, with its structure at that time. */
  let passed: { readonly params: unknown; readonly id: unknown } | undefined;
  let showedPast = false;
  /** Until the effect has run, the source may not be ready to be read, as before a component has its inputs. */
  let hasStarted = false;

  // Params that cannot be compared are refused by the call, with their error.
  const idOf = (box: Box): unknown =>
    attempt(
      () => cache.keyOf(box[0]),
      () => box,
    );
  const wasPassed = (box: Box, id: unknown): boolean =>
    !!passed && (Object.is(passed.params, box[0]) || Object.is(passed.id, id));

  const flush = (): void => {
    showedPast ||= !!jump();
    if (waiting()) return;
    const backFromPast = showedPast;
    showedPast = false;
    if (!latest || latest === handled) return;

    handled = latest;
    const [params] = latest;
    const id = idOf(latest);
    // An observable may repeat params on purpose, except when coming back from the past makes them anew.
    const same = (read || backFromPast) && wasPassed(latest, id);
    passed = { params, id };
    if (!same) onParams(params);
    // `whenSaved()` may be waiting for these params, also if they have made no call.
    if (settings.write) host.unsaved.changed();
  };

  const read = isObservable(source) ? undefined : computed((): Box => [source()]);
  const watcher = effect(
    () => {
      // This effect may run before the one that follows the user, and must not pass on the last user's params.
      if (!waiting()) untracked(() => host.sessions?.catchUp());
      restarts();
      hasStarted = true;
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

  const peek = (): Box | undefined => {
    try {
      return read ? untracked(read) : latest;
    } catch {
      // The effect reports it.
      return undefined;
    }
  };

  const follower: Follower = {
    current: () => (untracked(waiting) ? undefined : handled?.[0]),
    forget: () => {
      passed = undefined;
    },
    repeatForgotten: () => {
      if (passed) return;
      handled = undefined;
      restarts.update((count) => count + 1);
    },
    peek,
    changed: () => {
      const box = !hasStarted || untracked(jump) ? undefined : peek();
      return box && box !== handled && box[0] !== undefined && !wasPassed(box, idOf(box)) ? box : undefined;
    },
    passOn: () => {
      host.sessions?.catchUp();
      if (!waiting()) latest = peek();
      flush();
    },
    skip: () => {
      latest = peek();
      handled = latest;
      // Equal params that are computed anew, as after the next user's patch of something else, must not pass either.
      passed = latest && { params: latest[0], id: idOf(latest) };
      host.unsaved.changed();
    },
    destroy: () => {
      watcher.destroy();
      subscription?.unsubscribe();
      stopExpecting?.();
    },
  };
  const stopExpecting = settings.write && read ? expectWrites(follower, host) : undefined;
  return follower;
}
