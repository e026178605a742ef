// The calls that read rows by id: `getOne` and `getMany`.

import type { EntityId } from '@ngrx/signals/entities';
import type { Collection } from '../collection/collection';
import { takeRow } from '../lists/take-row';
import type { Fields } from '../rows/fields';
import type { Row } from '../rows/row';
import type { Plan } from './call';
import type { Gateway } from './gateway';

/** `onRow` is called if the call passes its checks. */
export function planRead(
  owner: Collection,
  gateway: Gateway,
  call: 'getOne' | 'getMany',
  ids: readonly EntityId[],
  onRow?: () => void,
): Plan<Row> {
  const { ledger } = owner;
  const { rows } = ledger;
  const route = gateway.choose('getOne', call === 'getMany' && call);
  const parts = [...new Set(gateway.listOf(ids).map((id) => gateway.rowFor(id)))];
  for (const row of parts) {
    gateway.assertReachable(rows, row);
    gateway.assertAllowed('get', row.shown);
  }
  const key = { url: gateway.url(), filter: owner.asked.filter };
  const requestedAt = rows.now();
  for (const row of parts) {
    row.error = undefined;
    onRow?.();
  }

  return {
    parts,
    bulk: route === 'getMany',
    idOf: (row) => row.id,
    isReady: (row) => !row.pendingCreate,
    *exchange(asked) {
      for (const row of asked) gateway.assertReachable(rows, row.latest);
      const transferred = owner.onServer ? [] : asked.flatMap((row) => owner.transfer.take(row.key) ?? []);
      if (transferred.length === asked.length) return transferred;
      return yield* gateway.readById(route, asked, rows, key);
    },
    accept(row, item) {
      if (!item) throw gateway.error('not-found', 'The source has no such row');
      const found = takeRow(ledger, item as Fields, requestedAt);
      if (found && owner.onServer) owner.transfer.reads.set(row.key, found.id);
      // It may have been asked for by another name, such as a slug.
      if (found && found !== row && !row.confirmed && !row.listed && !row.writes.length)
        row.mergedInto = found;
      return found?.confirmed ?? item;
    },
    close(row, outcome) {
      if (outcome.status === 'error') row.error = outcome.error;
    },
  };
}
