// Listens to the page, to events and to mutations on behalf of one read. Processes and CRUD lists call it.
import { DOCUMENT, type Injector, NgZone } from '@angular/core';
import { type EventCreator, Events } from '@ngrx/signals/events';
import { fromEvent, interval, type Observable, Subscription } from 'rxjs';
import { isServer } from '../lifecycle/platform';
import { MAX_DELAY } from './start-timer';

/** Coming back to a tab fires both `visibilitychange` and `focus`, this close together at most. */
const SAME_RETURN = 1000;

/** What is needed of an `asyncMutation` to follow its successes. */
interface Mutation {
  readonly ɵcontrol: { readonly host: { readonly succeeded: Observable<void> } };
}

/** Listens for what `refreshOn` and `refreshEvery` name, until the subscription is ended. */
export function watchTriggers(
  { refreshOn, refreshEvery }: { refreshOn: readonly (string | object)[]; refreshEvery?: number },
  injector: Injector,
  invalidate: () => void,
  poll: () => void = invalidate,
): Subscription {
  const subscription = new Subscription();
  const on = (source: Observable<unknown>, listener: () => void): void =>
    subscription.add(source.subscribe(listener));

  for (const trigger of refreshOn) {
    if (typeof trigger === 'string') continue;
    on(
      'ɵcontrol' in trigger
        ? (trigger as Mutation).ɵcontrol.host.succeeded
        : injector.get(Events).on(trigger as EventCreator<string, unknown>),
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
