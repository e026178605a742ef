import { inject, InjectionToken, Injector, NgZone } from '@angular/core';
import { errorReporter } from 'ngrx-snap/internal';

type Listener = (event: Event) => void;

/** Listens outside the zone until the returned function is called. Each type belongs to one target. */
type Listen = (target: EventTarget | null, type: string, listener: Listener) => () => void;

/**
 * Gives the page one listener for each type of event, however many stores there are. `addEventListener` looks
 * through those it has each time, which makes creating many stores quadratic.
 */
export const PAGE_EVENTS = /* @__PURE__ */ new InjectionToken<Listen>('ngrx-snap page events', {
  factory: () => {
    const zone = inject(NgZone);
    const report = errorReporter(inject(Injector));
    const byType = new Map<string, Set<Listener>>();

    const dispatch = (event: Event): void => {
      const listeners = byType.get(event.type) ?? new Set();
      for (const listener of [...listeners]) {
        try {
          if (listeners.has(listener)) listener(event);
        } catch (error) {
          report(error);
        }
      }
    };

    return (target, type, listener) => {
      const listeners = byType.get(type) ?? new Set();
      if (!listeners.size) zone.runOutsideAngular(() => target?.addEventListener(type, dispatch));
      byType.set(type, listeners.add(listener));

      return () => {
        if (listeners.delete(listener) && !listeners.size) target?.removeEventListener(type, dispatch);
      };
    };
  },
});
