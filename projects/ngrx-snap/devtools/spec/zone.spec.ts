import { NgZone, provideZoneChangeDetection } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { patchState, signalStore, withMethods, withState } from '@ngrx/signals';
import { withDevtools } from 'ngrx-snap/devtools';
import 'zone.js';
import { installExtension } from './fake-extension';

it('listens outside the Angular zone, and makes the dispatcher’s calls inside it', async () => {
  const monitor = installExtension();
  const inZone: Record<string, boolean> = {};
  // The real extension adds its listener when the page subscribes.
  const add = monitor.listeners.add.bind(monitor.listeners);
  jest.spyOn(monitor.listeners, 'add').mockImplementation((listener) => {
    inZone['subscribe'] = NgZone.isInAngularZone();
    return add(listener);
  });
  const Store = signalStore(
    withState({ n: 0 }),
    withMethods((store) => ({
      up() {
        inZone['call'] = NgZone.isInAngularZone();
        patchState(store, { n: 1 });
      },
    })),
    withDevtools('s'),
  );
  const app = await createApplication({ providers: [provideZoneChangeDetection(), Store] });
  app.injector.get(NgZone).run(() => app.injector.get(Store));

  monitor.dispatch('{ "type": "[s] up" }');
  app.destroy();
  expect(inZone).toEqual({ subscribe: false, call: true });
});
