import type { EntityId } from '@ngrx/signals/entities';
import type { RowList } from '../lists/row-list';
import type { QueuedWrite, Row } from './row';
import type { Rows } from './rows';
import { setQueue } from './write-queue';

/**
 * Gives a row the id that the answer to a write has for it. A list or a push may have brought it under that id
 * already, and then the two become one. Returns whether something newer than the answer is known of it that way.
 */
export function moveToId(
  { rows, list }: { rows: Rows; list: RowList },
  row: Row,
  id: EntityId,
  sentAt: number,
): boolean {
  const other = rows.holder(id);
  rows.identity.see(id);
  rows.rename(row, id);
  list.version++;
  if (!other || other === row) return false;

  // A row that was known before the write was sent is an earlier one, whose id the server has used again.
  const isSame = other.firstSeenAt > sentAt;
  if (isSame) {
    for (const queued of other.writes) queued.row = row;
    const turn = (queued: QueuedWrite): number => (queued.sentAt ? 0 : queued.madeAt);
    setQueue(
      row,
      [...other.writes, ...row.writes].sort((a, b) => turn(a) - turn(b)),
    );
    setQueue(other, []);
    if (other.listed) list.insert(row, list.order.indexOf(other));
    row.deleted = other.deleted;
    row.knownAt = other.knownAt;
    row.laterChanges = other.laterChanges;
    rows.setConfirmed(row, other.confirmed);
    other.mergedInto = row;
  }
  other.deleted = true;
  rows.setConfirmed(other, undefined);
  return isSame && other.changedAt > sentAt;
}
