import { type DataSource, restSource } from 'ngrx-snap/crud';
import { jsonServer } from 'ngrx-snap/dialects';
import type { Book } from '../books/book';

export interface BookFilter {
  title: string;
  genre: string;
  binned: boolean;
}

/** The books of json-server 0.17, searched by a part of their title. */
export function bookSource(): DataSource<Book, BookFilter> {
  return restSource<Book, BookFilter>({
    url: '/api/books',
    dialect: jsonServer({ version: 0, contains: ['title'] }),
    bulk: true,
    idempotencyKey: true,
  });
}
