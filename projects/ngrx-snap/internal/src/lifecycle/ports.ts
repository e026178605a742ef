// Where features leave things for each other, so that none has to know who else is in the store.
import { InjectionToken, signal, type WritableSignal } from '@angular/core';
import { perStore } from '../ngrx/per-store';

/** How many stored records of the store are still being read. Processes that follow `params` wait for 0. */
export const pendingReadsOf = /* @__PURE__ */ perStore((): WritableSignal<number> => signal(0));

/**
 * Run these, untracked, before a call that a user makes. Storage follows a changed scope in an effect, which would
 * otherwise abort a request that was made for the new user in the same tick as the login.
 */
export const beforeCallOf = /* @__PURE__ */ perStore((): (() => void)[] => []);

/** A settled value of an async process. */
export interface ProcessValue {
  readonly params: unknown;
  readonly value: unknown;
  readonly updatedAt: number;
}

/** How storage and server transfer reach the values of an async process. */
export interface ProcessPort {
  /** The values that it holds, that of the last call at the end. */
  dump(): ProcessValue[];
  /** Takes each value that is newer than its own. A `transferred` one answers the next call for its params. */
  restore(values: readonly ProcessValue[], transferred: boolean): void;
  /** Calls back whenever `dump` would give something else, except through `restore`. */
  watch(onChange: () => void): () => void;
}

/** The store's async processes by name. Complete once the store starts. */
export const processesOf = /* @__PURE__ */ perStore(() => new Map<string, ProcessPort>());

/** The store's redux actions by name, private ones too, for the DevTools dispatcher. */
export const actionsOf = /* @__PURE__ */ perStore(() => new Map<string, (payload: unknown) => void>());

interface TimeTravel {
  /**
   * 0 in the present, and a new number for each jump. An effect that sees a new number other than 0 knows that
   * its signals moved by time travel, and does not act on them.
   */
  readonly jump: WritableSignal<number>;
  /** Called before each jump patches any store: the last moment to note the present state. */
  readonly beforeJump: Set<() => void>;
}

/** DevTools' time travel, as the other features see it. */
export const TIME_TRAVEL = /* @__PURE__ */ new InjectionToken<TimeTravel>('ngrx-snap time travel', {
  factory: () => ({ jump: signal(0), beforeJump: new Set() }),
});
