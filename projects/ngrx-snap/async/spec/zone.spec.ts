import { Injector, NgZone, provideZoneChangeDetection } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { asyncProcess } from 'ngrx-snap/async';
import { filter, firstValueFrom, interval, map, Subject } from 'rxjs';
import 'zone.js';

it('lets a zone.js app become stable while streams are open, and runs hooks in its zone', async () => {
  const app = await createApplication({ providers: [provideZoneChangeDetection()] });
  const zone = app.injector.get(NgZone);
  const injector = app.injector.get(Injector);
  const values = new Subject<{ value: number; inZone: boolean }>();

  zone.run(() => {
    const ticks = asyncProcess({
      run: () => interval(1),
      onSuccess: (value) => values.next({ value, inZone: NgZone.isInAngularZone() }),
      injector,
    });
    ticks();
    asyncProcess({ run: () => 1, params: interval(60_000).pipe(map(String)), injector });
  });
  try {
    const third = await firstValueFrom(values.pipe(filter(({ value }) => value === 2)));
    expect([third.inZone, zone.hasPendingMacrotasks]).toEqual([true, false]);
    await app.whenStable();
  } finally {
    app.destroy();
  }
});
