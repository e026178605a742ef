import { InjectionToken } from '@angular/core';

/** Keeps every store away from the extension. `provideSnapTesting` sets it. */
export const DEVTOOLS_DISABLED = /* @__PURE__ */ new InjectionToken<boolean>('ngrx-snap DevTools disabled', {
  factory: () => false,
});
