import { Component, inject, NgZone, provideZoneChangeDetection } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { patchState } from '@ngrx/signals';
import 'zone.js';
import { installExtension } from '../../devtools/spec/fake-extension';
import { stored, wholeShop } from './shop';

it('runs a store with every feature under zone.js, and lets the app become stable', async () => {
  const Shop = wholeShop();
  @Component({
    selector: 'app-root',
    providers: [Shop],
    template: `{{ shop.entities()[0]?.title }} {{ shop.tags() }} {{ shop.rate.value() }} {{ shop.user() }}`,
  })
  class App {
    readonly shop = inject(Shop);
  }
  installExtension();
  jest.spyOn(console, 'log').mockImplementation(() => undefined);
  document.body.innerHTML = '<app-root></app-root>';
  const app = await bootstrapApplication(App, { providers: [provideZoneChangeDetection()] });
  const { shop } = app.components[0].instance;
  const zone = app.injector.get(NgZone);

  await zone.run(() => shop.getAll());
  const outcome = await zone.run(() => {
    shop.tag('new');
    patchState(shop, { count: 2 });
    return shop.patchOne({ id: 1, title: 'Edited' });
  });
  await app.whenStable();

  expect(outcome).toEqual({ status: 'success', value: { id: 1, title: 'Edited' } });
  expect(document.body.textContent).toBe('Edited new 4 guest');
  // The save and the polling are still to come, and neither is a task of Angular's zone.
  expect([stored(), zone.hasPendingMacrotasks]).toEqual([undefined, false]);

  zone.run(() => shop.undo());
  await app.whenStable();
  expect(document.body.textContent).toBe('Book 1 new 4 guest');

  app.destroy();
  expect(stored()).toMatchObject({ tags: ['new'], entityMap: { 1: { title: 'Book 1' } } });
});
