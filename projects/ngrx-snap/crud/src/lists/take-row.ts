import type { Ledger } from '../collection/ledger';
import { type Fields, pickFields, withChanges } from '../rows/fields';
import type { Row } from '../rows/row';
import { isPartial } from './query';

/** Takes a row that was read by id, unless it has been deleted since. */
export function takeRow({ rows, list }: Ledger, item: Fields, requestedAt: number): Row | undefined {
  const [row] = rows.learnFromRead([item], requestedAt, noteDetails);
  if (!row) return undefined;
  row.fetchedAt = rows.now();
  // A list that was requested later has answered first. Its fields stand, and the item adds those that lists lack.
  if (row.listItem && row.knownAt > requestedAt && row.changedAt < requestedAt) {
    noteDetails(row, item);
    rows.update(row, withChanges(row.confirmed as Fields, pickFields(item, row.detailKeys ?? [])));
    row.hasOlderDetails = !!row.detailKeys?.length && rows.isOtherVersion(row, item);
  }

  // A list that was requested later, and lacks the row, knows better.
  const isOutside =
    list.place && (isPartial(rows.settings, list.query, list.place) || list.requestedAt > requestedAt);
  if (!row.listed && !isOutside) {
    list.insert(row);
    list.countUnloaded(-1);
  }
  return row;
}

/** Notes which of the item's fields the row did not have from a list. */
function noteDetails(row: Row, item: Fields): Fields {
  row.detailKeys = Object.keys(item).filter((key) => !Object.hasOwn(row.listItem ?? {}, key));
  return item;
}
