import { NgZone } from '@angular/core';
import { Observable } from 'rxjs';

/**
 * Subscribes outside Angular's zone, where the timers of a stream that never ends cannot keep a zone.js app
 * unstable, and comes back into it with each notification.
 */
export function outsideZone<T>(source: Observable<T>, zone: NgZone): Observable<T> {
  if (!NgZone.isInAngularZone()) return source;
  return new Observable((subscriber) =>
    zone.runOutsideAngular(() =>
      source.subscribe({
        next: (value) => zone.run(() => subscriber.next(value)),
        error: (error) => zone.run(() => subscriber.error(error)),
        complete: () => zone.run(() => subscriber.complete()),
      }),
    ),
  );
}
