import { inject, type Signal } from '@angular/core';
import { type EmptyFeatureResult, type SignalStoreFeature, withProps } from '@ngrx/signals';
import { Store } from '@ngrx/store';
import { SnapError } from 'ngrx-snap';

/**
 * Shows selectors of the classic store as signals. They are derived, so they are never stored, undone or reset.
 *
 * @example
 * signalStore(withSelectors({ user: selectUser }));
 */
export function withSelectors<Selectors extends Record<string, (state: never) => unknown>>(
  selectors: Selectors,
): SignalStoreFeature<
  EmptyFeatureResult,
  { state: {}; props: { [Name in keyof Selectors]: Signal<ReturnType<Selectors[Name]>> }; methods: {} }
>;
export function withSelectors(selectors: Record<string, (state: never) => unknown>): SignalStoreFeature {
  return withProps(() => {
    if (typeof ngDevMode !== 'undefined' && ngDevMode) assertUsable(selectors);

    const classic = inject<Store<never>>(Store);
    return Object.fromEntries(
      Object.entries(selectors).map(([name, selector]) => [name, classic.selectSignal(selector)]),
    );
  });
}

function assertUsable(selectors: object): void {
  if (!inject(Store, { optional: true })) {
    throw new SnapError('misuse', 'withSelectors() needs the classic store. Add provideStore().');
  }
  for (const [name, selector] of Object.entries(selectors)) {
    if (typeof selector !== 'function') {
      throw new SnapError('misuse', `The selector "${name}" is not a function. Look for a circular import.`);
    }
  }
}
