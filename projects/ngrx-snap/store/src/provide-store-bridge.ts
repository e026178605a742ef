import {
  EnvironmentInjector,
  type EnvironmentProviders,
  inject,
  InjectionToken,
  makeEnvironmentProviders,
  provideEnvironmentInitializer,
  type Provider,
  type Type,
} from '@angular/core';
import { Dispatcher, Events, ReducerEvents } from '@ngrx/signals/events';
import { type Action, META_REDUCERS, type MetaReducer, ScannedActionsSubject } from '@ngrx/store';
import { SnapError } from 'ngrx-snap';
import { exemptEvents } from './exempt-events';
import { startBridge } from './start-bridge';

/** The events that the bridge has sent to the classic store. Injecting it starts the bridge. */
const BRIDGED_EVENTS = /* @__PURE__ */ new InjectionToken<WeakSet<Action>>('ngrx-snap bridge');

const ROOT_INJECTOR = /* @__PURE__ */ new InjectionToken('ngrx-snap root', {
  factory: () => inject(EnvironmentInjector),
});

/**
 * Sends the classic store's actions to NgRx's `Dispatcher`, and its events to the classic store. Each is seen once
 * on each side, after its own side's reducers. Put it in the same providers as `provideStore()`.
 *
 * @example
 * bootstrapApplication(App, { providers: [provideStore({ auth: authReducer }), provideStoreBridge()] });
 */
export function provideStoreBridge(): EnvironmentProviders {
  return makeEnvironmentProviders([
    [ReducerEvents, Events, Dispatcher].map(perApplication),
    { provide: BRIDGED_EVENTS, useFactory: createBridge },
    { provide: META_REDUCERS, multi: true, useFactory: startAheadOfEffects },
    provideEnvironmentInitializer(() => inject(BRIDGED_EVENTS)),
    typeof ngDevMode !== 'undefined' && ngDevMode ? exemptEvents(BRIDGED_EVENTS) : [],
  ]);
}

/**
 * NgRx provides its event services in the platform, which a server may share between requests. A route must not
 * get its own, though: the application's other stores would not hear it.
 */
function perApplication(service: Type<object>): Provider {
  const useFactory = (): object =>
    inject(EnvironmentInjector) === inject(ROOT_INJECTOR)
      ? new service()
      : inject(service, { skipSelf: true });
  return { provide: service, useFactory };
}

function createBridge(): WeakSet<Action> {
  const inherited = inject(BRIDGED_EVENTS, { skipSelf: true, optional: true });
  if (inherited) return inherited;

  if (!inject(ScannedActionsSubject, { self: true, optional: true })) {
    throw new SnapError('misuse', 'Put provideStoreBridge() in the same providers as provideStore().');
  }
  const events = new WeakSet<Action>();
  startBridge(events);
  return events;
}

/**
 * The classic store asks for its meta-reducers before anything can listen to it. As the first listener, the bridge
 * passes an action on before any effect can answer it.
 */
function startAheadOfEffects(): MetaReducer {
  inject(BRIDGED_EVENTS);
  return (reducer) => reducer;
}
