// Where features leave things for each other, so that none has to know who else is in the store.
import { signal, type WritableSignal } from '@angular/core';
import { perStore } from '../ngrx/per-store';

/** How many stored records of the store are still being read. Processes that follow `params` wait for 0. */
export const pendingReadsOf = /* @__PURE__ */ perStore((): WritableSignal<number> => signal(0));

/**
 * Run these, untracked, before a call that a user makes. Storage follows a changed key in an effect, which would
 * otherwise swap away the rows of a call that was made for the new key in the same tick.
 */
export const beforeCallOf = /* @__PURE__ */ perStore((): (() => void)[] => []);

/** The store's redux actions by name, private ones too, for the DevTools dispatcher. */
export const actionsOf = /* @__PURE__ */ perStore(() => new Map<string, (payload: unknown) => void>());
