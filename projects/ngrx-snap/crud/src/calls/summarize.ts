import type { EntityId } from '@ngrx/signals/entities';
import { type Outcome, type RowFailure, SnapError } from 'ngrx-snap';
import type { Job } from './batch';

/** A call's outcome from those of its rows, and the values of the rows that succeeded. */
export function summarize<Part>(
  name: string,
  call: string,
  job: Job<Part> & { idOf?(part: Part): EntityId },
  outcomes: Map<Part, Outcome<unknown>>,
): [Outcome<unknown>, unknown[]] {
  const values: unknown[] = [];
  const failures: RowFailure[] = [];
  let other: Outcome<unknown> | undefined;
  for (const part of job.parts) {
    const outcome = outcomes.get(part) as Outcome<unknown>;
    if (outcome.status === 'success') values.push(outcome.value);
    else if (outcome.status === 'error') failures.push({ id: job.idOf?.(part) ?? '', error: outcome.error });
    else other = outcome;
  }

  const many = call.endsWith('Many');
  if (!failures.length) return [other ?? { status: 'success', value: many ? values : values[0] }, values];

  const cause = failures[0].error;
  const oneRequest = !many || (job.bulk && !values.length && failures.every(({ error }) => error === cause));
  const message = `"${name}" failed for ${failures.length} of ${job.parts.length} rows.`;
  const error = oneRequest ? cause : new SnapError('partial', message, { failures, cause });
  return [{ status: 'error', error }, values];
}
