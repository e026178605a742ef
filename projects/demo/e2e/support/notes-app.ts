// An app with one stored store and no view, for tests of what browsers and servers do to storage. It runs in the page.
import '@angular/compiler';
import { provideHttpClient, withFetch } from '@angular/common/http';
import { ErrorHandler } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { patchState, signalStore, withMethods, withState } from '@ngrx/signals';
import type { SnapError } from 'ngrx-snap';
import {
  IDBStorageProvider,
  LocalStorageProvider,
  provideUserStorage,
  UserStorageProvider,
  withStorage,
} from 'ngrx-snap/storage';

const PROVIDERS = { local: LocalStorageProvider, idb: IDBStorageProvider, server: UserStorageProvider };

export interface NotesOptions {
  provider: keyof typeof PROVIDERS;
  /** Uses `XMLHttpRequest` and not `fetch`. */
  xhr?: boolean;
}

async function openNotes({ provider, xhr }: NotesOptions) {
  const errors: string[] = [];
  const Notes = signalStore(
    withState({ lines: [] as string[] }),
    withStorage('notes', PROVIDERS[provider]),
    withMethods((store) => ({
      add: (line: string) => patchState(store, { lines: [...store.lines(), line] }),
    })),
  );
  const app = await createApplication({
    providers: [
      Notes,
      xhr ? provideHttpClient() : provideHttpClient(withFetch()),
      provideUserStorage({ url: '/records' }),
      {
        provide: ErrorHandler,
        useValue: { handleError: ({ code, message }: SnapError) => errors.push(`${code}: ${message}`) },
      },
    ],
  });
  const notes = app.injector.get(Notes);
  await notes.whenHydrated();
  return Object.assign(notes, { errors });
}

declare global {
  var notes: Awaited<ReturnType<typeof openNotes>>;
  var startNotes: (options: NotesOptions) => Promise<void>;
}

globalThis.startNotes = async (options) => {
  globalThis.notes = await openNotes(options);
};
