import { assertInInjectionContext, type Injector } from '@angular/core';
import type { StateSource } from '@ngrx/signals';
import { type FeedEntry, observe, type StateChange } from 'ngrx-snap/internal';

/**
 * Reports each patch that changed something, synchronously and in order, until the injection context is
 * destroyed. A patch made by a listener is reported after the current one.
 *
 * @example
 * watchChanges(store, ({ label, origin, keys }) => {
 *   if (origin === 'user') audit.record(label, keys);
 * });
 */
export function watchChanges<State extends object>(
  store: StateSource<State>,
  listener: (change: StateChange<NoInfer<State>>) => void,
  options?: { injector?: Injector },
): { destroy(): void } {
  if (typeof ngDevMode !== 'undefined' && ngDevMode && !options?.injector)
    assertInInjectionContext(watchChanges);

  const onEntry = ({ cause: { label, origin, payload }, keys, previous, state }: FeedEntry): void => {
    if (state === previous) return;
    const change = { label, origin, keys, previous, state };
    listener((payload === undefined ? change : { ...change, payload }) as StateChange<State>);
  };
  return { destroy: observe(store, onEntry, options?.injector) };
}
