import { InjectionToken } from '@angular/core';
import type { Policy } from './execution';

/** What `provideAsyncDefaults` was given. CRUD reads this much of it, and async processes all. */
export const CALL_DEFAULTS = /* @__PURE__ */ new InjectionToken<{ reads?: Policy; writes?: Policy }>(
  'ngrx-snap defaults',
  { factory: () => ({}) },
);
