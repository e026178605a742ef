import type { ActionSpecs, AllActions, EffectsFactory } from './models';

/**
 * Types the `effects` of `withRedux` that are written apart from their store. To use the store, annotate the
 * third parameter with the members that the effects need.
 *
 * @example
 * const effects = createEffects(bookActions, (actions, create) => {
 *   const api = inject(BookApi);
 *   return { load$: create(actions.load).pipe(switchMap(() => api.all()), tap(actions.loaded)) };
 * });
 */
export function createEffects<Specs extends ActionSpecs, Store = unknown>(
  _actions: Specs,
  effects: EffectsFactory<AllActions<Specs>, Store>,
): EffectsFactory<AllActions<Specs>, Store> {
  return effects;
}
