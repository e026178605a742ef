// Ends a write that has failed or was aborted. Its row shows what it would without it.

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

/** An error that `isShared` by several rows does not say which of them it is about. */
export function noteFailure(
  rows: Rows,
  { write, row, sentAt }: QueuedWrite,
  error: unknown,
  { isShared }: { isShared: boolean },
): void {
  row.error = error;
  // Somebody else was quicker. A push could not say so, since the row was not shown.
  const isGone = !isShared && saysRowIsGone(error);
  if (isGone && sentAt && isRemoval(write.kind, rows.settings)) rows.learnRemoval(row);
}
