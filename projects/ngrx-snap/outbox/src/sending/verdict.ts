// What a failed request says of its write: whether the server may have carried it out all the same.

import { SnapError } from 'ngrx-snap';
import { saysRowIsGone } from 'ngrx-snap/internal';
import type { Entry } from '../stored/entry';
import { statusOf } from '../stored/stored-error';

/** Of this one request. `wasOnline` is the browser's word, at its start or at its end. */
export function mayHaveArrived(error: unknown, { wasOnline }: { wasOnline: boolean }): boolean {
  if (error instanceof SnapError) return error.code === 'timeout' || error.code === 'invalid-output';
  const status = statusOf(error);
  if (status === 0) return wasOnline;
  // A status below 400 comes with an answer that could not be read.
  return status === undefined || status < 400 || (status >= 500 && status !== 503);
}

/** An error without a status is how many sources refuse a write, unless it comes from parsing an answer. */
export function isRefusalWithoutStatus(error: unknown): boolean {
  return (
    statusOf(error) === undefined && !(error instanceof SnapError) && (error as Error)?.name !== 'SyntaxError'
  );
}

/** Whether the server has judged the write itself, and so has not carried out an earlier request for it either. */
export function refusesContent(error: unknown): boolean {
  return error instanceof SnapError ? !!error.conflict : [400, 422].includes(statusOf(error) ?? NaN);
}

/** Whether the error of a repeated write says that its first request was carried out. */
export function meansDone({ kind, isTemporary, isAmbiguous }: Entry, error: unknown): boolean {
  const isTaken = statusOf(error) === 409 || (error instanceof SnapError && error.code === 'conflict');

  if (kind === 'create') return !isTemporary && !isAmbiguous && isTaken;
  return (kind === 'delete' || kind === 'destroy') && saysRowIsGone(error);
}

/** Whether the way to the server is broken: there was no answer, or only a gateway's. */
export function isOutage(error: unknown): boolean {
  if (error instanceof SnapError) return error.code === 'timeout';
  return [0, 502, 504].includes(statusOf(error) ?? NaN);
}
