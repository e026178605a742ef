import type { Action } from '@ngrx/store';
import { SnapError } from 'ngrx-snap';
import type { SharedActionCreator } from 'ngrx-snap/redux';
import type { ActionMapper } from './models';

/**
 * Calls a store method with each of these actions.
 *
 * @example
 * mapAction(bookActions.loaded, bookActions.loadedByAuthor, store.setBooks);
 */
export function mapAction<Creators extends readonly [SharedActionCreator, ...SharedActionCreator[]]>(
  ...args: [...creators: Creators, storeMethod: (action: ReturnType<Creators[number]>) => unknown]
): ActionMapper;
/**
 * Calls a `reduxMethod` with each of these actions, and dispatches each of its results as the last action.
 *
 * @example
 * mapAction(bookActions.load, store.loadBooks, bookActions.loaded);
 */
export function mapAction<Creators extends readonly [SharedActionCreator, ...SharedActionCreator[]], Result>(
  ...args: [
    ...creators: Creators,
    storeMethod: (action: ReturnType<Creators[number]>, onResult: (result: Result) => unknown) => unknown,
    resultAction: (result: Result) => Action,
  ]
): ActionMapper;
export function mapAction(...args: unknown[]): ActionMapper {
  // Read from the end, because a method made by `withRedux` has a `type` like a creator.
  const methodAt = args.length - (isCreator(args.at(-2)) ? 1 : 2);
  const creators = args.slice(0, methodAt);
  const [storeMethod, resultMethod] = args.slice(methodAt);

  if (typeof ngDevMode !== 'undefined' && ngDevMode) {
    if (methodAt < 1 || !creators.every(isCreator) || args.some((arg) => typeof arg !== 'function')) {
      throw new SnapError(
        'misuse',
        'mapAction() takes action creators, then a store method, then at most one creator for its results.',
      );
    }
  }
  const types = (creators as SharedActionCreator[]).map((creator) => creator.type);
  return { types, storeMethod, resultMethod } as ActionMapper;
}

/**
 * Collects the mappers of `createReduxState`.
 *
 * @example
 * createReduxState('book', BookStore, (store) => withActionMappers(mapAction(bookActions.clear, store.clear)));
 */
export function withActionMappers(...mappers: ActionMapper[]): ActionMapper[] {
  return mappers;
}

export function isCreator(value: unknown): value is SharedActionCreator {
  return typeof value === 'function' && typeof (value as SharedActionCreator).type === 'string';
}
