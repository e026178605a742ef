import {
  createEnvironmentInjector,
  EnvironmentInjector,
  type EnvironmentProviders,
  ErrorHandler,
  type Provider,
  type Type,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import type { StateSource } from '@ngrx/signals';
import { type StateChange, watchChanges } from 'ngrx-snap';

/** Creates an instance of a store in an injector of its own, which ends with TestBed's at the latest. */
export function createStore<T>(Store: Type<T>, providers: (Provider | EnvironmentProviders)[] = []) {
  const parent = TestBed.inject(EnvironmentInjector);
  const injector = createEnvironmentInjector([Store, ...providers], parent);
  injector.onDestroy(parent.onDestroy(() => injector.destroy()));
  return { store: injector.get(Store), injector, destroy: () => injector.destroy() };
}

/** Collects what reaches `ErrorHandler`. Call it before anything is injected. */
export function captureErrors() {
  const errors: any[] = [];
  TestBed.configureTestingModule({
    providers: [{ provide: ErrorHandler, useValue: { handleError: (error: unknown) => errors.push(error) } }],
  });
  return errors;
}

/** Collects the store's changes from now on. */
export function recordChanges<State extends object>(store: StateSource<State>) {
  const changes: StateChange<State>[] = [];
  TestBed.runInInjectionContext(() => watchChanges(store, (change) => changes.push(change)));
  return changes;
}
