import type { EntityId } from '@ngrx/signals/entities';
import type { Write, WriteKind } from 'ngrx-snap/internal';
import type { Settings } from '../collection/settings';
import { changedKeys, type Fields, inClassOf, withChanges } from '../rows/fields';
import type { Identity } from '../rows/identity';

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
  { kind, fields }: Write,
  current: Fields | undefined,
  id: EntityId,
  rules: Rules,
): Fields | undefined {
  if (isRemoval(kind, rules.settings) || (!current && kind !== 'create')) return undefined;
  const replaces = kind === 'create' || kind === 'update';
  return rules.identity.assign(
    replaces ? inClassOf(current, fields) : withChanges(current as Fields, fields),
    id,
  );
}

/** The fields that a write sets in this row. */
export function writtenKeys({ kind, fields }: Write, current: Fields | undefined): string[] {
  return kind === 'update' && current ? changedKeys(current, fields) : Object.keys(fields);
}
