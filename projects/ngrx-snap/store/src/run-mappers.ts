import { untracked } from '@angular/core';
import { getState, type StateSource } from '@ngrx/signals';
import type { Action } from '@ngrx/store';
import { announce, sharedCause, withCause } from 'ngrx-snap/internal';
import type { ActionMapper } from './models';

/**
 * Makes the function that hands an action to its mappers. Result actions are added to `answers`, and the changes
 * that those make have the origin `remote`.
 */
export function runMappers(
  store: object,
  mappers: readonly ActionMapper[],
  answers: WeakSet<Action>,
  dispatch: (action: Action) => void,
  report: (error: unknown) => void,
): (action: Action) => void {
  const methods = new Map<string, ((action: Action) => unknown)[]>();
  // Mappers with the same result action share a receiver, and with it one pipeline of a `reduxMethod`.
  const receivers = new Map<unknown, (result: unknown) => void>();

  for (const { types, storeMethod, resultMethod } of mappers) {
    if (resultMethod && !receivers.has(resultMethod)) {
      receivers.set(resultMethod, (result) => {
        const answer = resultMethod(result);
        answers.add(answer);
        dispatch(answer);
      });
    }
    const receiver = receivers.get(resultMethod);
    const method = (action: Action): unknown =>
      receiver ? storeMethod(action, receiver) : storeMethod(action);
    for (const type of new Set(types)) methods.set(type, [...(methods.get(type) ?? []), method]);
  }

  const announces = isSignalStore(store);
  return (action) => {
    const mapped = methods.get(action.type);
    if (!mapped) return;

    const cause = sharedCause(action, answers.has(action) ? 'remote' : 'user');
    for (const method of mapped) {
      try {
        untracked(() => withCause(cause, () => method(action)));
      } catch (error) {
        report(error);
      }
    }
    if (announces) announce(store, cause);
  };
}

/** A test may provide a plain object in the store's place. */
function isSignalStore(store: object): boolean {
  try {
    return !!untracked(() => getState(store as StateSource<object>));
  } catch {
    return false;
  }
}
