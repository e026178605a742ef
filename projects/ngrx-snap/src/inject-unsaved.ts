import {
  assertInInjectionContext,
  computed,
  inject,
  InjectionToken,
  type Signal,
  signal,
  untracked,
} from '@angular/core';
import { type ExpectedWrites, UNSAVED, type UnsavedList, type UnsavedWork } from 'ngrx-snap/internal';

/** The writes and saves that would be lost if the page closed now. */
export interface Unsaved {
  /** How many there are. A CRUD call counts once for each of its rows. */
  readonly count: Signal<number>;
  /** Hurries those that are debounced, and resolves once `count()` is 0. It never rejects. */
  whenSaved(): Promise<void>;
}

/** How often `whenSaved` sends a mutation's new params. One whose answers change its params would never be done. */
const MAX_ROUNDS = 5;

const COUNT = /* @__PURE__ */ new InjectionToken<Signal<number>>('ngrx-snap unsaved count', {
  factory: () => {
    const list = inject(UNSAVED);
    // The list changes in place, so each `set` has to count as a change.
    const items = signal(list.items, { equal: () => false });
    list.listeners.add(() => untracked(() => items.set(list.items)));
    return computed(() => [...items()].reduce((sum, work) => sum + work.count(), 0));
  },
});

/**
 * Tells what has not been saved yet, for a logout button or a route guard.
 *
 * @example
 * readonly #unsaved = injectUnsaved();
 *
 * async logOut(): Promise<void> {
 *   await this.#unsaved.whenSaved();
 *   this.auth.logOut();
 * }
 */
export function injectUnsaved(): Unsaved {
  if (typeof ngDevMode !== 'undefined' && ngDevMode) assertInInjectionContext(injectUnsaved);
  const list = inject(UNSAVED);
  return { count: inject(COUNT), whenSaved: () => whenSaved(list) };
}

async function whenSaved(list: UnsavedList): Promise<void> {
  // Each is hurried once, or a save that keeps failing would be tried without pause.
  const hurried = new WeakSet<UnsavedWork>();
  const rounds = new Map<ExpectedWrites, number>();
  const expected = (): ExpectedWrites[] =>
    [...list.expected].filter((mutation) => (rounds.get(mutation) ?? 0) < MAX_ROUNDS && mutation.next());

  while (list.items.size || expected().length) {
    const changed = nextChange(list);
    for (const mutation of expected()) {
      untracked(() => mutation.next()?.hurry?.());
      // It has made its call, unless its store is still being hydrated.
      if (!mutation.next()) rounds.set(mutation, (rounds.get(mutation) ?? 0) + 1);
    }
    for (const work of [...list.items].filter((item) => !hurried.has(item))) {
      hurried.add(work);
      untracked(() => work.hurry?.());
    }
    await changed;
  }
}

function nextChange({ listeners }: UnsavedList): Promise<void> {
  return new Promise((resolve) => {
    const listener = (): void => {
      listeners.delete(listener);
      resolve();
    };
    listeners.add(listener);
  });
}
