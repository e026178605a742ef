import { deepEqual, isPlainObject, looksAlike, type Write } from 'ngrx-snap/internal';
import { agreeOn, changedKeys, type Fields, own, pickFields, withChanges } from '../rows/fields';
import { isEdit, writtenKeys } from '../writes/write';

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
  readonly softDelete: string | undefined;
}

export function compare(write: Write, { theirs, ignored, wasRefused, softDelete }: Comparison): Verdict {
  const { kind, fields, base = theirs } = write;
  const counts = (key: string): boolean => !ignored.includes(key);
  const theirKeys = changedKeys(base, theirs).filter(counts);

  /** Their row as it was before it got these of the write's values. */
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
    if (softDelete && kind !== 'destroy' && isMarked === (kind === 'delete') && wasRefused)
      return done([softDelete], fields);
    const lost = kind === 'restore' ? [] : theirKeys.filter((key) => wasRefused || Object.hasOwn(base, key));
    if (lost.length) return { kind: 'conflict', fields: lost };
    return { kind: 'resend', rebased: { fields, base: theirs } };
  }

  // A field that the write names and does not change gives way to theirs.
  const givesWay = (key: string): boolean => theirKeys.includes(key) && agreeOn(key, fields, base);
  const myKeys = writtenKeys(write, base).filter((key) => counts(key) && !givesWay(key));
  const changes = pickFields(fields, myKeys);
  const rebasedFields = kind === 'update' ? withChanges(theirs, changes) : changes;
  const differing = myKeys.filter((key) => !isSameOnceSent(own(fields, key), own(theirs, key)));
  if (!differing.length && wasRefused) return done(myKeys, rebasedFields);

  const clashing = differing.filter((key) => theirKeys.includes(key));
  if (clashing.length) return { kind: 'conflict', fields: clashing };
  return { kind: 'resend', rebased: { fields: rebasedFields, base: theirsBefore(myKeys) } };
}

/** Equal, except that the server may have a date as text. */
function isSameOnceSent(mine: unknown, theirs: unknown): boolean {
  if (mine instanceof Date && typeof theirs === 'string') return looksAlike(mine, theirs);
  if (deepEqual(mine, theirs)) return true;
  const areComparable = [isPlainObject, Array.isArray].some((isKind) => isKind(mine) && isKind(theirs));
  const [a, b] = [mine, theirs] as Fields[];
  return (
    areComparable && Object.keys({ ...a, ...b }).every((key) => isSameOnceSent(own(a, key), own(b, key)))
  );
}
