import type { Dialect } from 'ngrx-snap/crud';
import { toBrackets } from './params/brackets';
import { type Fields, numberOf, signedSort } from './params/parts';

/**
 * Laravel's API resources and paginators. The controller gets the filter's fields, `sort=-price` and `per_page`.
 *
 * @example
 * restSource<Book>({ url: '/api/books', dialect: laravel() });
 */
export function laravel(): Dialect {
  return {
    // Without it, a refused write is answered by a redirect.
    headers: { Accept: 'application/json' },
    query: (query) =>
      forPhp({
        ...query.filter,
        page: numberOf(query),
        per_page: query.pageSize,
        ...(query.sort && { sort: signedSort(query) }),
      }),
    // A row that comes without the wrapper may have a `data` of its own.
    row: (body: Fields, idKey) => (idKey in body || !('data' in body) ? body : (body['data'] ?? undefined)),
    write({ method, body, multipart }) {
      if (!multipart) return {};
      // PHP reads form data only from a POST, and Laravel takes the method from `_method`.
      if (!(body instanceof FormData))
        return { method: 'POST', body: forPhp({ ...(body as Fields), _method: method }) };
      if (!body.has('_method')) body.set('_method', method);
      return { method: 'POST' };
    },
  };
}

/** Laravel's `boolean` rule takes 1 and 0 as text, but not `true` and `false`. */
function forPhp(fields: Fields): Fields {
  return Object.fromEntries(
    toBrackets(fields).map(([name, value]) => [name, typeof value === 'boolean' ? +value : value]),
  );
}
