// The first stage: turns what the app passed into writes, or refuses the whole call.

import type { WriteKind } from 'ngrx-snap/internal';
import { copyOf, type Fields, inClassOf, isFields } from '../../rows/fields';
import type { Intent, StageContext } from '../stage';
import { isEdit } from '../write';

/** `inputs` are drafts, rows, patches or ids, as the kind demands. */
export function toIntents(
  { gateway, owner }: StageContext,
  kind: WriteKind,
  inputs: readonly unknown[],
): Intent[] {
  if (kind !== 'create' && !isEdit(kind)) {
    // The same id twice asks for the same thing twice, and the second request could only fail.
    return [...new Set(gateway.listOf(inputs).map((id) => gateway.rowFor(id)))].map((row) => ({ row }));
  }
  return gateway.listOf(inputs).map((input) => {
    if (!isFields(input)) throw gateway.error('invalid-input', `"${kind}" takes an object`);
    // Copied now, because the caller may go on changing it while the write waits for its turn.
    const copy = copyOf(input);
    return {
      row: kind === 'create' ? undefined : gateway.rowFor(owner.identity.of(input)),
      fields: kind === 'patch' ? owner.identity.without(copy) : inClassOf(input, copy),
    };
  });
}

export function assertAllowed(
  { gateway, ledger }: StageContext,
  kind: WriteKind,
  { row, fields }: Intent,
): void {
  if (row && kind !== 'create') gateway.assertReachable(ledger.rows, row);
  gateway.assertAllowed(kind === 'patch' ? 'update' : kind, kind === 'create' ? fields : row?.shown);
}

/** What a soft delete or a restore changes. A restored row gets `null` or no mark, as the other rows have it. */
export function markFor({ owner, ledger }: StageContext, kind: WriteKind): Fields {
  const key = owner.settings.softDelete;
  if (key && kind === 'delete') return { [key]: new Date().toISOString() };
  if (!key || kind !== 'restore') return {};
  const active = ledger.list.order.find(({ confirmed }) => confirmed && !confirmed[key])?.confirmed;
  return { [key]: active ? active[key] : null };
}
