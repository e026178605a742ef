import { deepEqual, isPlainObject } from 'ngrx-snap/internal';
import type { Settings } from '../collection/settings';
import type { CrudListOptions, CrudState } from '../models';
import type { Fields } from '../rows/fields';

/** What a list answers: the slice `crudQuery`. */
export type Query = CrudState<Fields, object>['crudQuery'];

/** Where a list stands in the server's: the slice `crudTotal`, once a list has answered. */
export type Place = NonNullable<CrudState<Fields, object>['crudTotal']>;

/** Says which rows belong in a list, whatever their order and page. */
export interface ListKey {
  readonly filter: object;
  /** For a source whose URL changes. */
  readonly url?: string;
}

export function isSameList(a: ListKey, b: ListKey): boolean {
  return (a.url === undefined || b.url === undefined || a.url === b.url) && deepEqual(a.filter, b.filter);
}

/** Whether some field of the filter is not empty. */
export function isFiltered(filter: object): boolean {
  return Object.values(filter).some((value) => (Array.isArray(value) ? value.length : (value ?? '') !== ''));
}

/** Whether these rows are, or may be, only some of the server's. */
export function isPartial(settings: Settings, query: Query, place: Place | null): boolean {
  const hasPages = !!(settings.pageSize ?? query.pageSize ?? place?.pageSize ?? place?.cursors?.[0]);
  return hasPages || !!settings.filter || isFiltered(query.filter);
}

/** The query with these changes. A new filter, sort or size goes back to page 1, unless a page is named. */
export function changeQuery(
  query: Query,
  { filter, page, pageSize, ...rest }: CrudListOptions<Fields>,
): Query {
  const changed = {
    ...query,
    ...(filter && { filter: { ...query.filter, ...filter } }),
    ...('sort' in rest && { sort: rest.sort ?? null }),
    ...(pageSize !== undefined && { pageSize }),
  };
  const isNew = !deepEqual(changed, query);
  if (rest.keepPages && page === undefined && !isNew) return query;

  const first = page ?? (isNew ? 1 : query.firstPage);
  const result = { ...changed, firstPage: first, page: first };
  return deepEqual(result, query) ? query : result;
}

/** A method that is passed as a callback gets events, ids and the like, which are no options. */
export function toListOptions(given: unknown): CrudListOptions<Fields> {
  const known = ['filter', 'sort', 'page', 'pageSize', 'keepPages'];
  return isPlainObject(given) && Object.keys(given).every((key) => known.includes(key)) ? given : {};
}
