import { crudEvents } from 'ngrx-snap/crud';
import * as z from 'zod';
import { Ean } from './ean';

export const GENRES = ['Fiction', 'History', 'Mystery', 'Poetry', 'Science', 'Travel'] as const;

/** What an editor can change. */
export const BookFields = z.object({
  title: z.string().trim().min(1, 'A book needs a title.').max(120, 'Keep it to 120 characters.'),
  genre: z.enum(GENRES),
  price: z.number('Enter a price.').min(0, 'Enter 0 or more.').max(9999, 'Enter 9999 or less.'),
  ean: z.preprocess((text) => text || null, Ean.nullable()),
  /** The URL of an uploaded image. */
  cover: z.string().nullish(),
});
export type BookFields = z.infer<typeof BookFields>;

export const Book = BookFields.extend({
  id: z.number(),
  year: z.number(),
  blurb: z.string(),
  /** A book that is still being created has none. */
  version: z.number().optional(),
  deletedAt: z.string().nullish(),
});
export type Book = z.infer<typeof Book>;

/** What the catalogue publishes after each call that succeeds. */
export const bookEvents = crudEvents<Book>('books');

/** Those after which a book is on another list, or on none. */
export const binEvents = [
  bookEvents.deleteOne,
  bookEvents.deleteMany,
  bookEvents.restoreOne,
  bookEvents.restoreMany,
  bookEvents.destroyMany,
];
