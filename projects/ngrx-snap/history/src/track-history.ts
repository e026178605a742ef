import { assertInInjectionContext, inject, Injector } from '@angular/core';
import type { StateSource } from '@ngrx/signals';
import { rolesOf } from 'ngrx-snap/internal';
import type { CollectionName, HistoryMethods, HistoryOptions, HistoryProps, UndoRedoOptions } from './models';
import { assertOptions } from './steps/coverage';
import { createHistory } from './steps/create-history';

type StateOf<Store> = Store extends StateSource<infer State> ? State : never;
type SliceName<State> = State extends unknown ? keyof State : never;

/** Options of `trackHistory`. `State` is the union of the stores' states, and a name counts in each store that has it. */
export interface TrackHistoryOptions<State extends object> extends Pick<
  UndoRedoOptions<State>,
  'maxStackSize' | 'groupWithin'
> {
  /** Covers only these slices, and `collections`. Default: every durable slice that `withCrud` does not own. */
  pick?: readonly SliceName<State>[];
  /** Slices to leave out. Default: none. */
  omit?: readonly SliceName<State>[];
  /** Entity collections to cover, as in `withUndoRedo`. Default: none. */
  collections?: readonly CollectionName<State>[];
  /** The history ends with it. Default: that of the injection context. */
  injector?: Injector;
}

/** One history over several stores. */
export interface TrackedHistory extends Readonly<HistoryProps>, Readonly<HistoryMethods> {
  /** Stops recording and forgets all steps. */
  destroy(): void;
}

/**
 * Records one history over several stores. A `transaction` across them is one step.
 *
 * @example
 * readonly history = trackHistory([inject(CartStore), inject(WishListStore)]);
 */
export function trackHistory<Stores extends readonly StateSource<object>[]>(
  stores: readonly [...Stores],
  options?: NoInfer<TrackHistoryOptions<StateOf<Stores[number]>>>,
): TrackedHistory;
export function trackHistory(
  stores: readonly object[],
  options: HistoryOptions & { injector?: Injector } = {},
): TrackedHistory {
  // A store and a feature's view of it are different objects with the same roles.
  const distinct = [...new Map(stores.map((store) => [rolesOf(store), store])).values()];
  if (typeof ngDevMode !== 'undefined' && ngDevMode) {
    if (!options.injector) assertInInjectionContext(trackHistory);
    assertOptions('trackHistory', distinct, options);
  }
  const { props, methods, start, destroy } = createHistory(
    distinct,
    options,
    options.injector ?? inject(Injector),
  );
  start();
  return { ...props, ...methods, destroy };
}
