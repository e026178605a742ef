// Puts a parent's real id wherever a collection holds its temporary one. `References` calls it.

import type { EntityId } from '@ngrx/signals/entities';
import { deepEqual } from 'ngrx-snap/internal';
import type { Collection } from '../collection/collection';
import type { Query } from '../lists/query';
import { type Fields, inClassOf, own } from '../rows/fields';
import { isId } from '../rows/identity';
import type { QueuedWrite } from '../rows/row';

/** The id or the list of ids in a field. */
export function idsIn(values: Fields, field: string): EntityId[] {
  return [own(values, field)].flat().filter(isId);
}

/** The values with other ids in a field, or these very values if none changes. */
export function mapIds(values: Fields, field: string, map: (id: EntityId) => EntityId): Fields {
  const old = own(values, field);
  const mapOne = (value: unknown): unknown => (isId(value) ? map(value) : value);
  const mapped = Array.isArray(old) ? old.map(mapOne) : mapOne(old);
  return deepEqual(mapped, old) ? values : inClassOf(values, { ...values, [field]: mapped });
}

/** Replaces an id in these fields of the writes, the rows and the filter. The caller publishes. */
export function replaceId(
  owner: Collection,
  writes: readonly QueuedWrite[],
  fields: readonly string[],
  { from, to }: { from: EntityId; to: EntityId },
): void {
  const { rows, list } = owner.ledger;
  const replace = (values: object): Fields =>
    fields.reduce(
      (soFar, field) => mapIds(soFar, field, (id) => (String(id) === String(from) ? to : id)),
      values as Fields,
    );
  const inQuery = (query: Query): Query => {
    const filter = replace(query.filter);
    return filter === query.filter ? query : { ...query, filter };
  };

  for (const queued of writes) {
    queued.write = {
      ...queued.write,
      fields: replace(queued.write.fields),
      filter: replace(queued.write.filter),
    };
    if (rows.pending.has(queued)) rows.show(queued.row);
  }
  for (const row of fields.flatMap((field) => rows.byValue.candidatesFor({ [field]: from }))) {
    const holdsId = fields.some((field) => [row.confirmed?.[field]].flat().includes(from));
    if (holdsId) rows.setConfirmed(row, replace(row.confirmed as Fields));
  }

  const isAnswered = owner.asked === list.query;
  list.query = inQuery(list.query);
  owner.asked = isAnswered ? list.query : inQuery(owner.asked);
}
