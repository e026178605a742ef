import { EMPTY, Observable, of, retry, tap } from 'rxjs';

const MAX_FAILED_STARTS = 10;
/** A request that is made on subscription would be repeated without end while its server is down. */
const MAX_UNPROVOKED = 100;

/**
 * Reports each failure of `source` and subscribes again. It gives up after ten failures in a row during the
 * subscription itself, or after a hundred later ones with neither an input nor a value in between.
 */
export function keepRunning(
  source: Observable<unknown>,
  countInputs: () => number,
  report: (error: unknown) => void,
): Observable<unknown> {
  let subscribed = false;
  let inputs = 0;
  let failedStarts = 0;
  let unprovoked = 0;

  const attempt = new Observable((subscriber) => {
    subscribed = false;
    source.pipe(tap(() => subscribed && (unprovoked = 0))).subscribe(subscriber);
    subscribed = true;
    inputs = countInputs();
  });
  const delay = (error: unknown): Observable<unknown> => {
    failedStarts = subscribed ? 0 : failedStarts + 1;
    unprovoked = countInputs() > inputs ? 0 : unprovoked + 1;
    report(error);
    return failedStarts < MAX_FAILED_STARTS && unprovoked < MAX_UNPROVOKED ? of(0) : EMPTY;
  };
  return attempt.pipe(retry({ delay }));
}
