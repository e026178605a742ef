import { InjectionToken, signal, type WritableSignal } from '@angular/core';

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
