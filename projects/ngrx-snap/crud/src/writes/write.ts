import type { EntityId } from '@ngrx/signals/entities';
import { looksAlike, type Write, type WriteKind } from 'ngrx-snap/internal';
import type { Settings } from '../collection/settings';
import { agreeOn, changedKeys, type Fields, inClassOf, own, pickFields, withChanges } from '../rows/fields';
import type { Identity } from '../rows/identity';

interface Rules {
  readonly identity: Identity;
  readonly settings: Settings;
}

export function isEdit(kind: WriteKind): boolean {
  return kind === 'update' || kind === 'patch';
}

/** The source's call that sends it. */
export function sentKind({ kind, asUpdate }: Write): WriteKind {
  return asUpdate ? 'update' : kind;
}

/** The fields of a patch, without those in which this row no longer has what the patch expects. */
export function dueKeys({ fields, ifStill = {} }: Write, current: Fields | undefined): string[] {
  const isDue = (key: string): boolean =>
    !current || !Object.hasOwn(ifStill, key) || looksAlike(own(current, key), ifStill[key]);
  return Object.keys(fields).filter(isDue);
}

/** Whether nothing is left of the row. */
export function isRemoval(kind: WriteKind, { softDelete }: Settings): boolean {
  return kind === 'destroy' || (kind === 'delete' && !softDelete);
}

/** The row that a write makes of `current`. `undefined` is a row that is not there. */
export function applyWrite(
  write: Write,
  current: Fields | undefined,
  id: EntityId,
  rules: Rules,
): Fields | undefined {
  const { kind, ifStill } = write;
  if (isRemoval(kind, rules.settings) || (!current && kind !== 'create')) return undefined;
  const fields = ifStill ? pickFields(write.fields, dueKeys(write, current)) : write.fields;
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

/** The fields that it sets, without those that a whole form only repeats. An edit that has come true already is none. */
export function editedKeys(write: Write): string[] {
  const { kind, fields, base, replaced } = write;
  if (!replaced) return writtenKeys(write, base).filter((key) => !base || !agreeOn(key, fields, base));
  const isWritten = (key: string): boolean => kind === 'update' || Object.hasOwn(fields, key);
  const changesNothing = (key: string): boolean =>
    !!base && agreeOn(key, fields, base) && agreeOn(key, fields, replaced);
  return Object.keys(replaced).filter((key) => isWritten(key) && !changesNothing(key));
}

/** What a pending write shows. If its edits are known, a form's other fields do not hide a newer row. */
export function asShown(write: Write): Write {
  if (!write.replaced) return write;
  return { ...write, kind: 'patch', fields: pickFields(write.fields, editedKeys(write)) };
}
