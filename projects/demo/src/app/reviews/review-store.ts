import { inject } from '@angular/core';
import { signalStore, type } from '@ngrx/signals';
import { restSource, withCrud } from 'ngrx-snap/crud';
import { withOutbox } from 'ngrx-snap/outbox';
import { IDBStorageProvider } from 'ngrx-snap/storage';
import { CatalogueStore } from '../catalogue/catalogue-store';

export interface Review {
  id: number;
  bookId: number;
  text: string;
}

/** The reviews of one book, newest first. Those of a book that is still being created wait for its id. */
export const ReviewStore = signalStore(
  { providedIn: 'root' },
  withCrud({
    entity: type<Review>(),
    name: 'reviews',
    source: () =>
      restSource<Review, { bookId: number }>({
        url: '/api/books/:bookId/reviews',
        idempotencyKey: true,
        query: ({ page, pageSize }) => ({ _page: page, _limit: pageSize, _sort: 'id', _order: 'desc' }),
      }),
    filter: { bookId: 0 },
    pageSize: 10,
    insert: 'start',
    refreshOn: 'reconnect',
    references: () => ({ bookId: inject(CatalogueStore) }),
  }),
  withOutbox('reviews', IDBStorageProvider),
);
