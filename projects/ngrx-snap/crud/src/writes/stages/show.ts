// Puts a write on top of its row, where the user sees it at once.

import type { Write } from 'ngrx-snap/internal';
import type { Fields } from '../../rows/fields';
import { QueuedWrite, type Row } from '../../rows/row';
import type { Rows } from '../../rows/rows';
import { enqueue } from '../../rows/write-queue';
import type { Intent, StageContext } from '../stage';
import { isEdit } from '../write';

export function show(
  { owner, ledger: { rows, list } }: StageContext,
  write: Write,
  intent: Intent,
): QueuedWrite {
  const { kind } = write;
  const row = kind === 'create' ? rowForDraft(rows, write.fields, intent.row) : (intent.row as Row);
  const queued = new QueuedWrite(
    write.rowId === row.id ? write : { ...write, rowId: row.id },
    row,
    rows.now(),
  );
  queued.reverses = intent.reverses;
  queued.refresh = intent.refresh;
  queued.before = row.optimistic ?? intent.reverses?.after;

  // Only the server knows whether a row that is not listed belongs to this filter and page.
  const { belongs = kind === 'create' || row.listed || owner.holdsAll } = intent;
  const isUnknown = !row.confirmed && !row.writes.length && !row.deleted && !intent.reverses;
  queued.addsToList =
    (belongs || (kind === 'create' && !!intent.isRestored)) &&
    (kind === 'create' || kind === 'restore' || (isEdit(kind) && isUnknown));

  row.pinned = true;
  row.error = undefined;
  if (kind === 'create' && belongs) list.insertNew(row);
  enqueue(rows, queued);
  return queued;
}

/** The row for a draft: under its own id if that is free, else under a temporary one. */
function rowForDraft(rows: Rows, draft: Fields, deleted: Row | undefined): Row {
  if (deleted) {
    if (rows.holder(deleted.id) !== deleted) rows.rename(deleted, rows.temporaryId());
    return deleted;
  }
  const id = rows.identity.of(draft);
  const holder = id === undefined ? id : rows.holder(id);
  if (id === undefined || rows.identity.isTemporary(id) || holder?.confirmed || holder?.writes.length) {
    return rows.add(rows.temporaryId());
  }
  return holder ?? rows.add(id);
}
