// Takes the answer of a list into the rows and their order. `ListLoader` calls it.

import type { Ledger } from '../collection/ledger';
import type { OpenRows } from '../collection/open-rows';
import { type Fields, pickFields, withChanges } from '../rows/fields';
import type { Row } from '../rows/row';
import type { Rows } from '../rows/rows';
import { isEdit } from '../writes/write';
import { isPartial, isSameList, type ListKey, type Place, type Query } from './query';

/** The pages that one call has read. */
export interface ListAnswer {
  readonly items: readonly Fields[];
  /** `NaN` if the source has not counted. */
  readonly total: number;
  /** The query with the pages that were really read. */
  readonly query: Query;
  readonly place: Omit<Place, 'unloaded'>;
  /** How many rows the pages before the first hold. */
  readonly skipped: number;
}

/** Takes a list in place of the rows. The `open` rows outlive it. Returns its rows, each once. */
export function replaceList(
  { rows, list }: Ledger,
  answer: ListAnswer,
  requestedAt: number,
  open: OpenRows,
): Set<Row> {
  const { items, total, query, skipped } = answer;
  const key = { filter: query.filter, url: answer.place.url };
  const listed = rows.learnFromRead(items, requestedAt, withDetails(items, rows));
  list.query = query;
  list.place = { ...answer.place, unloaded: total >= 0 ? Math.max(0, total - items.length) : skipped };
  list.requestedAt = requestedAt;

  const isNewer = (row: Row): boolean => row.fetchedAt > requestedAt || row.changedAt > requestedAt;
  const holdsAll = !isPartial(rows.settings, query, list.place);
  const belongs = (row: Row): boolean =>
    wasAddedSince(requestedAt, row, key) || (holdsAll && row.listed && row.fetchedAt > requestedAt);
  const earlier = [...list.order];
  list.arrange(listed, belongs);

  for (const row of new Set([...earlier, ...rows.held])) {
    if (row.listed) continue;
    if (belongs(row)) list.insertNew(row);
    else if (!row.writes.length && !isNewer(row) && !open.has(row)) rows.drop(row);
  }
  return listed;
}

/** Takes further pages after the rows. Returns their rows, each once. */
export function appendList({ rows, list }: Ledger, answer: ListAnswer, requestedAt: number): Set<Row> {
  const { items, total, query } = answer;
  // A total that was counted around one of our writes says less than the one that has followed them all.
  const isResizing = [...rows.pending].some(({ write, sentAt }) => sentAt && !isEdit(write.kind));
  const knownTotal = list.resizedAt > requestedAt || isResizing ? list.confirmedTotal : total;
  const unloaded = list.place?.unloaded ?? 0;

  const listed = rows.learnFromRead(items, requestedAt, withDetails(items, rows));
  for (const row of listed) list.insert(row);
  list.query = query;
  list.place = { ...answer.place, unloaded };
  if (total >= 0) list.countUnloaded(knownTotal - list.confirmedTotal);
  return listed;
}

/** Whether a pending write puts the row into this list, or a write or a push has done so since that time. */
export function wasAddedSince(time: number, { writes, added }: Row, key: ListKey): boolean {
  if (added && added.at > time && isSameList(added.list, key)) return true;
  return writes.some(({ write, addsToList }) => addsToList && isSameList(write, key));
}

/**
 * Completes a listed row with the fields that a read by id has brought, and that no item of the list has.
 * Without any, it gives the item itself.
 */
function withDetails(items: readonly Fields[], { settings }: Rows): (row: Row, item: Fields) => Fields {
  let listKeys: Set<string | undefined> | undefined;

  return (row, item) => {
    row.listItem = item;
    if (!row.detailKeys?.length) return item;
    // A row that has lost its mark has been restored.
    const known = (listKeys ??= new Set([...items.flatMap(Object.keys), settings.softDelete]));
    row.detailKeys = row.detailKeys.filter((key) => !known.has(key));
    return row.detailKeys.length ? withChanges(item, pickFields(row.confirmed, row.detailKeys)) : item;
  };
}
