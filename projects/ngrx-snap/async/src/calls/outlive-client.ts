// Ends the writes of a mutation whose route has an `HttpClient` of its own and is destroyed. `asyncMutation` calls it.
// Nobody can tell which client `run` uses, so each write is tried, and one under way gets some time to show life.
import {
  type AsyncSource,
  failAsCutOff,
  failAsUnsent,
  isInterimEvent,
  isThenable,
  type RouteClient,
} from 'ngrx-snap/internal';
import {
  catchError,
  filter,
  firstValueFrom,
  from,
  isObservable,
  map,
  type Observable,
  Subject,
  switchMap,
  takeUntil,
  tap,
  timer,
} from 'rxjs';

const PATIENCE = 10_000;
/** Angular's code for the use of a destroyed injector. */
const INJECTOR_DESTROYED = /^NG0205/;

export function outliveClient(source: AsyncSource<unknown>, client: RouteClient): AsyncSource<unknown> {
  if (isThenable(source)) return firstValueFrom(guard(from(source), client));
  return isObservable(source) ? guard(source, client) : source;
}

function guard(source: Observable<unknown>, { injector, cutOff }: RouteClient): Observable<unknown> {
  if (injector.destroyed) {
    return source.pipe(
      catchError((error) => {
        if (INJECTOR_DESTROYED.test(error?.message)) failAsUnsent(error);
        throw error;
      }),
    );
  }

  const values = new Subject<void>();
  let answered = false;
  let inDoubt = false;
  const silence = cutOff.pipe(
    switchMap(() => {
      inDoubt = true;
      return timer(PATIENCE).pipe(takeUntil(values));
    }),
    filter(() => !answered),
    map(failAsCutOff),
  );
  return source.pipe(
    tap({
      next: (value) => {
        answered ||= !isInterimEvent(value);
        values.next();
      },
      complete: () => inDoubt && !answered && failAsCutOff(),
    }),
    takeUntil(silence),
  );
}
