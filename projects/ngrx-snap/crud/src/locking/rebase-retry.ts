// Finds the base of a refused write that the user sends again. Its fields are of three sorts. Mended ones are based on
// the version that they name. Earlier edits keep their base, unless the user insists. Untouched ones follow the row.

import { deepEqual, type Retry, type Write } from 'ngrx-snap/internal';
import { agreeOn, inClassOf, own, pickFields, withChanges } from '../rows/fields';
import type { Row } from '../rows/row';
import { editedKeys, isEdit } from '../writes/write';
import { type Bases, hasBase } from './bases';

interface Locking {
  readonly row: Row;
  readonly bases: Bases;
  /** The field that holds the version. */
  readonly field: string;
}

export function rebaseRetry(write: Write, retry: Retry, { row, bases, field }: Locking): Partial<Write> {
  const { insists, given, changed } = retry;
  const { base: oldBase, version: oldVersion } = write;
  const ofEdits = insists || !hasBase(write) ? bases.of(row) : { base: oldBase, version: oldVersion };
  const named = own(given, field);
  const namesAnother = named !== undefined && !deepEqual(named, own(oldBase, field) ?? oldVersion);
  if (!isEdit(write.kind) || !oldBase || !(insists || namesAnother)) return ofEdits;

  const ofMends: ReturnType<Bases['forWrite']> = namesAnother ? bases.forWrite(row, given) : ofEdits;
  const mended = namesAnother ? Object.keys(given) : changed;
  const edited = editedKeys(write).filter((key) => !mended.includes(key));
  const mine = inClassOf(
    write.fields,
    pickFields({ ...write.fields, ...ofMends.fields }, [...edited, ...mended]),
  );
  // The row is not loaded and no version is named, so the write goes on top of whatever the server has.
  if (!ofMends.base) return { ...ofEdits, fields: write.kind === 'patch' ? mine : write.fields };

  const isKnown = !namesAnother || own(ofMends.base, field) !== undefined;
  // A list's row may lack fields, which an update would erase. So the old base fills in.
  const seen = withChanges(oldBase, (isKnown && ofMends.base) || pickFields(undefined, mended));
  const base = withChanges(seen, pickFields(ofEdits.base, edited));
  const fields = write.kind === 'patch' ? mine : inClassOf(mine, withChanges(seen, mine));
  // If no one version has all of its base, the row is read first and compared.
  const isMixed = Object.keys({ ...mine, ...fields }).some((key) => !agreeOn(key, base, ofMends.base));
  return { fields, base, version: isMixed ? undefined : ofMends.version };
}
