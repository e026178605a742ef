// The parts of a query that several backends write alike.

import type { CrudQuery } from 'ngrx-snap/crud';

export type Fields = Record<string, unknown>;
export type Query = CrudQuery<Fields, Fields>;

/** `price`, or `-price` for a descending sort. */
export function signedSort({ sort }: Query): string | undefined {
  return sort && (sort.direction === 'desc' ? '-' : '') + sort.field;
}

/** How many rows stand before the page. */
export function offsetOf({ page, pageSize }: Query): number | undefined {
  return pageSize && (page - 1) * pageSize;
}

/** The page's number, unless the collection has no pages. */
export function numberOf({ page, pageSize }: Query): number | undefined {
  return pageSize || page > 1 ? page : undefined;
}

export function isList(value: unknown): value is Iterable<unknown> {
  return Array.isArray(value) || value instanceof Set;
}

/** The filter's fields that are not empty, each with its one value or the values of its list. */
export function conditionsOf({ filter }: Query): [field: string, values: unknown[]][] {
  const isGiven = (value: unknown): boolean =>
    (value ?? '') !== '' && !Number.isNaN(value instanceof Date ? +value : value);
  return Object.entries(filter).flatMap(([field, value]) => {
    const values = (isList(value) ? [...value] : [value]).filter(isGiven);
    return values.length ? [[field, values]] : [];
  });
}

/** A value as text, with dates and objects as JSON writes them. */
export function toText(value: unknown): string {
  if (value instanceof Date) return value.toJSON();
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}
