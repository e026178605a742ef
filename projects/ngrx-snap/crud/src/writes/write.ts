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

/** The fields that it sets, without those in which it only repeats its base, as a whole form does. */
export function editedKeys(write: Write): string[] {
  const { base, fields } = write;
  return writtenKeys(write, base).filter((key) => !base || !agreeOn(key, fields, base));
}

/** Makes a test for the fields in which it repeats its base, and does not take back a pending write `before` it. */
export function untouchedBy(
  { base, fields }: Write,
  before: readonly { write: Write }[],
): (key: string) => boolean {
  if (!base) return () => false;
  const earlier = before.map(({ write }) => write);
  return (key) => agreeOn(key, fields, base) && !earlier.some((write) => editedKeys(write).includes(key));
}
