import { inject, Injector, untracked } from '@angular/core';
import {
  type EmptyFeatureResult,
  type SignalStoreFeature,
  type StateSource,
  watchState,
  withLinkedState,
} from '@ngrx/signals';
import { SnapError } from 'ngrx-snap';
import { errorReporter, snapFeature } from 'ngrx-snap/internal';
import type { Guarded } from './guarded';
import { guardedSignal } from './guarded-signal';

type GuardedSlices<State> = { [Key in keyof State]: Guarded<State[Key]> };

/**
 * Adds slices whose rules hold for every write, from any origin, before anyone can read it. A refused value goes
 * to `ErrorHandler`, and the rest of its patch is made. A factory runs in the store's injection context.
 *
 * @example
 * signalStore(withGuardedState({ percent: guarded(50, { guard: (next) => Math.min(next, 100) }) }));
 */
export function withGuardedState<State extends object>(
  slices: GuardedSlices<State> | (() => GuardedSlices<State>),
): SignalStoreFeature<EmptyFeatureResult, { state: State; props: {}; methods: {} }> {
  return snapFeature((store) => {
    const report = errorReporter(inject(Injector));
    const declared = (typeof slices === 'function' ? slices() : slices) as Record<
      PropertyKey,
      Guarded<unknown>
    >;

    const signals = Reflect.ownKeys(declared).map((key) => {
      const name = String(key);
      if (typeof ngDevMode !== 'undefined' && ngDevMode && !declared[key]?.options) {
        throw new SnapError(
          'misuse',
          `withGuardedState got a plain value for "${name}". Write guarded(value, options), or move it to withState.`,
        );
      }
      const onRefused = (error: unknown): void => afterPatch(store, () => report(error));
      return [key, guardedSignal(name, declared[key], onRefused, report)] as const;
    });
    return withLinkedState(() => Object.fromEntries(signals));
  });
}

/** Waits for the end of the running patch, because an `ErrorHandler` may read or patch the store itself. */
function afterPatch(store: StateSource<object>, callback: () => void): void {
  let armed = false;
  const onState = (): void => {
    // NgRx calls a watcher once at the start.
    if (!armed) return;
    armed = false;
    watcher.destroy();
    untracked(callback);
  };
  // The store's own injector may be destroyed by now.
  const watcher = watchState(store, onState, { injector: Injector.create({ providers: [] }) });
  armed = true;
}
