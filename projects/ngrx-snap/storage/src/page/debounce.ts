import { DOCUMENT, inject, NgZone } from '@angular/core';
import { UNSAVED, type UnsavedWork } from 'ngrx-snap/internal';
import { PAGE_EVENTS } from './page-events';

const MAX_WAIT = 2000;
/** Timers and the clock may differ by this much. */
const JITTER = 5;
/** No timer is sure to run after these events. */
const LEAVING = ['beforeunload', 'pagehide', 'visibilitychange', 'freeze', 'unload'];

/** A call that waits for a pause. */
export interface Debounce {
  poke(now: number): void;
  cancel(): void;
}

/**
 * Calls back once pokes have paused for `delay`, under constant poking every 2 s or `delay`, if longer, and when
 * the page is about to unload.
 */
export function injectDebounce(delay: number, callback: (unloading: boolean) => void): Debounce {
  const zone = inject(NgZone);
  const listen = inject(PAGE_EVENTS);
  const window = inject(DOCUMENT).defaultView;
  const unsaved = inject(UNSAVED);
  let waiting: UnsavedWork | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let unlisten: (() => void) | undefined;
  let firstAt = 0;
  let lastAt = 0;
  let dueAt = 0;

  function sleep(time: number): void {
    dueAt = Date.now() + time;
    timer = zone.runOutsideAngular(() => setTimeout(wake, time));
    // In a window that a script closes, `pagehide` is too late for IndexedDB. The listener is there only while
    // something waits, because it keeps the page out of Firefox's back/forward cache.
    unlisten = listen(window, 'beforeunload', () => fire({ unloading: true }));
  }

  function wake(): void {
    const now = Date.now();
    const left = Math.min(lastAt + delay, firstAt + Math.max(MAX_WAIT, delay)) - now;
    // A clock that lags behind the timer was set back, or the timers are a test's. It cannot say what is left.
    if (left > 0 && now >= dueAt - JITTER && lastAt > firstAt) sleep(left);
    else fire();
  }

  function fire({ unloading = false } = {}): void {
    const fired = waiting;
    waiting = undefined;
    cancel();
    callback(unloading);
    // Only now, so that the count does not touch 0 before the save has begun.
    if (fired) unsaved.delete(fired);
  }

  /** Whether this code runs in a listener for the page's leaving. Storage's own may have had its turn by then. */
  function isLeaving(): boolean {
    const type = window?.event?.type ?? '';
    return (
      LEAVING.includes(type) && (type !== 'visibilitychange' || window?.document.visibilityState === 'hidden')
    );
  }

  function fireIfWaiting(): void {
    if (timer !== undefined) fire({ unloading: true });
  }

  function cancel(): void {
    if (timer === undefined) return;
    clearTimeout(timer);
    timer = undefined;
    unlisten?.();
    if (waiting) unsaved.delete(waiting);
  }

  return {
    cancel,
    // Leaves a running timer alone, since setting one costs more than a patch does.
    poke(now) {
      lastAt = now;
      if (timer !== undefined) return;
      firstAt = now;
      sleep(delay);
      waiting = { count: () => 1, hurry: () => fire() };
      unsaved.add(waiting);
      if (isLeaving()) void Promise.resolve().then(fireIfWaiting);
    },
  };
}
