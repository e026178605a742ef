// Ends a write that the server has taken: its answer becomes the confirmed row, under the id that the answer has.

import { NEVER_SENT } from 'ngrx-snap/internal';
import { isFiltered, isSameList } from '../../lists/query';
import { ETAGS } from '../../rows/etags';
import { agreeOn, changedKeys, type Fields, inClassOf, pickFields, withChanges } from '../../rows/fields';
import { isId } from '../../rows/identity';
import { moveToId } from '../../rows/move-to-id';
import type { QueuedWrite } from '../../rows/row';
import type { Rows } from '../../rows/rows';
import { dequeue } from '../../rows/write-queue';
import type { StageContext } from '../stage';
import { applyWrite, isEdit, isRemoval, writtenKeys } from '../write';

/** Gives the call's value for this row. It throws if the answer is of no use. */
export function confirm(
  { owner, gateway, ledger }: StageContext,
  queued: QueuedWrite,
  answer: unknown,
): unknown {
  const { rows, list } = ledger;
  const { write, row, before } = queued;
  const { kind } = write;
  const expected = applyWrite(write, row.confirmed ?? before, row.id, rows);
  const answered = rowIn(answer, queued, expected, rows);
  const id = rows.identity.of(answered) ?? row.id;
  const needsId = kind === 'create' && answer !== NEVER_SENT;
  if (needsId && rows.identity.isTemporary(id)) {
    throw gateway.error('invalid-output', 'The source answered a create without an id');
  }

  queued.after = answered ?? expected;
  const sentAt = queued.sentAt ?? rows.now();
  const wasRemoved = kind !== 'create' && !row.confirmed && rows.wasRetiredSince(sentAt, row.id);
  const newer = queued.after ? newerFields(queued, queued.after) : [];
  dequeue(rows, queued);
  const isOvertaken = (needsId || id !== row.id) && moveToId(ledger, row, id, sentAt);

  if (isRemoval(kind, rows.settings)) {
    if (!row.listed && !row.deleted && !isFiltered(list.query.filter)) list.countUnloaded(-1);
    row.deleted = true;
    rows.learnRemoval(row);
  } else if (!wasRemoved && !isOvertaken && rows.holder(row.id) === row) {
    const isWhole = !!answered || kind === 'create' || (kind === 'update' && !!row.confirmed);
    const current = row.confirmed ?? queued.pushes?.reduce(withChanges, {});
    if (isWhole) rows.learnRow(row, withSome(queued.after as Fields, pickFields(current, newer)));
    else
      rows.learnChanges(
        row,
        pickFields(
          write.fields,
          Object.keys(write.fields).filter((key) => !newer.includes(key)),
        ),
      );
    row.etag = ETAGS.get(answer as object);
  }
  rows.show(row);

  if (queued.addsToList && row.confirmed) {
    row.added = { at: rows.now(), list: { filter: write.filter, url: write.url } };
    if (isSameList(write, owner.askedList)) list.insertNew(row);
  }
  if (!isEdit(kind)) list.resizedAt = rows.now();
  if (kind === 'delete' || kind === 'destroy') return row.id;
  return row.confirmed ?? queued.after ?? rows.identity.assign(write.fields, row.id);
}

function withSome(row: Fields, changes: Fields): Fields {
  return Object.keys(changes).length ? withChanges(row, changes) : row;
}

/** The row that an answer confirms. `undefined` if it holds none, so that the write's own change counts. */
function rowIn(
  answer: unknown,
  queued: QueuedWrite,
  expected: Fields | undefined,
  rows: Rows,
): Fields | undefined {
  const { identity } = rows;
  if (isId(answer) && answer !== '') return expected && identity.assign(expected, identity.parse(answer));
  if (identity.of(answer) === undefined) return undefined;

  if (isWholeRow(answer as Fields, queued, rows)) return inClassOf(expected, answer as Fields);
  return expected && withChanges(expected, answer as Fields);
}

/** Some servers answer with only the id, the fields that a patch sent, and fields of their own such as a time. */
function isWholeRow(
  answer: Fields,
  { write, row, before }: QueuedWrite,
  { identity, settings }: Rows,
): boolean {
  const replaces = write.kind === 'create' || write.kind === 'update';
  const [sent, known] = replaces ? [{}, write.fields] : [write.fields, row.confirmed ?? before];
  const others = Object.keys(known ?? answer).filter(
    (key) => key !== identity.key && key !== settings.locking?.field && !Object.hasOwn(sent, key),
  );
  const answered = others.filter((key) => Object.hasOwn(answer, key));
  if (answered.length === others.length || write.kind === 'create') return answered.length > 0;
  // It is either a whole row that has lost some keys, or a short answer with fields such as `savedAt`, which the row has
  // after one save. It counts as whole if it repeats enough fields unchanged. In doubt it is merged, which loses nothing.
  const unchanged = answered.filter((key) => agreeOn(key, answer, known)).length;
  const changed = answered.length - unchanged;
  const lacking = others.length - answered.length;
  return unchanged >= lacking && unchanged > changed;
}

/** The fields in which the row has heard of a later change than the answer has. */
function newerFields({ write, row, before, pushes = [] }: QueuedWrite, answered: Fields): string[] {
  if (!pushes.length && row.confirmed === before) return [];
  const written = new Set(write.kind === 'create' ? [] : writtenKeys(write, before));
  // A read has brought a change that the answer does not have yet.
  const read = before && row.confirmed ? changedKeys(before, row.confirmed) : [];
  const readLater = read.filter((key) => !written.has(key) && agreeOn(key, before, answered));

  // Pushes come in order. One that agrees with the answer may be this write's echo, and those before it are older.
  const echo = pushes
    .map((changes) => Object.keys(changes).every((key) => agreeOn(key, changes, answered)))
    .lastIndexOf(true);
  // Without an echo, a push that has the old value of a written field is a whole row from before the write.
  const isAfterWrite = (key: string, index: number): boolean =>
    index > echo && (echo >= 0 || !agreeOn(key, pushes[index], before));
  const pushed = pushes.flatMap((changes, index) =>
    Object.keys(changes).filter((key) => !written.has(key) || isAfterWrite(key, index)),
  );
  return [...readLater, ...pushed];
}
