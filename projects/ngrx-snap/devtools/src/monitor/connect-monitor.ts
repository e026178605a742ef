// Opens the connection to the extension, and gives `MonitorClient` its way into Angular and the stores.
import { DestroyRef, inject, Injector, NgZone, untracked } from '@angular/core';
import { getState } from '@ngrx/signals';
import { errorReporter, injectWindow, patchAs, type Slices, TIME_TRAVEL } from 'ngrx-snap/internal';
import type { ProvideDevtoolsOptions } from '../models';
import type { TrackedStore } from '../timeline/tracked-store';
import { findExtension, onUnreadableImport } from './extension';
import { NOT_A_HISTORY } from './import-history';
import { type App, MonitorClient } from './monitor-client';

// Left out: reordering and locking, which need reducers, and persisting, which would outrun lazy stores.
const FEATURES = { pause: true, export: true, import: 'custom', jump: true, skip: true, dispatch: true };

/** Connects to the extension, if there is one, for as long as the injection context lives. */
export function connectMonitor({ name, maxAge = 50 }: ProvideDevtoolsOptions): MonitorClient | null {
  const window = injectWindow();
  const extension = window && findExtension(window);
  if (!extension) return null;

  const destroyRef = inject(DestroyRef);
  const zone = inject(NgZone);
  const app = injectApp(zone);
  // The extension listens for every `message` event of the window, and in the zone each would check the views.
  return zone.runOutsideAngular(() => {
    const connection = extension.connect({ name: name ?? window.document.title, maxAge, features: FEATURES });
    const client = new MonitorClient(connection, maxAge, app);
    destroyRef.onDestroy(() => client.close());
    destroyRef.onDestroy(
      onUnreadableImport(window, (reason) => connection.error(`${NOT_A_HISTORY} ${reason}`)),
    );
    return client;
  });
}

function injectApp(zone: NgZone): App {
  const { jump, beforeJump } = inject(TIME_TRAVEL);
  const report = errorReporter(inject(Injector));
  let jumps = 0;

  return {
    timeTravelTo(states) {
      const outOfStep = (): [TrackedStore, Slices][] => [...states].filter(differs);
      const stores = outOfStep();
      if (!stores.length) return;

      for (const callback of [...beforeJump]) callback();
      jumps = Math.max(jumps, untracked(jump)) + 1;
      jump.set(jumps);
      stores.forEach(restore);
      // Linked state and mirrors answer the first pass with new objects of their own.
      outOfStep().forEach(restore);
    },
    endTimeTravel: () => jump.set(0),
    run: (call) => zone.run(call),
    defer: (callback) => zone.runOutsideAngular(() => queueMicrotask(callback)),
    report,
  };
}

function differs([{ instance }, state]: [TrackedStore, Slices]): boolean {
  const actual: Slices = instance ? untracked(() => getState(instance)) : state;
  return Reflect.ownKeys(state).some((key) => !Object.is(actual[key], state[key]));
}

function restore([{ instance }, state]: [TrackedStore, Slices]): void {
  if (instance) patchAs(instance, { label: 'time travel', origin: 'devtools' }, state);
}
