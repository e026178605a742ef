// Works out the edits and the base of a refused write that the user sends again. `withBase` calls it.

import { deepEqual, type Retry, type Write } from 'ngrx-snap/internal';
import { agreeOn, type Fields, pickFields, sameFields, withChanges } from '../rows/fields';
import { editedKeys } from '../writes/write';
import type { Base, View } from './earlier-version';
import { replacedBy, type Seen } from './edits';
import { haveSame } from './same-value';

/** What the store knows of the write's row. */
interface RowNow {
  /** The field that holds the version. */
  readonly field: string;
  readonly confirmed: Base;
  readonly shown: Fields | undefined;
  /** The row at the version that the given fields name, if they name one. */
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
    return { replaced, ...baseOn(form, { ...write, replaced }, { field, except: insists ? [] : others }) };
  }

  const mends = mendsIn(retry, refused, row);
  if (!insists) return { replaced: { ...earlierEdits, ...mends } };
  // The user overwrites the other side, so all edits replace what the row has now.
  const replaced = pickFields(row.shown, [...edited, ...Object.keys(mends)]);
  return { replaced, ...baseOn(row.confirmed, { ...write, replaced }, { field, except: [] }) };
}

function isOnSameVersion(given: Fields, form: View, refused: Write, field: string): boolean {
  const { fields, base, version } = refused;
  const namesItsBase = agreeOn(field, given, base);
  // This store's own writes move the form's version on together with the write's.
  const hasMovedWithIt = deepEqual(form.version, version);
  // An earlier retry has moved the write's base, and left the form's version in its fields.
  const namesItsFields = agreeOn(field, given, fields) && Object.keys(given).every((key) => key in fields);
  return namesItsBase || hasMovedWithIt || namesItsFields;
}

/** For each given field that the user has mended, the value that it replaces. */
function mendsIn({ given, theirs }: Retry, refused: Write, { field, shown, form }: RowNow): Fields {
  const { fields, base } = refused;
  const edited = editedKeys(refused);
  const keys = Object.keys(given);
  // Fields that have nothing to do with the write's edits are not its form, and count as a patch of their own.
  if (!form && !keys.some((key) => edited.includes(key))) return pickFields(shown, keys);

  const edits = pickFields(fields, edited);
  const mine = { ...base, ...edits };
  const isLastForm = !form || agreeOn(field, given, fields);
  // The user may have started from their form as they last saved it, or from either side of the conflict.
  const origins = [{ ...base, ...form?.opened, ...(isLastForm && fields) }, mine, { ...base, ...theirs }];
  const isMended = (key: string): boolean =>
    edited.includes(key) ? !haveSame(key, given, edits) : !origins.some((row) => haveSame(key, given, row));
  return pickFields(mine, keys.filter(isMended));
}

/** Moves the write onto a row that the user has seen. The fields in `except` keep their old base. */
function baseOn(
  seen: Base,
  { kind, base: oldBase = {}, replaced }: Write,
  { field, except }: { field: string; except: string[] },
): Base {
  if (!seen.base) return seen;
  // A list's row may lack fields, which an update would erase. So the old base fills in.
  const whole = kind === 'update' ? withChanges(oldBase, seen.base) : seen.base;
  const base = withChanges(whole, {
    ...pickFields(seen.base, [field, ...Object.keys(replaced ?? {})]),
    ...pickFields(oldBase, except),
  });
  // If no one version has all of its base, the row is read first and compared.
  return { base, version: sameFields({ ...base }, { ...seen.base }) ? seen.version : undefined };
}
