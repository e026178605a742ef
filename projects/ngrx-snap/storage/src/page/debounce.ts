import { DOCUMENT, inject, NgZone } from '@angular/core';
import { UNSAVED, type UnsavedWork } from 'ngrx-snap/internal';
import { PAGE_EVENTS } from './page-events';

const MAX_WAIT = 2000;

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

  function sleep(time: number): void {
    timer = zone.runOutsideAngular(() => setTimeout(wake, time));
    // In a window that a script closes, `pagehide` is too late for IndexedDB. The listener is there only while
    // something waits, because it keeps the page out of Firefox's back/forward cache.
    unlisten = listen(window, 'beforeunload', fire);
  }

  function wake(): void {
    const left = Math.min(lastAt + delay, firstAt + Math.max(MAX_WAIT, delay)) - Date.now();
    // More than a whole delay is left only if the clock was set back.
    if (left > 0 && left <= delay && lastAt > firstAt) sleep(left);
    else fire();
  }

  function fire(unload?: Event): void {
    const fired = waiting;
    waiting = undefined;
    cancel();
    callback(!!unload);
    // Only now, so that the count does not touch 0 before the save has begun.
    if (fired) unsaved.delete(fired);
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
    },
  };
}
