// Makes `undo` and `redo` for the writes of one call. Each sends the opposite writes down the same line.

import { looksAlike, type UndoableWrite, type Write, type WriteKind } from 'ngrx-snap/internal';
import { agreeOn, dropsKey, type Fields, own, pickFields } from '../rows/fields';
import type { QueuedWrite, Row } from '../rows/row';
import { serverForm } from '../rows/server-forms';
import type { Intent, StageContext } from './stage';
import { isEdit, writtenKeys } from './write';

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
      const left = last.after ?? last.write.fields;
      const keys = writtenKeys(last.write, last.before).filter(
        (key) => key !== rows.settings.locking?.field && key !== rows.identity.key,
      );
      const fields = pickFields(direction === 'undo' ? first.before : first.write.fields, keys);
      return { fields, ifStill: conditionsFor(row, keys, { left, current, isAnswered: !!first.after }) };
    };
    return { ...intent, ...editOf(row.optimistic), refresh: () => editOf(row.confirmed) };
  }

  function move(direction: Direction): Promise<boolean> {
    // A trail of odd length ends with a write or a redo, and can be undone.
    const parity = direction === 'undo' ? 1 : 0;
    for (const trail of trails) while (hasFailed(trail.at(-1))) trail.pop();
    const due = trails.filter(({ length }) => length && length % 2 === parity);
    if (!due.length) return Promise.resolve(trails.some(({ length }) => length));

    let moved: Trail[] | undefined;
    const onWrites = (made: readonly QueuedWrite[]): void => {
      made.forEach((queued, index) => due[index].push(queued));
      moved = due.map((trail) => [...trail]);
    };
    // A write that was dropped with an earlier one may have left the row where this move wants it, or not.
    const isDone = (trail: Trail): boolean => {
      const taken = trail.filter(({ outcome }) => outcome?.status === 'success').length;
      return !taken || taken % 2 !== parity;
    };
    const next = kindFor(due, direction);
    const intents = due.map((trail) => intentFor(trail, direction, next));
    return rewrite(next, intents, onWrites).then(() => !!moved?.every(isDone));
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

/**
 * What a move expects to find in these fields. `left` has the values that the last move left, and `current` the row that
 * this one goes on top of. Once the edit `isAnswered`, it is known what the server makes of its values.
 */
function conditionsFor(
  row: Row,
  keys: readonly string[],
  { left, current, isAnswered }: { left: Fields; current?: Fields; isAnswered: boolean },
): Fields {
  const conditions = keys.flatMap((key) => {
    const [value, form] = [own(current, key), serverForm(row, key, current)];
    const isOurs = looksAlike(value, own(left, key)) || looksAlike(form, serverForm(row, key, left));
    if (!current || !isOurs) return [[key, own(left, key)]];
    // A pending write's value may be on the server in another form by the time of this move, and is no condition then.
    const isSettled = looksAlike(value, own(row.confirmed, key)) || (isAnswered && looksAlike(value, form));
    return isSettled ? [[key, value]] : [];
  });
  return Object.fromEntries(conditions);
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
