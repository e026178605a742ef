import { type CallState, collectionKey, errorMessage } from 'ngrx-snap/internal';
import type { CallStateSlice } from './models';

export function setCallState<Collection extends string>(
  state: CallState,
  collection: Collection | undefined,
): CallStateSlice<Collection> {
  return { [collectionKey(collection, 'callState')]: state } as CallStateSlice<Collection>;
}

/**
 * Sets the call state to `loading`.
 *
 * @example
 * patchState(store, setLoading('book'));
 */
export function setLoading<Collection extends string = ''>(
  collection?: Collection,
): CallStateSlice<NoInfer<Collection>> {
  return setCallState('loading', collection);
}

/**
 * Sets the call state to `loaded`.
 *
 * @example
 * patchState(store, { books }, setLoaded());
 */
export function setLoaded<Collection extends string = ''>(
  collection?: Collection,
): CallStateSlice<NoInfer<Collection>> {
  return setCallState('loaded', collection);
}

/**
 * Sets the call state to the message of an `Error`, an `HttpErrorResponse`, a string or anything else.
 *
 * @example
 * patchState(store, setError(error, 'book'));
 */
export function setError<Collection extends string = ''>(
  error: unknown,
  collection?: Collection,
): CallStateSlice<NoInfer<Collection>> {
  return setCallState({ error: errorMessage(error) }, collection);
}
