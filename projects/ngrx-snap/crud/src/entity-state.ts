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

  const entityMap: Record<EntityId, Fields> = {};
  for (const row of rows) {
    const value = row[side] as Fields;
    if (row.id !== '__proto__') entityMap[row.id] = value;
    else
      Object.defineProperty(entityMap, row.id, {
        value,
        enumerable: true,
        writable: true,
        configurable: true,
      });
  }
  return { ids: sameIds[0]?.ids ?? rows.map((row) => row.id), entityMap };
}
