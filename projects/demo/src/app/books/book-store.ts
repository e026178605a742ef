import { inject } from '@angular/core';
import { signalStore } from '@ngrx/signals';
import { withAsyncProcess } from 'ngrx-snap/async';
import { BookDetails } from './book-details';

export const BookStore = signalStore(
  { providedIn: 'root' },
  withAsyncProcess(() => ({ details: inject(BookDetails) })),
);
