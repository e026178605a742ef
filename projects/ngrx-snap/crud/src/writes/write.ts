import type { EntityId } from '@ngrx/signals/entities';
import type { Write, WriteKind } from 'ngrx-snap/internal';
import type { Settings } from '../collection/settings';
import { changedKeys, type Fields, inClassOf, pickFields, withChanges } from '../rows/fields';
import type { Identity } from '../rows/identity';

/** What a write does to its row. */
export type Content = Pick<Write, 'fields' | 'only'>;

interface Rules {
  readonly identity: Identity;
  readonly settings: Settings;
}

export function isEdit(kind: WriteKind): boolean {
  return kind === 'update' || kind === 'patch';
}

/** Whether nothing is left of the row. */
export function isRemoval(kind: WriteKind, { softDelete }: Settings): boolean {
  return kind === 'destroy' || (kind === 'delete' && !softDelete);
}

/** The row that a write makes of `current`. `undefined` is a row that is not there. */
export function applyWrite(
  { kind, fields, only }: Write,
  current: Fields | undefined,
  id: EntityId,
  rules: Rules,
): Fields | undefined {
  if (isRemoval(kind, rules.settings) || (!current && kind !== 'create')) return undefined;
  const replaces = kind === 'create' || (kind === 'update' && !only);
  return rules.identity.assign(
    replaces
      ? inClassOf(current, fields)
      : withChanges(current as Fields, only ? pickFields(fields, only) : fields),
    id,
  );
}

/** The fields that a write sets in this row. */
export function writtenKeys({ kind, fields, only }: Write, current: Fields | undefined): readonly string[] {
  if (only) return only;
  return kind === 'update' && current ? changedKeys(current, fields) : Object.keys(fields);
}

/** The content of an edit that leaves this row as it is. */
export function noChange(kind: WriteKind, row: Fields | undefined): Content {
  return kind === 'update' ? { fields: row ?? {}, only: [] } : { fields: {} };
}
