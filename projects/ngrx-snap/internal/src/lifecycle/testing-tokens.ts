import { InjectionToken } from '@angular/core';

/** Keeps every store away from the extension. `provideSnapTesting` sets it. */
export const DEVTOOLS_DISABLED = /* @__PURE__ */ new InjectionToken<boolean>('ngrx-snap DevTools disabled', {
  factory: () => false,
});

/** Stands in for every storage provider, the application's own included. `provideSnapTesting` sets it. */
export const PROVIDER_OVERRIDE = /* @__PURE__ */ new InjectionToken<object>('ngrx-snap storage');
