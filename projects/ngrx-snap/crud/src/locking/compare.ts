import { deepEqual, isPlainObject, looksAlike, type Write } from 'ngrx-snap/internal';
import { agreeOn, changedKeys, type Fields, own, pickFields, withChanges } from '../rows/fields';
import { isEdit, writtenKeys } from '../writes/write';

/** A write on top of their row. Its base differs from that row only where they already have what the write sets. */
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

  if (!isEdit(kind)) {
    const isMarked = !!softDelete && !!theirs[softDelete];
    if (softDelete && kind !== 'destroy' && isMarked === (kind === 'delete') && wasRefused)
      return { kind: 'done' };
    const lost = kind === 'restore' ? [] : theirKeys.filter((key) => wasRefused || Object.hasOwn(base, key));
    if (lost.length) return { kind: 'conflict', fields: lost };
    return { kind: 'resend', rebased: { fields, base: theirs } };
  }

  // A field that the write names and does not change gives way to theirs.
  const givesWay = (key: string): boolean => theirKeys.includes(key) && agreeOn(key, fields, base);
  const myKeys = writtenKeys(write, base).filter((key) => counts(key) && !givesWay(key));
  const differing = myKeys.filter((key) => !isSameOnceSent(own(fields, key), own(theirs, key)));
  const clashing = differing.filter((key) => theirKeys.includes(key));
  if (clashing.length) return { kind: 'conflict', fields: clashing };

  const changes = pickFields(fields, myKeys);
  const rebased = {
    fields: kind === 'update' ? withChanges(theirs, changes) : changes,
    base: withChanges(
      theirs,
      pickFields(
        base,
        myKeys.filter((key) => theirKeys.includes(key)),
      ),
    ),
  };
  if (differing.length || !wasRefused) return { kind: 'resend', rebased };
  return theirKeys.every((key) => myKeys.includes(key)) ? { kind: 'done' } : { kind: 'done', rebased };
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
