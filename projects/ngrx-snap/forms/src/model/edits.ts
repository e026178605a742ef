// What the user has typed over a row, and how a save changes that. `RowEditor` keeps it in a signal.
import { type Outcome, SnapError } from 'ngrx-snap';
import { fieldErrors } from 'ngrx-snap/crud';
import { deepEqual } from 'ngrx-snap/internal';

export type Fields = Record<string, unknown>;

export interface Edits {
  readonly values: Fields;
  /** For each of them, the row's value that it was typed over. There is none until the row has loaded. */
  readonly replaced: Fields;
  /** By a field, or a dotted path into it. */
  readonly errors: Record<string, string[]>;
}

export const NO_EDITS: Edits = { values: {}, replaced: {}, errors: {} };

export function only<T>(fields: Record<string, T>, keeps: (key: string) => boolean): Record<string, T> {
  return Object.fromEntries(Object.entries(fields).filter(([key]) => keeps(key)));
}

export function fieldOf(path: string): string {
  return path.split('.')[0];
}

/** Notes what the row has for each value that is new, and forgets that for each that has gone. */
export function typedOver(edits: Edits, row: Fields | undefined): Edits {
  const { values, replaced } = edits;
  const known = only(replaced, (key) => key in values);
  return { ...edits, replaced: { ...valuesIn(row, Object.keys(values)), ...known } };
}

/** `isSaving` says whether a later save, which is still running, has the field. */
export function afterSave(
  { values, replaced }: Edits,
  sent: Fields,
  outcome: Outcome<Fields>,
  isSaving: (key: string) => boolean,
): Edits {
  const isAsSent = (key: string): boolean => key in sent && deepEqual(values[key], sent[key]);
  if (outcome.status === 'success') {
    const unsaved = only(values, (key) => !isAsSent(key) || isSaving(key));
    const saved = valuesIn(outcome.value, Object.keys(sent));
    return {
      values: unsaved,
      replaced: only({ ...replaced, ...saved }, (key) => key in unsaved),
      errors: {},
    };
  }

  const error = outcome.status === 'error' ? outcome.error : undefined;
  const conflict = error instanceof SnapError ? error.conflict : undefined;
  // The user has now been told of the other side, so the next save overwrites it.
  const theirs = only(valuesIn(conflict?.theirs, conflict?.fields ?? []), (key) => key in values);
  const wasEditedSince = (key: string): boolean => key in values && !isAsSent(key);
  return {
    values,
    replaced: { ...replaced, ...theirs },
    errors: only(fieldErrors(error), (path) => !wasEditedSince(fieldOf(path))),
  };
}

function valuesIn(row: Fields | undefined, keys: readonly string[]): Fields {
  return row ? Object.fromEntries(keys.map((key) => [key, row[key]])) : {};
}
