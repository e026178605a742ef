import { deepEqual, isPlainObject, looksAlike, type Write } from 'ngrx-snap/internal';
import { agreeOn, changedKeys, type Fields, own, pickFields, withChanges } from '../rows/fields';
import { isEdit, writtenKeys } from '../writes/write';

/** What is to be done with a write whose row has changed on the server. */
export type Verdict =
  /** The server has just what it wanted: an answer was lost. */
  | { readonly kind: 'done' }
  | { readonly kind: 'resend'; readonly fields: Fields }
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
    return lost.length ? { kind: 'conflict', fields: lost } : { kind: 'resend', fields };
  }

  // A field that the write names and does not change gives way to theirs.
  const givesWay = (key: string): boolean => theirKeys.includes(key) && agreeOn(key, fields, base);
  const myKeys = writtenKeys(write, base).filter((key) => counts(key) && !givesWay(key));
  const differing = myKeys.filter((key) => !isSameOnceSent(own(fields, key), own(theirs, key)));
  if (!differing.length && wasRefused) return { kind: 'done' };

  const clashing = differing.filter((key) => theirKeys.includes(key));
  if (clashing.length) return { kind: 'conflict', fields: clashing };
  const changes = pickFields(fields, myKeys);
  return { kind: 'resend', fields: kind === 'update' ? withChanges(theirs, changes) : changes };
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
