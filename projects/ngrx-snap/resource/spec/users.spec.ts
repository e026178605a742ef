import { httpResource } from '@angular/common/http';
import { resource, signal } from '@angular/core';
import { rxResource } from '@angular/core/rxjs-interop';
import { patchState, withState } from '@ngrx/signals';
import { addEntity } from '@ngrx/signals/entities';
import { provideUser, withReset } from 'ngrx-snap';
import { withEntityResources, withResource } from 'ngrx-snap/resource';
import { LocalStorageProvider, withStorage } from 'ngrx-snap/storage';
import { Subject } from 'rxjs';
import { recordChanges } from '../../spec/support/stores';
import { settle, start } from './support';

const withOrders = () =>
  withEntityResources(() => httpResource<any[]>(() => '/orders', { defaultValue: [] }), {
    errorHandling: 'previous value',
  });

function startAs(id: string | null, features: unknown[]) {
  const user = signal(id);
  return { user, ...start(features, [provideUser(() => user)]) };
}

describe.each([
  ['alone', () => []],
  ['with withReset', () => [withReset()]],
  ['with storage', () => [withState({ note: '' }), withStorage('orders', LocalStorageProvider)]],
])('a resource %s', (_, others) => {
  it('is emptied, with its edited rows, and loads for the next user', async () => {
    const { store, user, answer } = startAs('a', [withOrders(), ...others()]);
    await answer('/orders', [{ id: 'of a' }]);
    patchState(store as never, addEntity({ id: 'added by a' }) as any);
    user.set('b');
    await settle();
    expect([store.value(), store.entities(), store.isLoading()]).toEqual([[], [], true]);

    await answer('/orders', null, 500);
    expect(store.entities()).toEqual([]);
    store._reload();
    await answer('/orders', [{ id: 'of b' }]);
    expect(store.entities()).toEqual([{ id: 'of b' }]);
  });

  it('is aborted at a logout, and waits for the next login', async () => {
    const { store, user, requests, answer } = startAs('a', [withOrders(), ...others()]);
    const [request] = await requests();
    user.set(null);
    expect([await requests(), request.cancelled, store.isLoading()]).toEqual([[], true, false]);

    user.set('b');
    await answer('/orders', [{ id: 'of b' }]);
    expect(store.ids()).toEqual(['of b']);
  });

  it('tells nobody of an answer that arrives after its user has left', async () => {
    const { store, user, requests } = startAs('a', [withOrders(), ...others()]);
    const [request] = await requests();
    const changes = recordChanges<any>(store);
    user.set(null);
    request.flush([{ id: 'of a' }]);
    await new Promise((resolve) => setTimeout(resolve));
    await settle();

    expect(store.entities()).toEqual([]);
    expect(changes.flatMap(({ state }) => state.ids)).toEqual([]);
  });

  it('loads again at a login', async () => {
    const { store, user, answer } = startAs(null, [withOrders(), ...others()]);
    await answer('/orders', null, 401);
    user.set('a');
    await answer('/orders', [{ id: 'of a' }]);

    expect(store.ids()).toEqual(['of a']);
  });
});

describe('a resource at a change of user', () => {
  it('does not go back to an answer that it started with', async () => {
    const answered = () => {
      const made = resource({ loader: async () => 'loaded' });
      made.set('of a');
      return made;
    };
    const { store, user } = startAs('a', [withReset(), withResource(answered)]);
    expect(store.value()).toBe('of a');
    user.set(null);
    await settle();

    expect(store.value()).toBeUndefined();
  });

  it('stays if withReset keeps it', async () => {
    const { store, user, answer, requests } = startAs('a', [
      withResource(() => httpResource(() => '/genres')),
      withReset<any>({ keep: ['value'] }),
    ]);
    await answer('/genres', ['poetry']);
    user.set('b');

    expect([await requests(), store.value()]).toEqual([[], ['poetry']]);
  });

  it("is left alone if the user's id is read from it", async () => {
    const logins = new Subject<string | null>();
    const account = signal<any>(undefined);
    const { store } = start(
      [withResource(() => rxResource({ stream: () => logins }))],
      [provideUser(() => () => account()?.value())],
    );
    account.set(store);
    await settle();

    for (const id of ['a', 'b', null, 'c']) {
      logins.next(id);
      await settle();
      expect([store.value(), store.status()]).toEqual([id, 'resolved']);
    }
  });
});
