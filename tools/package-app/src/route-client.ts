// Destroys a route that has an `HttpClient` of its own while it writes. Each major of Angular ends such requests
// in another way.
import { HttpClient, provideHttpClient, withFetch } from '@angular/common/http';
import { createEnvironmentInjector, type EnvironmentInjector, inject } from '@angular/core';
import { patchState, signalStore, withState } from '@ngrx/signals';
import { SnapError } from 'ngrx-snap';
import { asyncMutation, withAsyncProcess } from 'ngrx-snap/async';
import { provideUserStorage, UserStorageProvider, withStorage } from 'ngrx-snap/storage';

const RouteStore = signalStore(
  { protectedState: false },
  withState({ note: '' }),
  withStorage('note', UserStorageProvider, { onError: () => undefined }),
  withAsyncProcess((_, http = inject(HttpClient)) => ({
    save: asyncMutation({ run: (id: number) => http.put(`/api/drafts/${id}`, {}) }),
  })),
);

/** Gives the codes of a write under way, of a queued one, and of a record's write under way and after the end. */
export async function probeRouteClient(root: EnvironmentInjector): Promise<unknown[]> {
  const route = createEnvironmentInjector(
    [RouteStore, provideHttpClient(withFetch()), provideUserStorage({ url: '/api/storage' })],
    root,
  );
  const [store, provider] = [route.get(RouteStore), route.get(UserStorageProvider)];
  await store.whenHydrated();
  patchState(store, { note: 'unsaved' });

  const writes: Promise<unknown>[] = [store.save(1).unwrap(), store.save(2).unwrap(), provider.set('a', '1')];
  route.destroy();
  writes.push(provider.set('b', '2'));
  const codeOf = (error: unknown): unknown => (error instanceof SnapError ? error.code : String(error));
  return Promise.all(writes.map((write) => write.then(() => 'success', codeOf)));
}
