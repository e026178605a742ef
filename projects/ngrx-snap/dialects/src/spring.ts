import type { Dialect } from 'ngrx-snap/crud';
import { type Fields, numberOf } from './params/parts';

interface SpringPage {
  readonly content?: Fields[];
  readonly last?: boolean;
  readonly page?: object;
  readonly _embedded?: Record<string, Fields[]>;
}

/**
 * Spring Data's `Page`, `Slice` and `PagedModel`, and the HAL of Spring Data REST, where a row without an `id` gets
 * that of its `self` link.
 *
 * @example
 * restSource<Book>({ url: '/api/books', dialect: spring() });
 */
export function spring(): Dialect {
  return {
    query: (query) => ({
      ...query.filter,
      ...(numberOf(query) && { page: query.page - 1, size: query.pageSize }),
      ...(query.sort && { sort: `${query.sort.field},${query.sort.direction}` }),
    }),
    list({ content, last, page, _embedded }: SpringPage) {
      // HAL leaves `_embedded` out of an empty page, and has one list for each subclass.
      const rows = content ?? ((_embedded ?? page) && Object.values(_embedded ?? {}).flat());
      return Array.isArray(rows)
        ? { items: rows.map(toRow), hasMore: last === undefined ? last : !last }
        : undefined;
    },
    row: toRow,
  };
}

/** `_links` stays only if it leads somewhere else than to the row itself. */
function toRow(resource: Fields): Fields {
  const { _links, ...fields } = resource;
  const links = (_links ?? {}) as Record<string, { href?: string } | undefined>;
  const [self, ...all] = [links['self'], ...Object.values(links)].map((link) => link?.href?.split(/[?{]/)[0]);
  if (!self) return resource;

  const text = decodeURIComponent(self.slice(self.lastIndexOf('/') + 1));
  const id = Number.isSafeInteger(+text) && String(+text) === text ? +text : text;
  return { id, ...(all.every((href) => href === self) ? fields : resource) };
}
