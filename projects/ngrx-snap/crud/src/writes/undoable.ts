// Makes `undo` and `redo` for the writes of one call. Each sends the opposite writes down the same line.

import { type UndoableWrite, type Write, type WriteKind } from 'ngrx-snap/internal';
import { agreeOn, dropsKey, type Fields, pickFields } from '../rows/fields';
import type { QueuedWrite } from '../rows/row';
import { conditionsFor } from './conditions';
import type { Intent, StageContext } from './stage';
import { editedKeys, isEdit, writtenKeys } from './write';

/** Sends the writes of an undo or a redo. Calls back with them unless they are refused. */
export type Rewrite = (
  kind: WriteKind,
  intents: Intent[],
  onWrites: (writes: readonly QueuedWrite[]) => void,
) => Promise<void>;

type Direction = 'undo' | 'redo';

/** For one row: its write, then an undo, a redo and so on by turns. */
type Trail = QueuedWrite[];

/** Gives nothing for a call that has nothing to take back. */
export function undoable(
  writes: readonly QueuedWrite[],
  { gateway, ledger: { rows } }: StageContext,
  rewrite: Rewrite,
): Pick<UndoableWrite, Direction> | undefined {
  const { softDelete } = rows.settings;
  const { kind } = writes[0].write;
  if (isEdit(kind) && writes.every(changesNothing)) return undefined;
  const trails = writes.filter((queued) => isReversible(queued, softDelete)).map((queued): Trail => [queued]);
  if (!trails.length) return undefined;

  function kindFor(due: Trail[], direction: Direction): WriteKind {
    if (!isEdit(kind)) {
      const removes = kind === 'delete' ? direction === 'redo' : direction === 'undo';
      if (removes) return 'delete';
      return softDelete || kind === 'restore' ? 'restore' : 'create';
    }
    // An update is the only sure way to take a key out: a server may merge a patch at any depth.
    const drops = direction === 'undo' && due.some(([{ write, before }]) => dropsKey(write.fields, before));
    return drops && gateway.source.update ? 'update' : kind;
  }

  function intentFor(trail: Trail, direction: Direction, next: WriteKind): Intent {
    const [first, last] = [trail[0], trail[trail.length - 1]];
    const row = last.row.latest;
    const intent = { row, reverses: last };
    if (next === 'create') {
      const refresh = (): Pick<Write, 'fields'> => ({ fields: last.before ?? {} });
      return { ...intent, fields: last.before, refresh: last.sentAt ? undefined : refresh };
    }
    // The mark goes back to what it was, which may be `null` or no property at all.
    if (next === 'restore' && softDelete && last.before)
      return { ...intent, fields: pickFields(last.before, [softDelete]) };
    if (!isEdit(next)) return intent;

    /** Sets the fields that the last move has set, as far as `current` still holds what that one left. */
    const editOf = (current: Fields | undefined): Pick<Write, 'fields' | 'ifStill'> => {
      const keys = keysSetBy(last).filter(
        (key) => key !== rows.settings.locking?.field && key !== rows.identity.key,
      );
      const fields = pickFields(direction === 'undo' ? first.before : first.write.fields, keys);
      return { fields, ifStill: conditionsFor(keys, { first, last, current }) };
    };
    return { ...intent, ...editOf(row.optimistic), refresh: () => editOf(row.confirmed) };
  }

  function move(direction: Direction): Promise<boolean> {
    // A trail of odd length ends with a write or a redo, and can be undone.
    const parity = direction === 'undo' ? 1 : 0;
    for (const trail of trails) while (hasFailed(trail.at(-1))) trail.pop();
    const due = trails.filter(({ length }) => length && length % 2 === parity);
    if (!due.length) return Promise.resolve(trails.some(({ length }) => length));

    // A write that was dropped with an earlier one may have left the row where this move wants it, or not.
    const isDone = (trail: Trail): boolean => {
      const taken = trail.filter(({ outcome }) => outcome?.status === 'success').length;
      return !taken || taken % 2 !== parity;
    };
    const send = (next: WriteKind, some: Trail[]): Promise<boolean> => {
      let moved: Trail[] | undefined;
      const onWrites = (made: readonly QueuedWrite[]): void => {
        made.forEach((queued, index) => some[index].push(queued));
        moved = some.map((trail) => [...trail]);
      };
      const intents = some.map((trail) => intentFor(trail, direction, next));
      return rewrite(next, intents, onWrites).then(() => !!moved?.every(isDone));
    };
    const next = kindFor(due, direction);
    if (kind !== 'create' || next !== 'restore') return send(next, due);

    // An outbox has cancelled some creates with their undos, so the server has no such rows to restore.
    const unborn = due.filter(([{ row }]) => row.latest.deleted);
    const marked = due.filter(([{ row }]) => !row.latest.deleted);
    const calls = [!unborn.length || send('create', unborn), !marked.length || send(next, marked)];
    return Promise.all(calls).then((results) => results.every(Boolean));
  }

  return { undo: () => move('undo'), redo: () => move('redo') };
}

/** If an earlier write is pending we cannot tell yet: should that one fail, this one may be what changes the row. */
function changesNothing(queued: QueuedWrite): boolean {
  const { write, before, row } = queued;
  return (
    row.writes[0] === queued &&
    (!before || writtenKeys(write, before).every((key) => agreeOn(key, write.fields, before)))
  );
}

/** With `locking`, the fields that a form has left alone are neither undone nor redone. */
function keysSetBy({ write, before }: QueuedWrite): string[] {
  const keys = writtenKeys(write, before);
  return write.replaced ? editedKeys(write).filter((key) => keys.includes(key)) : keys;
}

function hasFailed(queued: QueuedWrite | undefined): boolean {
  return !!queued?.outcome && queued.outcome.status !== 'success';
}

/** A row that the store never held has no old values, and a write that changed nothing has no opposite. */
function isReversible({ write: { kind }, before }: QueuedWrite, softDelete: string | undefined): boolean {
  if (kind === 'restore') return !before || !!(softDelete && before[softDelete]);
  if (kind === 'delete' && softDelete) return !before?.[softDelete];
  return kind === 'create' || (kind !== 'destroy' && !!before);
}
