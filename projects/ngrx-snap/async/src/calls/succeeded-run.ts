import type { Outcome, Run } from 'ngrx-snap';

/** The run of a cache hit. It is a plain promise, because awaiting an `OpenRun` costs more than the hit does. */
export function succeededRun(outcome: Outcome<unknown>): Run<unknown> {
  const run = Promise.resolve(outcome) as Run<unknown>;
  run.abort = abort;
  run.unwrap = unwrap;
  return run;
}

function abort(): void {
  // It has ended already.
}

function unwrap(this: Promise<{ value: unknown }>): Promise<unknown> {
  return this.then(({ value }) => value);
}
