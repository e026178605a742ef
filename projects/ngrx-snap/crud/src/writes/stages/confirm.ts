// Ends a write that the server has taken: its answer becomes the confirmed row, under the id that the answer has.

import { NEVER_SENT } from 'ngrx-snap/internal';
import { isFiltered, isSameList } from '../../lists/query';
import { ETAGS } from '../../rows/etags';
import { agreeOn, changedKeys, type Fields, inClassOf, pickFields, withChanges } from '../../rows/fields';
import { isId } from '../../rows/identity';
import { moveToId } from '../../rows/move-to-id';
import type { QueuedWrite } from '../../rows/row';
import type { Rows } from '../../rows/rows';
import { noteServerForms } from '../../rows/server-forms';
import { dequeue } from '../../rows/write-queue';
import type { StageContext } from '../stage';
import { applyWrite, isEdit, isRemoval, writtenKeys } from '../write';

/** A write as it was sent, with what this page knows of its row. */
type Sent = Pick<QueuedWrite, 'write' | 'row' | 'before' | 'pushes'>;

/** Gives the call's value for this row. It throws if the answer is of no use. */
export function confirm(context: StageContext, queued: QueuedWrite, answer: unknown): unknown {
  const { rows } = context.ledger;
  const { write, row } = queued;
  if (answer === NEVER_SENT) {
    if (write.kind === 'create' && !queued.reverses) row.deleted = true;
    dequeue(rows, queued);
    rows.show(row);
  } else {
    takeAnswer(context, queued, answer);
  }
  if (write.kind === 'delete' || write.kind === 'destroy') return row.id;
  return row.confirmed ?? queued.after ?? rows.identity.assign(write.fields, row.id);
}

function takeAnswer({ owner, gateway, ledger }: StageContext, queued: QueuedWrite, answer: unknown): void {
  const { rows, list } = ledger;
  const { row, before, pushes } = queued;
  const write = queued.sentAs ?? queued.write;
  const sent: Sent = { write, row, before, pushes };
  const { kind } = write;
  const expected = applyWrite(write, row.confirmed ?? before, row.id, rows);
  const answered = rowIn(answer, sent, expected, rows);
  const id = rows.identity.of(answered) ?? row.id;
  if (kind === 'create' && rows.identity.isTemporary(id)) {
    throw gateway.error('invalid-output', 'The source answered a create without an id');
  }

  queued.after = answered ?? expected;
  if (answered) noteServerForms(row, pickFields(write.fields, writtenKeys(write, before)), answered);
  const sentAt = queued.sentAt ?? rows.now();
  const wasRemoved = kind !== 'create' && !row.confirmed && rows.wasRetiredSince(sentAt, row.id);
  const newer = queued.after ? newerFields(sent, queued.after) : [];
  dequeue(rows, queued);
  const isOvertaken = (kind === 'create' || id !== row.id) && moveToId(ledger, row, id, sentAt);

  if (isRemoval(kind, rows.settings)) {
    if (!row.listed && !row.deleted && !isFiltered(list.query.filter)) list.countUnloaded(-1);
    row.deleted = true;
    rows.learnRemoval(row);
  } else if (!wasRemoved && !isOvertaken && rows.holder(row.id) === row) {
    const isWhole = !!answered || kind === 'create' || (kind === 'update' && !!row.confirmed);
    const current = row.confirmed ?? queued.pushes?.reduce(withChanges, {});
    // A read that has found the new row is later than its first answer, which the server may have kept for a day.
    if (kind === 'create' && queued.isRepeat && row.knownAt > sentAt)
      newer.push(...Object.keys(row.confirmed ?? {}));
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
}

function withSome(row: Fields, changes: Fields): Fields {
  return Object.keys(changes).length ? withChanges(row, changes) : row;
}

/** The row that an answer confirms. `undefined` if it holds none, so that the write's own change counts. */
function rowIn(answer: unknown, sent: Sent, expected: Fields | undefined, rows: Rows): Fields | undefined {
  const { identity } = rows;
  if (isId(answer) && answer !== '') return expected && identity.assign(expected, identity.parse(answer));
  if (identity.of(answer) === undefined) return undefined;

  if (isWholeRow(answer as Fields, sent, rows)) return inClassOf(expected, answer as Fields);
  return expected && withChanges(expected, answer as Fields);
}

/** Some servers answer with only the id, the fields that a patch sent, and fields of their own such as a time. */
function isWholeRow(answer: Fields, { write, row, before }: Sent, { identity, settings }: Rows): boolean {
  const replaces = write.kind === 'create' || write.kind === 'update';
  const [sent, known] = replaces ? [{}, write.fields] : [write.fields, row.confirmed ?? before];
  const others = Object.keys(known ?? answer).filter(
    (key) => key !== identity.key && key !== settings.locking?.field && !Object.hasOwn(sent, key),
  );
  const answered = others.filter((key) => Object.hasOwn(answer, key));
  if (answered.length === others.length || write.kind === 'create') return answered.length > 0;
  // It is either a whole row that has lost some keys, or a short answer with fields such as `savedAt`, which the row has
  // after one save. A whole row repeats more fields than it lacks or changes, and a short answer has mostly the server's
  // own, which change with each save. In doubt it is merged, which loses nothing.
  const unchanged = answered.filter((key) => agreeOn(key, answer, known)).length;
  const changed = answered.length - unchanged;
  const lacking = others.length - answered.length;
  return unchanged >= lacking && unchanged > changed;
}

/** The fields in which the row has heard of a later change than the answer has. */
function newerFields({ write, row, before, pushes = [] }: Sent, answered: Fields): string[] {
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
