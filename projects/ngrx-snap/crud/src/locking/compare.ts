import type { Write } from 'ngrx-snap/internal';
import { changedKeys, type Fields, pickFields, withChanges } from '../rows/fields';
import { editedKeys, isEdit } from '../writes/write';
import { fieldsOnTopOf } from './edits';
import { haveSame, seemSame } from './same-value';

/** A write as if it had been made on their row. */
type Rebased = Required<Pick<Write, 'fields' | 'base'>>;

/** What is to be done with a write whose row has changed on the server. */
export type Verdict =
  /** The server has what it wanted: an answer was lost. It is `rebased` if the row has other changes too. */
  | { readonly kind: 'done'; readonly rebased?: Rebased }
  | { readonly kind: 'resend'; readonly rebased: Rebased }
  | { readonly kind: 'conflict'; readonly fields: string[] };

interface Comparison {
  readonly theirs: Fields;
  /** The version and the id. */
  readonly ignored: readonly (string | undefined)[];
  /** The server has refused the write. Otherwise the row was read first, and may only have more fields than a list's. */
  readonly wasRefused: boolean;
  /** An earlier request for it may have arrived. */
  readonly isRepeat: boolean;
  readonly softDelete: string | undefined;
}

export function compare(write: Write, comparison: Comparison): Verdict {
  const { theirs, ignored, wasRefused, isRepeat, softDelete } = comparison;
  const { kind, fields, replaced, base = theirs } = write;
  const counts = (key: string): boolean => !ignored.includes(key);
  const theirKeys = changedKeys(base, theirs).filter((key) => counts(key) && !seemSame(key, base, theirs));

  /** Their row without these values of the write, which it has already. They stay the write's edits, for an undo. */
  const theirsBefore = (keys: string[]): Fields =>
    withChanges(
      theirs,
      pickFields(
        base,
        keys.filter((key) => theirKeys.includes(key)),
      ),
    );
  const done = (keys: string[], rebasedFields: Fields): Verdict =>
    theirKeys.every((key) => keys.includes(key))
      ? { kind: 'done' }
      : { kind: 'done', rebased: { fields: rebasedFields, base: theirsBefore(keys) } };

  if (!isEdit(kind)) {
    const isMarked = !!softDelete && !!theirs[softDelete];
    // A server may leave the mark out of its answers, so its absence alone does not prove a restore.
    const isDone = kind === 'delete' ? isMarked : kind === 'restore' && !isMarked && wasRefused;
    if (softDelete && isDone) return done([softDelete], fields);
    const lost = kind === 'restore' ? [] : theirKeys.filter((key) => wasRefused || Object.hasOwn(base, key));
    if (lost.length) return { kind: 'conflict', fields: lost };
    return { kind: 'resend', rebased: { fields, base: theirs } };
  }

  const edited = editedKeys({ ...write, base }).filter(counts);
  const differing = edited.filter((key) => !haveSame(key, fields, theirs));
  const arrived = edited.filter((key) => !differing.includes(key));
  const rebasedFields = fieldsOnTopOf(theirs, { ...write, base });
  if (!differing.length && (wasRefused || isRepeat)) return done(edited, rebasedFields);

  // A value that the user has replaced is no news to them. It may be that of an earlier write whose answer was lost.
  const isKnown = (key: string): boolean =>
    seemSame(key, replaced ?? base, theirs) || seemSame(key, fields, theirs);
  const clashing = differing.filter((key) => theirKeys.includes(key) && !isKnown(key));
  if (clashing.length) return { kind: 'conflict', fields: clashing };
  return { kind: 'resend', rebased: { fields: rebasedFields, base: theirsBefore(arrived) } };
}
