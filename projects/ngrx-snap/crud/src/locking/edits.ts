// A form hands in all of its fields, and only some are the user's edits. Which ones is settled once, when the write is
// made, and kept in `Write.replaced`. The others follow the write's base, and so never overwrite anybody's change.

import type { Write } from 'ngrx-snap/internal';
import { changedKeys, type Fields, inClassOf, pickFields, withChanges } from '../rows/fields';
import { editedKeys } from '../writes/write';
import { haveSame } from './same-value';

/** The row that a write is compared with. */
export interface Seen {
  /** The row as the form has opened it, with this store's pending writes on top. */
  readonly shown: Fields;
  /** The fields that those writes edit. Repeating such a value is an edit too, since its write may yet be refused. */
  readonly pendingKeys: readonly string[];
}

export function replacedBy({ kind, fields }: Pick<Write, 'kind' | 'fields'>, seen: Seen): Fields {
  const { shown, pendingKeys } = seen;
  const isEdited = (key: string): boolean => pendingKeys.includes(key) || !haveSame(key, fields, shown);
  const keys =
    kind === 'update' ? [...Object.keys({ ...shown, ...fields }), ...pendingKeys] : Object.keys(fields);
  return pickFields(shown, keys.filter(isEdited));
}

/**
 * The fields that change nothing in `row` but what the user has edited. An update takes the others from it. A patch
 * keeps those that it agrees with, since a server may check one field against another.
 */
export function fieldsOnTopOf(row: Fields, write: Write): Fields {
  const { kind, fields, base = {} } = write;
  const edited = editedKeys(write);
  const stale = changedKeys(row, fields).filter((key) => !edited.includes(key));
  if (kind === 'patch') {
    const kept = Object.keys(fields).filter((key) => !stale.includes(key));
    return inClassOf(fields, pickFields(fields, kept));
  }
  // A field that the base lacks as well was not removed: an answer may have left it out.
  const known = stale.filter((key) => Object.hasOwn(row, key) || Object.hasOwn(base, key));
  return withChanges(fields, pickFields(row, known));
}
