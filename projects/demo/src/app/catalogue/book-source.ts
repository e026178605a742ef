import { type DataSource, restSource } from 'ngrx-snap/crud';
import type { Book } from '../books/book';

export interface BookFilter {
  title: string;
  genre: string;
  binned: boolean;
}

/** The books of json-server 0.17, which has its own names for query parameters. */
export function bookSource(): DataSource<Book, BookFilter> {
  return restSource<Book, BookFilter>({
    url: '/api/books',
    bulk: true,
    idempotencyKey: true,
    query: ({ filter, sort, page, pageSize }) => ({
      // json-server reads this one as a regular expression.
      title_like: filter.title.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&') || undefined,
      genre: filter.genre || undefined,
      binned: filter.binned,
      _sort: sort?.field,
      _order: sort?.direction,
      _page: page,
      _limit: pageSize,
    }),
  });
}
