// Ends a write that has failed or was aborted. Its row shows what it would without it.

import { SnapError } from 'ngrx-snap';
import { saysRowIsGone } from 'ngrx-snap/internal';
import type { QueuedWrite } from '../../rows/row';
import type { Rows } from '../../rows/rows';
import { dequeue } from '../../rows/write-queue';
import { isRemoval } from '../write';

/** Returns the later writes that cannot do without this one. They are taken back too, and the caller ends them. */
export function takeBack(rows: Rows, queued: QueuedWrite): QueuedWrite[] {
  if (!rows.pending.has(queued)) return [];
  const { row } = queued;
  const dropped = new Set([queued]);
  let rowIsGone = queued.write.kind === 'create';
  for (const later of row.writes.slice(row.writes.indexOf(queued) + 1)) {
    if (!rowIsGone && !dropped.has(later.reverses as QueuedWrite)) continue;
    dropped.add(later);
    rowIsGone ||= later.write.kind === 'create';
  }
  for (const one of dropped) dequeue(rows, one);
  rows.show(row);
  return [...dropped].slice(1);
}

/** `bulkSize` is how many rows the request was for, if it went to a bulk route. */
export function noteFailure(
  rows: Rows,
  { write, row, sentAt }: QueuedWrite,
  error: unknown,
  { bulkSize }: { bulkSize: number | undefined },
): void {
  row.error = error;
  // A bulk request's error does not say which row it is about, and its 404 may mean that there is no such route.
  const isGone = bulkSize
    ? bulkSize === 1 && error instanceof SnapError && error.code === 'not-found'
    : saysRowIsGone(error);
  // Somebody else was quicker. A push could not say so, since the row was not shown.
  if (isGone && sentAt && isRemoval(write.kind, rows.settings)) rows.learnRemoval(row);
}
