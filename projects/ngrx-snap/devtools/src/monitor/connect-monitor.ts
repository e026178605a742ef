import { DestroyRef, DOCUMENT, inject, Injector, NgZone, PLATFORM_ID, untracked } from '@angular/core';
import { getState } from '@ngrx/signals';
import { ɵerrorReporter, ɵpatchAs, type ɵSlices, ɵTIME_TRAVEL } from 'ngrx-snap';
import { findExtension, onUnreadableImport } from './extension';
import { NOT_A_HISTORY } from './import-history';
import type { ProvideDevtoolsOptions } from '../models';
import { type Host, Session } from './monitor-client';
import type { TrackedStore } from '../timeline/tracked-store';

// Left out: reordering and locking, which need reducers, and persisting, which would outrun lazy stores.
const FEATURES = { pause: true, export: true, import: 'custom', jump: true, skip: true, dispatch: true };

/** Connects to the extension, if there is one, for as long as the injection context lives. */
export function openSession({ name, maxAge = 50 }: ProvideDevtoolsOptions): Session | null {
  const window = inject(PLATFORM_ID) === 'server' ? null : inject(DOCUMENT).defaultView;
  const extension = window && findExtension(window);
  if (!extension) return null;

  const destroyRef = inject(DestroyRef);
  const zone = inject(NgZone);
  const host = createHost(zone);
  // The extension listens for every `message` event of the window, and in the zone each would check the views.
  return zone.runOutsideAngular(() => {
    const connection = extension.connect({ name: name ?? window.document.title, maxAge, features: FEATURES });
    const session = new Session(connection, maxAge, host);
    destroyRef.onDestroy(() => session.close());
    destroyRef.onDestroy(
      onUnreadableImport(window, (reason) => connection.error(`${NOT_A_HISTORY} ${reason}`)),
    );
    return session;
  });
}

function createHost(zone: NgZone): Host {
  const { jump, beforeJump } = inject(ɵTIME_TRAVEL);
  const report = ɵerrorReporter(inject(Injector));
  let jumps = 0;

  return {
    travel(states) {
      const outOfStep = (): [TrackedStore, ɵSlices][] => [...states].filter(differs);
      const stores = outOfStep();
      if (!stores.length) return;

      for (const callback of [...beforeJump]) callback();
      jump.set((jumps = Math.max(jumps, untracked(jump)) + 1));
      stores.forEach(restore);
      // Linked state and mirrors answer the first pass with new objects of their own.
      outOfStep().forEach(restore);
    },
    arrive: () => jump.set(0),
    run: (call) => zone.run(call),
    defer: (callback) => zone.runOutsideAngular(() => queueMicrotask(callback)),
    report,
  };
}

function differs([{ instance }, state]: [TrackedStore, ɵSlices]): boolean {
  const actual: ɵSlices = instance ? untracked(() => getState(instance)) : state;
  return Reflect.ownKeys(state).some((key) => !Object.is(actual[key], state[key]));
}

function restore([{ instance }, state]: [TrackedStore, ɵSlices]): void {
  if (instance) ɵpatchAs(instance, { label: 'time travel', origin: 'devtools' }, state);
}
