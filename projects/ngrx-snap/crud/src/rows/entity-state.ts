import type { EntityId, EntityState } from '@ngrx/signals/entities';
import type { Fields } from './fields';
import type { Row } from './row';

export type Entities = EntityState<Fields>;

/**
 * One side of the rows in the shape of `withEntities`. Where `ids` or `entityMap` of a known state is still right,
 * that very object is used. Filling a new map is several times faster than copying one that has string keys.
 */
export function toEntityState(
  order: readonly Row[],
  side: 'confirmed' | 'shown',
  known: Entities[],
): Entities {
  const rows = order.filter((row) => row[side]);
  const candidates = known.filter(({ ids }) => ids.length === rows.length);
  const sameIds = candidates.filter(({ ids }) => rows.every((row, index) => row.id === ids[index]));
  const same = sameIds.find(({ entityMap }) => rows.every((row) => entityMap[row.id] === row[side]));
  if (same) return same;

  // It gets its prototype last, so that `__proto__` is an id like any other.
  const entityMap: Record<EntityId, Fields> = Object.create(null);
  for (const row of rows) entityMap[row.id] = row[side] as Fields;
  Object.setPrototypeOf(entityMap, Object.prototype);
  return { ids: sameIds[0]?.ids ?? rows.map((row) => row.id), entityMap };
}
