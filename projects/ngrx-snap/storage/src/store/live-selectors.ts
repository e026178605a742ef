import { InjectionToken } from '@angular/core';
import type { RecordSelector } from './record-selector';

/** One for each `withStorage` of each live store, so that `clearAll` can reach them. */
export const LIVE_SELECTORS = /* @__PURE__ */ new InjectionToken<Set<RecordSelector>>('ngrx-snap records', {
  factory: () => new Set(),
});
