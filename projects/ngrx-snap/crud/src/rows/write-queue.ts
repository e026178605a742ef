// Puts writes into their row's queue and takes them out again. The stages that show, confirm and take back call it.

import type { Write } from 'ngrx-snap/internal';
import { asShown, isEdit } from '../writes/write';
import type { QueuedWrite, Row } from './row';
import type { Rows } from './rows';

export function enqueue(rows: Rows, queued: QueuedWrite): void {
  const { row } = queued;
  row.writes.push(queued);
  row.visibleWrites = withWrite(row.visibleWrites, queued);
  rows.pending.add(queued);
  rows.show(row);
}

/** The caller shows the row again. */
export function dequeue(rows: Rows, queued: QueuedWrite): void {
  const { row, lookalike } = queued;
  rows.pending.delete(queued);
  if (row.writes[0] === queued) {
    // The oldest write overwrites no other.
    row.writes.shift();
    if (row.visibleWrites[0] === queued) row.visibleWrites.shift();
  } else {
    setQueue(
      row,
      row.writes.filter((other) => other !== queued),
    );
  }
  if (!lookalike) return;
  lookalike.hidden = false;
  rows.show(lookalike);
}

export function setQueue(row: Row, writes: QueuedWrite[]): void {
  row.writes = writes;
  row.visibleWrites = writes.reduce(withWrite, []);
}

function withWrite(visible: QueuedWrite[], queued: QueuedWrite): QueuedWrite[] {
  const later = asShown(queued.write);
  return [...visible.filter(({ write }) => !overwrites(later, asShown(write))), queued];
}

function overwrites(later: Write, earlier: Write): boolean {
  if (later.ifStill || !isEdit(earlier.kind)) return false;
  if (later.kind === 'update') return true;
  const isPatchOfPatch = later.kind === 'patch' && earlier.kind === 'patch';
  return isPatchOfPatch && Object.keys(earlier.fields).every((key) => Object.hasOwn(later.fields, key));
}

/** Moves the newest write of a row ahead of those before it that it `precedes`. */
export function moveAhead(rows: Rows, queued: QueuedWrite, precedes: (other: QueuedWrite) => boolean): void {
  const { writes } = queued.row;
  let index = writes.length - 1;
  while (index > 0 && precedes(writes[index - 1])) index--;
  moveTo(rows, queued, index);
}

/** Gives a write this place in its row's queue. */
export function moveTo(rows: Rows, queued: QueuedWrite, index: number): void {
  const { row } = queued;
  if (row.writes[index] === queued) return;
  const others = row.writes.filter((other) => other !== queued);
  setQueue(row, [...others.slice(0, index), queued, ...others.slice(index)]);
  rows.show(row);
}
