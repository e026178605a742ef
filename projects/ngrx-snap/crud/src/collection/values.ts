import type { Slices } from 'ngrx-snap/internal';
import type { Place, Query } from '../lists/query';
import type { Entities } from './entity-view';

/** A collection's slices, under the names that they have in an unnamed one. */
export interface Values extends Entities {
  crudQuery: Query;
  crudTotal: Place | null;
}

/** A collection's `keys` are in this order. */
export const NAMES = ['ids', 'entityMap', 'crudQuery', 'crudTotal'] as const;

export function sameValues(a: Values, b: Values): boolean {
  return NAMES.every((name) => a[name] === b[name]);
}

export function toSlices(keys: readonly string[], values: Values): Slices {
  return Object.fromEntries(NAMES.map((name, index) => [keys[index], values[name]]));
}

export function fromSlices(keys: readonly string[], slices: Slices): Values {
  const [ids, entityMap, crudQuery, crudTotal] = keys.map((key) => slices[key]);
  return { ids, entityMap, crudQuery, crudTotal } as Values;
}
