import type { EntityId } from '@ngrx/signals/entities';
import type { Settings } from '../collection/settings';
import { changedKeys, type Fields, inClassOf, withChanges } from '../rows/fields';
import type { Identity } from '../rows/identity';

export type WriteKind = 'create' | 'update' | 'patch' | 'delete' | 'restore' | 'destroy';

/** What one call does to one row. It is plain data: a stage that changes it makes a new one. */
export interface Write {
  /** Unique among all writes of all pages. */
  readonly id: string;
  readonly kind: WriteKind;
  /** The row's id when the write was made, which may be a temporary one. */
  readonly rowId: EntityId;
  /** The draft, the new row, the changes, or the mark of a soft delete. */
  readonly fields: Fields;
  /** With `locking`: the row as the user saw it, and its version. */
  readonly base?: Fields;
  readonly version?: unknown;
  /** With `locking`: how often it has been put on top of somebody else's change. */
  readonly rebases?: number;
  /** Where it goes, for a source whose URL changes. */
  readonly url?: string;
  /** The filter that it was made under. */
  readonly filter: object;
}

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

/** Makes a function that gives ids in the form of UUIDs. They share their random part, which is slow to make. */
export function writeIds(): () => string {
  let prefix: string | undefined;
  let count = 0;
  return () => {
    if (!prefix) {
      const hex = [...crypto.getRandomValues(new Uint8Array(11))]
        .map((byte) => byte.toString(16).padStart(2, '0'))
        .join('');
      prefix = hex.replace(/(.{8})(.{4})(.{3})(.{3})(.{4})/, '$1-$2-4$3-8$4-$5');
    }
    count++;
    return prefix + count.toString(16).padStart(8, '0');
  };
}
