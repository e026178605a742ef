import type { Dialect } from 'ngrx-snap/crud';
import { conditionsOf, type Fields, numberOf, offsetOf, signedSort, toText } from './params/parts';

const MEDIA_TYPE = 'application/vnd.api+json';

interface Resource {
  readonly id?: string;
  readonly attributes?: Fields;
  readonly relationships?: Record<string, Fields>;
}

/**
 * JSON:API. A row is a resource's `id` and attributes, and its `relationships` if it has any. Pages go by
 * `page[limit]` and `page[offset]`, or with `paging: 'page'` by `page[size]` and `page[number]`.
 *
 * @example
 * restSource<Book>({ url: '/api/books', dialect: jsonApi({ type: 'books' }) });
 */
export function jsonApi({ type, paging = 'offset' }: { type: string; paging?: 'offset' | 'page' }): Dialect {
  function toResource(row: unknown, knownId?: unknown): Fields {
    if (typeof row !== 'object') return { type, id: String(row) };
    const { id = knownId, relationships, ...attributes } = row as Fields;
    // A relationship that is only a link cannot be written.
    const linked = Object.entries(relationships ?? {}).filter(([, one]) => one && 'data' in one);
    return {
      type,
      id: id?.toString(),
      attributes,
      ...(linked.length && {
        relationships: Object.fromEntries(linked.map(([name, { data }]) => [name, { data }])),
      }),
    };
  }

  return {
    headers: { Accept: MEDIA_TYPE, 'Content-Type': MEDIA_TYPE },
    routes: { update: { method: 'PATCH' } },
    query: (query) => ({
      ...Object.fromEntries(
        conditionsOf(query).map(([field, values]) => [`filter[${field}]`, values.map(toText).join()]),
      ),
      sort: signedSort(query),
      ...(paging === 'page'
        ? { 'page[size]': query.pageSize, 'page[number]': numberOf(query) }
        : { 'page[limit]': query.pageSize, 'page[offset]': offsetOf(query) }),
    }),
    list: ({
      data,
      meta,
    }: {
      data?: Resource[];
      meta?: { page?: { total?: number }; record_count?: number };
    }) =>
      Array.isArray(data)
        ? { items: data.map(toRow), total: meta?.page?.total ?? meta?.record_count }
        : undefined,
    row: ({ data }: { data?: Resource | null }) => data && toRow(data),
    write: ({ body, id, multipart }) =>
      multipart
        ? {}
        : { body: { data: Array.isArray(body) ? body.map((row) => toResource(row)) : toResource(body, id) } },
  };
}

function toRow({ id, attributes, relationships }: Resource): Fields {
  return { id, ...attributes, ...(relationships && { relationships }) };
}
