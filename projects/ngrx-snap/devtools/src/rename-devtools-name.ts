import type { StateSource } from '@ngrx/signals';
import { perStore } from 'ngrx-snap/internal';

/** Filled in by `withDevtools` where it is active, so that renaming brings no DevTools code into a bundle. */
export const renamerOf = /* @__PURE__ */ perStore((): { rename?: (name: string) => void } => ({}));

/**
 * Gives one instance of a store another name in the monitor. A name that is taken gets a suffix. Where DevTools
 * is not active, it does nothing.
 *
 * @example
 * ngOnInit() {
 *   renameDevtoolsName(this.store, `book-${this.id()}`);
 * }
 */
export function renameDevtoolsName(store: StateSource<object>, name: string): void {
  renamerOf(store).rename?.(name);
}
