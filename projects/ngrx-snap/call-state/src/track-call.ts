import type { WritableStateSource } from '@ngrx/signals';
import type { Outcome } from 'ngrx-snap';
import { beginCall, collectionKey, injectorOf, isDestroyed, workTracker } from 'ngrx-snap/internal';
import { defer, isObservable, type Observable, tap } from 'rxjs';
import type { CallStateSlice } from './models';

/**
 * Keeps the call state right for an observable, from subscription until its first value, its end or
 * unsubscription. `loading` holds until the last of several overlapping calls ends.
 *
 * @example
 * switchMap((query) => trackCall(store, api.search(query), 'book'));
 */
export function trackCall<T, Collection extends string = ''>(
  store: WritableStateSource<CallStateSlice<NoInfer<Collection>>>,
  source: Observable<T>,
  collection?: Collection,
): Observable<T>;
/**
 * Keeps the call state right for a promise. `loading` holds until the last of several overlapping calls ends.
 *
 * @example
 * const books = await trackCall(store, api.load());
 */
export function trackCall<T, Collection extends string = ''>(
  store: WritableStateSource<CallStateSlice<NoInfer<Collection>>>,
  source: PromiseLike<T>,
  collection?: Collection,
): Promise<T>;
export function trackCall<T>(
  store: object,
  source: Observable<T> | PromiseLike<T>,
  collection?: string,
): Observable<T> | Promise<T> {
  if (isObservable(source)) {
    return defer(() => {
      const end = begin(store, collection);
      return source.pipe(
        tap({
          next: (value) => end({ status: 'success', value }),
          error: (error) => end({ status: 'error', error }),
          complete: () => end({ status: 'success', value: undefined }),
          finalize: () => end({ status: 'aborted' }),
        }),
      );
    });
  }

  const end = begin(store, collection);
  return Promise.resolve(source).then(
    (value) => {
      end({ status: 'success', value });
      return value;
    },
    (error) => {
      end({ status: 'error', error });
      throw error;
    },
  );
}

/** Of the calls to the returned function only the first counts. */
function begin(store: object, collection: string | undefined): (outcome: Outcome<unknown>) => void {
  const ends: ((outcome: Outcome<unknown>) => void)[] = [beginCall(store, collection)];
  const injector = !isDestroyed(store) && injectorOf(store);
  if (injector) ends.push(workTracker(injector, store)(collectionKey(collection, 'call')));

  return (outcome) => ends.splice(0).forEach((end) => end(outcome));
}
