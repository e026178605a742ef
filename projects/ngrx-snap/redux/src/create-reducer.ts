import type { StateSignals, WritableStateSource } from '@ngrx/signals';
import type { ActionSpecs, AllActions, ReducerFactory } from './models';

/**
 * Types a `reducer` of `withRedux` that is written apart from its store.
 *
 * @example
 * const reducer = createReducer<BookState, typeof bookActions>((actions, on) => {
 *   on(actions.loaded, (store, { books }) => ({ books }));
 * });
 */
export function createReducer<State extends object, Specs extends ActionSpecs = {}>(
  reducer: ReducerFactory<AllActions<Specs>, State, StateSignals<State> & WritableStateSource<State>>,
): ReducerFactory<AllActions<Specs>, State, StateSignals<State> & WritableStateSource<State>> {
  return reducer;
}
