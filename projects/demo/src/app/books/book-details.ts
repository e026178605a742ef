import { HttpClient } from '@angular/common/http';
import { inject } from '@angular/core';
import { asyncProcess, sharedProcess } from 'ngrx-snap/async';
import { binEvents, Book, bookEvents } from './book';

/** One cache of books by id, which the book page and the checkout share. */
export const BookDetails = sharedProcess(() => {
  const http = inject(HttpClient);
  return asyncProcess({
    run: (id: number) => http.get(`/api/books/${id}`),
    output: Book,
    key: (id) => id,
    staleTime: 5 * 60_000,
    refreshOn: [bookEvents.patchOne, bookEvents.patchMany, bookEvents.updateOne, ...binEvents],
  });
});
