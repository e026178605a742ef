import type { UndoableWrite } from 'ngrx-snap/internal';
import { changesBetween, type Fields, pickFields, sameFields } from '../rows/fields';
import { latest, type WriteKind } from '../rows/row';
import type { Intent, Rewrite, RowWrite } from './intent';

interface Undoing {
  readonly softDelete: string | undefined;
  /** The source has `update`, which is the only sure way to take a property out of a row. */
  readonly canUpdate: boolean;
  readonly rewrite: Rewrite;
}

/** Makes `undo` and `redo` for the writes of one call, unless it has nothing that can be taken back. */
export function undoable(
  writes: readonly RowWrite[],
  { softDelete, canUpdate, rewrite }: Undoing,
): Pick<UndoableWrite, 'undo' | 'redo'> | undefined {
  const { kind } = writes[0];
  const edits = kind === 'update' || kind === 'patch';
  if (edits && writes.every(changesNothing)) return undefined;
  // For each row its write, then an undo, a redo and so on by turns.
  const trails = writes.filter((write) => isReversible(write, softDelete)).map((write) => [write]);
  if (!trails.length) return undefined;

  /** The changes that an edit made, or the values that they replaced. */
  function changesOf({ before = {}, fields, apply }: RowWrite, back: boolean): Fields {
    const changes = kind === 'patch' ? fields() : changesBetween(before, apply(before) as Fields);
    return back ? pickFields(before, Object.keys(changes)) : changes;
  }

  function turn(back: boolean): Promise<boolean> {
    for (const trail of trails) while (hasFailed(trail.at(-1))) trail.pop();
    const due = trails.filter(({ length }) => length && length % 2 === +back);
    if (!due.length) return Promise.resolve(trails.some(({ length }) => length));

    const removes = (kind === 'delete') !== back;
    let next: WriteKind = removes ? 'delete' : softDelete || kind === 'restore' ? 'restore' : 'create';
    if (edits) {
      const drops = back && due.some(([first]) => Object.values(changesOf(first, back)).includes(undefined));
      next = drops && canUpdate ? 'update' : kind;
    }

    const intents = due.map((trail): Intent => {
      const last = trail[trail.length - 1];
      const intent = { row: latest(last.row), needs: last, merges: edits };
      if (edits) return { ...intent, fields: () => changesOf(trail[0], back) };
      if (next === 'create') return { ...intent, fields: () => last.before as Fields };
      // The mark goes back to what it was, which may be `null` or no property at all.
      const unmarks = next === 'restore' && softDelete && last.before;
      return unmarks ? { ...intent, fields: () => pickFields(last.before, [softDelete]) } : intent;
    });
    let turns: RowWrite[][] | undefined;
    const onWrites = (made: RowWrite[]): void => {
      made.forEach((write, index) => due[index].push(write));
      turns = due.map((trail) => [...trail]);
    };
    // A write that was dropped with an earlier one may have left the row where this turn wants it, or not.
    const isDone = (trail: RowWrite[]): boolean => {
      const taken = trail.filter(({ outcome }) => outcome?.status === 'success').length;
      return !taken || taken % 2 !== +back;
    };
    return rewrite(next, intents, onWrites).then(() => !!turns?.every(isDone));
  }

  return { undo: () => turn(true), redo: () => turn(false) };
}

/** Behind a pending write that is not known yet: if that one fails, this one may be what changes the row. */
function changesNothing(write: RowWrite): boolean {
  return write.row.writes[0] === write && sameFields(write.before, write.apply(write.before));
}

function hasFailed(write: RowWrite | undefined): boolean {
  return !!write?.outcome && write.outcome.status !== 'success';
}

/** A row that the store never held has no old values, and a write that changed nothing has no opposite. */
function isReversible({ kind, before }: RowWrite, softDelete: string | undefined): boolean {
  if (kind === 'restore') return !before || !!(softDelete && before[softDelete]);
  if (kind === 'delete' && softDelete) return !before?.[softDelete];
  return kind === 'create' || (kind !== 'destroy' && !!before);
}
