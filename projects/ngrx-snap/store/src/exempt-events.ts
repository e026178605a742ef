import { inject, InjectionToken, NgZone, type Provider } from '@angular/core';
import {
  type Action,
  ACTIVE_RUNTIME_CHECKS,
  META_REDUCERS,
  type MetaReducer,
  ReducerManager,
  ReducerObservable,
} from '@ngrx/store';
import { map } from 'rxjs';

/**
 * Keeps the classic store's action checks off the bridged events. Their senders never agreed to those rules, yet
 * the checks would freeze their payloads, and one refusal stops the classic store for good.
 *
 * The checks are meta-reducers that walk an action's own properties. One swap outside them hands them a stand-in
 * that only inherits the payload, and the same swap inside them gives the reducers the event back.
 */
export function exemptEvents(EVENTS: InjectionToken<WeakSet<Action>>): Provider[] {
  const SWAP = new InjectionToken<MetaReducer>('ngrx-snap stand-ins');

  const createSwap = (): MetaReducer => {
    const events = inject(EVENTS);
    const zone = inject(ACTIVE_RUNTIME_CHECKS).strictActionWithinNgZone ? inject(NgZone) : undefined;

    return (reducer) => (state, action) => {
      const original = Object.getPrototypeOf(action);
      if (events.has(original)) return reducer(state, original);
      if (!events.has(action)) return reducer(state, action);

      const standIn = Object.create(action, { type: { value: action.type, enumerable: true } });
      return zone ? zone.run(() => reducer(state, standIn)) : reducer(state, standIn);
    };
  };

  return [
    { provide: SWAP, useFactory: createSwap },
    { provide: ReducerObservable, useFactory: () => inject(ReducerManager).pipe(map(inject(SWAP))) },
    { provide: META_REDUCERS, multi: true, useExisting: SWAP },
  ];
}
