// Works out the edits and the base of a refused write that the user sends again. `withBase` calls it.

import { deepEqual, type Retry, type Write } from 'ngrx-snap/internal';
import { agreeOn, type Fields, pickFields, sameFields, withChanges } from '../rows/fields';
import { editedKeys } from '../writes/write';
import type { Base, View } from './bases';
import { replacedBy, type Seen } from './edits';

/** What the store knows of the write's row. */
interface RowNow {
  /** The field that holds the version. */
  readonly field: string;
  readonly confirmed: Base;
  readonly shown: Fields | undefined;
  /** Set if the given fields name a version. */
  readonly form: (View & Seen) | undefined;
}

/** `write` is an edit, and holds the given fields already. */
export function rebaseRetry(write: Write, retry: Retry, row: RowNow): Partial<Write> {
  const { insists, given } = retry;
  const { field, form } = row;
  const refused = { ...write, fields: retry.refused };
  const edited = editedKeys(refused);
  const earlierEdits = pickFields(write.replaced ?? write.base, edited);

  // A form that was opened on another version decides on the fields that it has.
  if (form && !isOnSameVersion(given, form, refused, field)) {
    const mends = replacedBy({ kind: 'patch', fields: given }, form);
    const others = edited.filter((key) => !Object.hasOwn(given, key));
    const replaced = { ...pickFields(insists ? form.shown : earlierEdits, others), ...mends };
    return { replaced, ...baseOn(form, { ...write, replaced }, { field, staying: insists ? [] : others }) };
  }

  const mends = mendsIn(given, refused, row);
  if (!insists) return { replaced: { ...earlierEdits, ...mends } };
  const replaced = pickFields(row.shown, [...edited, ...Object.keys(mends)]);
  return { replaced, ...baseOn(row.confirmed, { ...write, replaced }, { field, staying: [] }) };
}

/** The write's own form still names the version that it has opened, though the write's base may have moved on. */
function isOnSameVersion(
  given: Fields,
  form: View,
  { fields, base, version }: Write,
  field: string,
): boolean {
  const isItsForm = agreeOn(field, given, fields) && Object.keys(given).every((key) => key in fields);
  return isItsForm || agreeOn(field, given, base) || deepEqual(form.version, version);
}

/** The values that the given fields replace, where they are the user's mends. */
function mendsIn(given: Fields, refused: Write, { field, shown, form }: RowNow): Fields {
  const { fields, base } = refused;
  const edited = editedKeys(refused);
  const keys = Object.keys(given);
  // Fields that have nothing to do with the write's edits are not its form, and count as a patch of their own.
  if (!form && !keys.some((key) => edited.includes(key))) return pickFields(shown, keys);

  // The user has started from their form as they last saved it, or from `conflict.mine`.
  const edits = pickFields(fields, edited);
  const isSameForm = !form || agreeOn(field, given, fields);
  const lastSaved = { ...base, ...form?.opened, ...(isSameForm ? fields : edits) };
  const mine = { ...base, ...edits };
  return pickFields(
    mine,
    keys.filter((key) => !agreeOn(key, given, lastSaved) && !agreeOn(key, given, mine)),
  );
}

/** Moves the write onto a row that the user has seen, apart from the fields that are `staying` on its old base. */
function baseOn(
  seen: Base,
  { kind, base: oldBase = {}, replaced }: Write,
  { field, staying }: { field: string; staying: string[] },
): Base {
  if (!seen.base) return seen;
  // A list's row may lack fields, which an update would erase. So the old base fills in.
  const whole = kind === 'update' ? withChanges(oldBase, seen.base) : seen.base;
  const base = withChanges(whole, {
    ...pickFields(seen.base, [field, ...Object.keys(replaced ?? {})]),
    ...pickFields(oldBase, staying),
  });
  // If no one version has all of its base, the row is read first and compared.
  return { base, version: sameFields({ ...base }, { ...seen.base }) ? seen.version : undefined };
}
