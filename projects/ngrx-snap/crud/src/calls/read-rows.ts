// The calls that read rows by id: `getOne` and `getMany`.

import type { EntityId } from '@ngrx/signals/entities';
import type { Collection } from '../collection/collection';
import { takeRow } from '../lists/take-row';
import type { Fields } from '../rows/fields';
import { isRoundedId, ROUNDED_ID } from '../rows/identity';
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
  const bulk = route === 'getMany';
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
    bulk,
    idOf: (row) => row.id,
    isReady: (row) => !row.pendingCreate,
    *exchange(asked) {
      for (const row of asked) gateway.assertReachable(rows, row.latest);
      const transferred = owner.onServer ? [] : asked.flatMap((row) => owner.transfer.take(row.key) ?? []);
      if (transferred.length === asked.length) return transferred;
      const askedIds = asked.map((row) => row.id);
      const answer = yield* gateway.request(route, [bulk ? askedIds : askedIds[0]], rows, key);
      const items = yield* gateway.parseRows(bulk ? answer : answer ? [answer] : []);
      // A row that was asked for by a slug, or by its id as text, would take the place of another.
      if (items.some((item) => isRoundedId(rows.identity.of(item))))
        throw gateway.error('invalid-output', ROUNDED_ID);
      if (!bulk) return items;

      const byKey = new Map(items.map((item) => [String(rows.identity.of(item)), item]));
      return asked.map((row) => byKey.get(row.key));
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
