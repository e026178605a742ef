import type { Dialect } from 'ngrx-snap/crud';
import { numberOf, offsetOf, signedSort } from './params/parts';

/**
 * Django REST framework. `paging` names the view's pagination class: by `'page'` (the default), `'offset'` or `'cursor'`.
 *
 * @example
 * restSource<Book>({ url: '/api/books/', dialect: django({ paging: 'offset' }) });
 */
export function django({ paging = 'page' }: { paging?: 'page' | 'offset' | 'cursor' } = {}): Dialect {
  return {
    trailingSlash: true,
    query: (query) => ({
      ...query.filter,
      ...(paging === 'page' && { page: numberOf(query) }),
      ...(paging === 'offset'
        ? { limit: query.pageSize, offset: offsetOf(query) }
        : { page_size: query.pageSize }),
      ...(query.sort && { ordering: signedSort(query) }),
    }),
    row: (body) => body,
  };
}
