// Takes in what others write to a collection's slices: pushes, storage, resets and time travel. `Collection` calls it.

import type { EntityId } from '@ngrx/signals/entities';
import { isPartial, type ListKey } from '../lists/query';
import { wasAddedSince } from '../lists/take-list';
import { agreeOn, changedKeys, type Fields, own, pickFields } from '../rows/fields';
import type { Identity } from '../rows/identity';
import type { Row } from '../rows/row';
import type { Rows } from '../rows/rows';
import type { Entities } from './entity-view';
import type { Ledger } from './ledger';

interface NewsSource {
  /** The list that new rows belong to. */
  readonly list: ListKey;
  /** It is another tab's record, and no push. */
  readonly isRecord?: boolean;
}

/**
 * Takes what differs between two states as news from the server, field by field. That is a push by NgRx's updaters,
 * or another tab's record. Returns the keys of the rows that differ.
 */
export function takeNews(
  { rows, list }: Ledger,
  previous: Entities,
  next: Entities,
  source: NewsSource,
): string[] {
  const differing: string[] = [];
  const rowFor = rows.finder();

  function take(id: EntityId): Row | undefined {
    const [was, now] = [own(previous.entityMap, id), own(next.entityMap, id)];
    if (was !== now) differing.push(String(id));
    if (now && !was && !rows.identity.isTemporary(id)) return takeNewRow(rows, rowFor(id, now), now);

    const row = rows.find(id);
    // After time travel the state can hold rows that are no more.
    if (!row || !(row.listed || rows.held.has(row))) return undefined;
    if (was && now && was !== now) takeChanges(rows, row, was, now, source);
    if (was && !now && row.confirmed) {
      rows.learnRemoval(row);
      if (row.listed) list.noteRemoval();
    }
    return now && row;
  }

  const listed = new Set<Row>();
  for (const id of next.ids) {
    const row = take(id);
    if (row) listed.add(row);
  }
  for (const row of [...rows.held]) if (!listed.has(row)) take(row.id);
  for (const id of unlistedIds(next, rows.identity)) if (!rows.holder(id)?.confirmed) take(id);

  for (const row of listed) if (!row.listed) row.added = { at: rows.now(), list: source.list };
  if (previous.ids !== next.ids) list.resizedAt = rows.now();
  const wasShown = new Set(previous.ids);
  list.arrange(listed, (row) => !wasShown.has(row.id) || isBeingAdded(row));
  return differing;
}

/**
 * Takes these very objects as all that is confirmed. For a stored record, `readSince` is when its read began: what
 * the server has said since then is newer, and stays. So do the rows outside the list.
 */
export function takeState({ rows, list }: Ledger, state: Entities, readSince = Infinity): void {
  const rowFor = rows.finder();
  const taken = new Set<Row>();
  const isNewer = (row: Row): boolean => !!row.confirmed && row.knownAt > readSince;

  function take(id: EntityId): Row[] {
    const fields = own(state.entityMap, id);
    if (!fields || (rows.wasRetiredSince(readSince, id) && !rows.holder(id)?.confirmed)) return [];
    const row = rowFor(id, fields);
    taken.add(row);
    if (readSince === Infinity) rows.overrule(row, fields);
    else if (!isNewer(row)) rows.setConfirmed(row, rows.withChangesSince(readSince, row, fields));
    return [row];
  }

  const listed = new Set(state.ids.flatMap(take));
  for (const id of unlistedIds(state, rows.identity)) take(id);

  const key = { filter: list.query.filter };
  const holdsAll = !isPartial(rows.settings, list.query, list.place);
  const earlier = [...list.order];
  list.arrange(
    listed,
    (row) =>
      isBeingAdded(row) || (isNewer(row) && (holdsAll || !list.place || wasAddedSince(readSince, row, key))),
  );
  for (const row of earlier) if (!taken.has(row) && !isNewer(row)) rows.drop(row);
}

function takeNewRow(rows: Rows, row: Row, fields: Fields): Row {
  notePush(row, fields);
  rows.learnRow(row, fields);
  rows.setConfirmed(row, fields);
  return row;
}

function takeChanges(rows: Rows, row: Row, was: Fields, now: Fields, { isRecord }: NewsSource): void {
  // Another tab's list has only summaries.
  const lostDetails = (row.detailKeys ?? []).filter((key) => isRecord && !Object.hasOwn(now, key));
  const changes = pickFields(
    now,
    changedKeys(was, now).filter((key) => !lostDetails.includes(key)),
  );
  const showsConfirmed = was === row.confirmed && !lostDetails.length;
  notePush(row, changes);
  // A whole row that is pushed also differs in the fields of pending writes, with the values that are known.
  const news = Object.keys(changes).filter((key) => !agreeOn(key, changes, row.confirmed));
  rows.learnChanges(row, pickFields(changes, news));
  if (showsConfirmed) rows.setConfirmed(row, now);
  else rows.prefer(row, now);
}

function notePush({ writes }: Row, changes: Fields): void {
  for (const queued of writes) {
    if (!queued.sentAt && queued.write.kind !== 'create') break;
    queued.pushes = [...(queued.pushes ?? []), changes];
  }
}

function isBeingAdded({ pendingCreate }: Row): boolean {
  return !!pendingCreate?.addsToList;
}

/** The ids of the rows that the entity map holds outside the list. */
function unlistedIds({ ids, entityMap }: Entities, identity: Identity): EntityId[] {
  const keys = Object.keys(entityMap);
  if (keys.length <= ids.length) return [];
  const listed = new Set(ids.map(String));
  return keys.filter((key) => !listed.has(key)).map((key) => identity.of(entityMap[key]) ?? key);
}
