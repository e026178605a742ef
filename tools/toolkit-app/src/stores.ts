import {
  mapToResource,
  patchState as patchWithLabel,
  setError,
  setLoaded,
  setLoading,
  updateState,
  withCallState,
  withDevtools as withMonitor, // An alias stays.
  withEntityResources,
  withGlitchTracking,
  withImmutableState,
  withIndexedDB,
  withMapper,
  withReset,
  withResource,
  withSessionStorage,
  withStorageSync,
  withUndoRedo,
} from '@angular-architects/ngrx-toolkit';
import { httpResource } from '@angular/common/http';
import { patchState, signalStore, withMethods, withProps, withState } from '@ngrx/signals';
import { addEntity } from '@ngrx/signals/entities';
import { environment } from './environment';

export interface Book {
  id: number;
  title: string;
}

const cart = { lines: [] as number[], token: 'secret' };

export const CartStore = signalStore(
  { providedIn: 'root' },
  withMonitor(
    'cart',
    withGlitchTracking(),
    withMapper(({ lines }: typeof cart) => ({ lines })),
  ),
  withState(cart),
  withReset(),
  withStorageSync({
    key: 'cart',
    // The token is never stored.
    select: ({ lines }) => ({ lines }),
  }),
  withMethods((store) => ({
    add: (id: number) => updateState(store, 'add a line', { lines: [...store.lines(), id] }),
  })),
);

export const DraftStore = signalStore(
  { providedIn: 'root' },
  withImmutableState({ words: ['none'] }),
  withStorageSync({ key: 'draft', autoSync: false }, withSessionStorage()),
  environment.hidden('draft', withGlitchTracking()),
  withMethods((store) => ({
    write: (word: string) => patchWithLabel(store, 'write', { words: [word] }),
    restore: () => store.readFromStorage(),
  })),
);

export const BookStore = signalStore(
  { providedIn: 'root' },
  withState({ id: 1 }),
  withResource(({ id }) => ({ book: httpResource<Book>(() => `/api/books/${id()}`) })),
  withEntityResources(() => httpResource<Book[]>(() => '/api/books', { defaultValue: [] })),
  withCallState({ collection: 'order' }),
  environment.shown('books'),
  withProps((store) => ({ book: mapToResource(store, 'book') })),
  withMethods((store) => ({
    open: (id: number) => patchState(store, { id }),
    invent: () => patchState(store, addEntity({ id: 3, title: 'Invented' })),
    reload: () => store._reload(),
    order: () => patchState(store, setLoading('order')),
    deliver: () => patchState(store, setLoaded('order')),
    refuse: () => patchState(store, setError(new Error('Sold out'), 'order')),
  })),
);

/** Its storage and its undo have to stay on the toolkit. */
export const NoteStore = signalStore(
  { providedIn: 'root' },
  withState({ note: 'empty' }),
  withStorageSync('note', withIndexedDB()),
  withUndoRedo({ keys: ['note'] }),
  withMethods((store) => ({
    async write(note: string) {
      await store.whenSynced();
      patchState(store, { note });
      await store.whenSynced();
      await store.writeToStorage();
    },
  })),
);
