import { inject } from '@angular/core';
import { form, validateStandardSchema } from '@angular/forms/signals';
import { editRow } from 'ngrx-snap/forms';
import { BookFields } from '../books/book';
import { CatalogueStore } from './catalogue-store';

export type BookForm = ReturnType<typeof injectBookForm>;

/** What is typed over a book. It outlives the editor, which closes while the server has yet to answer. */
export function injectBookForm(id: () => number | undefined) {
  const draft = editRow(inject(CatalogueStore), id, {
    empty: { title: '', genre: 'Fiction' as const, price: 0, ean: '', cover: '' },
  });
  return { draft, fields: form(draft.model, (book) => validateStandardSchema(book, BookFields)) };
}
