import { inject } from '@angular/core';
import { signalStore, type, withHooks } from '@ngrx/signals';
import { Events, withEventHandlers } from '@ngrx/signals/events';
import { withReset } from 'ngrx-snap';
import { asyncProcess, withAsyncProcess } from 'ngrx-snap/async';
import { withCallState } from 'ngrx-snap/call-state';
import { byVersion, withCrud } from 'ngrx-snap/crud';
import { withDevtools } from 'ngrx-snap/devtools';
import { withOutbox } from 'ngrx-snap/outbox';
import { withQueryParams } from 'ngrx-snap/router';
import { IDBStorageProvider } from 'ngrx-snap/storage';
import { filter, tap } from 'rxjs';
import { binEvents, Book } from '../books/book';
import { UserStore, userSwitched } from '../users/user-store';
import { bookSource } from './book-source';

export const CatalogueStore = signalStore(
  { providedIn: 'root' },
  withCallState(),
  withCrud({
    entity: type<Book>(),
    name: 'books',
    source: bookSource,
    schema: Book,
    filter: { title: '', genre: '', binned: false },
    sort: { field: 'year', direction: 'desc' },
    pageSize: 10,
    softDelete: 'deletedAt',
    locking: byVersion('version'),
    policy: () => {
      const { user } = inject(UserStore);
      return (action) => action === 'get' || user() === 'Editor';
    },
  }),
  withOutbox('books', IDBStorageProvider),
  withQueryParams({ collections: [''], path: '/', push: ['page', 'genre', 'binned'] }),
  withAsyncProcess((store) => ({
    search: asyncProcess({
      run: (title: string) => {
        if (title !== store.filter().title) store.updateFilter({ title });
      },
      debounceTime: 300,
      track: false,
    }),
  })),
  withEventHandlers((store, events = inject(Events), { userId } = inject(UserStore)) => ({
    refillPage$: events.on(...binEvents).pipe(tap(() => store.getAll())),
    // The library loads a list again for the next user, but not for a guest, who may see this one too.
    showToGuest$: events.on(userSwitched).pipe(
      filter(() => !userId()),
      tap(() => store.getAll()),
    ),
  })),
  withReset(),
  withDevtools('catalogue'),
  withHooks({ onInit: (store) => store.getAll() }),
);
