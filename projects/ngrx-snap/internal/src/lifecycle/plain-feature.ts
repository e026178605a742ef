import { Injector, runInInjectionContext } from '@angular/core';
import type { SignalStoreFeature } from '@ngrx/signals';
import { injectorOf, snapFeature } from './lifecycle';
import { isInjectionContext } from './platform';

/**
 * Like `snapFeature`, for a feature that needs no service of the app. It also works in a store that is made with
 * `new`, where it gets an empty injector.
 */
export function plainFeature(build: Parameters<typeof snapFeature>[0]): never {
  const feature: SignalStoreFeature = snapFeature(build);
  const anywhere: SignalStoreFeature = (inner) =>
    isInjectionContext()
      ? feature(inner)
      : runInInjectionContext(injectorOf(inner) ?? Injector.create({ providers: [] }), () => feature(inner));
  return anywhere as never;
}
