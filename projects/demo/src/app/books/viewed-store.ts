import { signalStore } from '@ngrx/signals';
import { withReset } from 'ngrx-snap';
import { withMirrorKeyed } from 'ngrx-snap/mirror';
import { BookStore } from './book-store';

/** The last five books that were asked for. */
export const ViewedStore = signalStore(
  { providedIn: 'root' },
  withMirrorKeyed(BookStore, 'details', { as: 'books', key: (id) => id, maxKeys: 5 }),
  withReset(),
);
