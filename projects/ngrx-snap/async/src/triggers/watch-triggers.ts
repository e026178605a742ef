// Listens to the page, to events and to mutations on behalf of one read. `createProcess` calls it.
import { DOCUMENT, type Injector, NgZone } from '@angular/core';
import { Events } from '@ngrx/signals/events';
import { isServer, MAX_DELAY } from 'ngrx-snap/internal';
import { fromEvent, interval, type Observable, Subscription } from 'rxjs';
import { controlOf } from '../process/process-control';
import type { Settings } from '../process/settings';

/** Coming back to a tab fires both `visibilitychange` and `focus`, this close together at most. */
const SAME_RETURN = 1000;

/** Listens for what `refreshOn` and `refreshEvery` name, until the subscription is ended. */
export function watchTriggers(
  { refreshOn, refreshEvery }: Settings,
  injector: Injector,
  invalidate: () => void,
  poll: () => void,
): Subscription {
  const subscription = new Subscription();
  const on = (source: Observable<unknown>, listener: () => void): void =>
    subscription.add(source.subscribe(listener));

  for (const trigger of refreshOn) {
    if (typeof trigger === 'string') continue;
    on(
      'ɵcontrol' in trigger ? controlOf(trigger).host.succeeded : injector.get(Events).on(trigger),
      invalidate,
    );
  }

  const focus = refreshOn.includes('focus');
  const reconnect = refreshOn.includes('reconnect');
  if (!(focus || reconnect || refreshEvery) || isServer(injector)) return subscription;

  const document = injector.get(DOCUMENT);
  const window = document.defaultView ?? document;
  const zone = injector.get(NgZone);
  const hidden = (): boolean => document.visibilityState === 'hidden';
  let returnedAt = -Infinity;
  let due = false;

  const pollIfDue = (): void => {
    if (!due || hidden()) return;
    due = false;
    zone.run(poll);
  };
  const onLeave = (): void => {
    returnedAt = -Infinity;
  };
  const onReturn = (): void => {
    if (hidden()) return onLeave();
    if (focus && Date.now() - returnedAt > SAME_RETURN) {
      returnedAt = Date.now();
      zone.run(invalidate);
    }
    pollIfDue();
  };

  zone.runOutsideAngular(() => {
    on(fromEvent(document, 'visibilitychange'), onReturn);
    on(fromEvent(window, 'focus'), onReturn);
    on(fromEvent(window, 'blur'), onLeave);
    if (reconnect) on(fromEvent(window, 'online'), () => zone.run(invalidate));
    if (!refreshEvery) return;
    on(interval(Math.min(refreshEvery, MAX_DELAY)), () => {
      due = true;
      pollIfDue();
    });
  });
  return subscription;
}
