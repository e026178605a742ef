import { assertInInjectionContext, computed, inject, type Signal } from '@angular/core';
import { ACTIVITY, type SettledCall } from 'ngrx-snap/internal';
import type { Observable } from 'rxjs';

/** What the whole app is waiting for. */
export interface Activity {
  /** How many calls are running. */
  readonly pending: Signal<number>;
  readonly isBusy: Signal<boolean>;
  /** Emits each call as it ends. While it has a subscriber, failed writes are not sent to `ErrorHandler`. */
  readonly settled$: Observable<SettledCall>;
}

/**
 * Gives the progress of all processes, CRUD calls and tracked calls, for one progress bar and one toast area.
 *
 * @example
 * readonly activity = injectActivity();
 * // @if (activity.isBusy()) { <progress></progress> }
 */
export function injectActivity(): Activity {
  if (typeof ngDevMode !== 'undefined' && ngDevMode) assertInInjectionContext(injectActivity);
  const { pending, settled } = inject(ACTIVITY);
  return {
    pending: pending.asReadonly(),
    isBusy: computed(() => pending() > 0),
    settled$: settled.asObservable(),
  };
}
