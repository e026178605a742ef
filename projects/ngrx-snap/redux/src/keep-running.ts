import { EMPTY, Observable, of, retry } from 'rxjs';

const MAX_FAILED_STARTS = 10;
const START_TIME = 1000;

/**
 * Reports each failure of `source` and subscribes again, until ten subscriptions in a row have failed to start.
 *
 * A start has failed if the error comes during the subscription, or soon after it with no input in between:
 * otherwise a request that is made on subscription would be repeated without end while its server is down.
 */
export function keepRunning(
  source: Observable<unknown>,
  countInputs: () => number,
  report: (error: unknown) => void,
): Observable<unknown> {
  let failedStarts = 0;
  let subscribed: { at: number; inputs: number } | undefined;

  const attempt = new Observable((subscriber) => {
    subscribed = undefined;
    source.subscribe(subscriber);
    subscribed = { at: Date.now(), inputs: countInputs() };
  });
  const delay = (error: unknown): Observable<unknown> => {
    const started =
      subscribed && (countInputs() > subscribed.inputs || Date.now() - subscribed.at >= START_TIME);
    failedStarts = started ? 0 : failedStarts + 1;
    report(error);
    return failedStarts < MAX_FAILED_STARTS ? of(0) : EMPTY;
  };
  return attempt.pipe(retry({ delay }));
}
