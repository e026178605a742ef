import type { Dialect } from 'ngrx-snap/crud';
import { signedSort } from './params/parts';

/**
 * json-server 1, or 0 with `version: 0`. Version 0 can search: a text field that is named in `contains` matches any
 * row that has the text in it, whatever its case.
 *
 * @example
 * restSource<Book>({ url: 'http://localhost:3000/books', dialect: jsonServer() });
 */
export function jsonServer(
  options: { version?: 0 | 1 } | { version: 0; contains: readonly string[] } = {},
): Dialect {
  const row = (body: object): unknown => body;
  if (options.version !== 0) {
    return {
      row,
      query: (query) => ({
        ...query.filter,
        ...(query.pageSize && { _page: query.page, _per_page: query.pageSize }),
        _sort: signedSort(query),
      }),
    };
  }

  const contains = 'contains' in options ? options.contains : [];
  // `_like` takes a regular expression.
  const toCondition = ([field, value]: [string, unknown]): [string, unknown] =>
    contains.includes(field) && typeof value === 'string'
      ? [`${field}_like`, value.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')]
      : [field, value];
  return {
    row,
    totalHeader: 'X-Total-Count',
    query: ({ filter, sort, page, pageSize }) => ({
      ...Object.fromEntries(Object.entries(filter).map(toCondition)),
      _sort: sort?.field,
      _order: sort?.direction,
      ...(pageSize && { _page: page, _limit: pageSize }),
    }),
  };
}
