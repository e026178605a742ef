import { effect, inject, type Signal, untracked } from '@angular/core';
import { observe, sliceKeys, TIME_TRAVEL } from 'ngrx-snap/internal';

/**
 * Calls back with a member's value, now and whenever it has changed, but not with the past that DevTools shows.
 * Needs an injection context.
 */
export function followSignal(source: object, name: string, onValue: (value: unknown) => void): void {
  const member = (source as Record<string, Signal<unknown>>)[name];
  const { jump } = inject(TIME_TRAVEL);
  const slices = slicesOf(source);
  let last: unknown;
  const see = (value: unknown): void => {
    if (!Object.is(value, last)) onValue((last = value));
  };

  see(untracked(member));
  if (slices) {
    observe(source, ({ cause, state }) => {
      if (cause.origin !== 'devtools') see(slices.includes(name) ? state[name] : member());
    });
  }
  // Nothing else tells of a change that no patch made: to linked state, a computed or a service's signal.
  effect(() => {
    const value = member();
    if (!jump()) untracked(() => see(value));
  });
}

/** `undefined` for an injectable that is no store. */
function slicesOf(source: object): PropertyKey[] | undefined {
  try {
    return sliceKeys(source);
  } catch {
    return undefined;
  }
}
