// A form hands in all of its fields, and only some are the user's edits. Which ones is settled once, when the write is
// made, and kept in `Write.replaced`. The others follow the write's base, and so never overwrite anybody's change.

import type { Write } from 'ngrx-snap/internal';
import { agreeOn, changedKeys, type Fields, inClassOf, pickFields, withChanges } from '../rows/fields';
import { editedKeys } from '../writes/write';

/** The row as the user had it. */
export interface Seen {
  /** Without their pending writes. */
  readonly opened: Fields;
  /** With them. */
  readonly shown: Fields;
}

/** A value that repeats a pending write is an edit too, since that write may yet be refused. */
export function replacedBy(
  { kind, fields }: Pick<Write, 'kind' | 'fields'>,
  { opened, shown }: Seen,
): Fields {
  const keys = Object.keys(kind === 'update' ? { ...opened, ...shown, ...fields } : fields);
  const isEdited = (key: string): boolean => !agreeOn(key, fields, shown) || !agreeOn(key, fields, opened);
  return pickFields(shown, keys.filter(isEdited));
}

/**
 * The fields that change nothing in `row` but what the user has edited. An update takes the others from it. A patch
 * keeps those that it agrees with, since a server may check one field against another.
 */
export function fieldsOnTopOf(row: Fields, write: Write): Fields {
  const { kind, fields } = write;
  const edited = editedKeys(write);
  const stale = changedKeys(row, fields).filter((key) => !edited.includes(key));
  if (kind === 'update') return withChanges(fields, pickFields(row, stale));
  const kept = Object.keys(fields).filter((key) => !stale.includes(key));
  return inClassOf(fields, pickFields(fields, kept));
}
