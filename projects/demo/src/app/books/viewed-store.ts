import { inject, Injectable } from '@angular/core';
import { signalStore } from '@ngrx/signals';
import { withReset } from 'ngrx-snap';
import { withMirrorKeyed } from 'ngrx-snap/mirror';
import { BookDetails } from './book-details';

@Injectable({ providedIn: 'root' })
class Books {
  readonly details = inject(BookDetails);
}

/** The last five books that passed through the shared cache. */
export const ViewedStore = signalStore(
  { providedIn: 'root' },
  withMirrorKeyed(Books, 'details', { as: 'books', key: (id) => id, maxKeys: 5 }),
  withReset(),
);
