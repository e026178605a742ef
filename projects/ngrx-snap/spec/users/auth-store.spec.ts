import { computed, inject } from '@angular/core';
import { getState, patchState, signalStore, withState } from '@ngrx/signals';
import { provideUser, withReset } from 'ngrx-snap';
import { asyncMutation, withAsyncProcess } from 'ngrx-snap/async';
import { LocalStorageProvider, withStorage } from 'ngrx-snap/storage';
import { openTab } from '../support/tabs';
import { settle, storeOf } from './support';

it("a switch in one tab reaches the other with the new user's token", async () => {
  const Auth = signalStore(
    { providedIn: 'root', protectedState: false },
    withState({ userId: 'ann', token: 'A', role: '' }),
    withStorage('auth', LocalStorageProvider, { scoped: false }),
    withReset({ keep: ['userId'] }),
  );
  const providers = () => [provideUser(() => inject(Auth).userId)];
  const tabs = [await openTab({ providers }), await openTab({ providers })];
  const stores = tabs.map((tab) => tab.app.injector.get(Auth));
  const bob = { userId: 'bob', token: 'B', role: 'member' };
  patchState(stores[0], bob);
  for (let round = 0; round < 2; round++) {
    await settle();
    window.dispatchEvent(new StorageEvent('storage', { key: 'auth', storageArea: localStorage }));
  }
  expect(stores.map((store) => getState(store))).toEqual([bob, bob]);
});

it("the user's id may be the value of the login", async () => {
  const Auth = signalStore(
    { providedIn: 'root' },
    withAsyncProcess(() => ({ login: asyncMutation({ run: async (id: string) => id }) })),
  );
  const userOf = ({ login }: InstanceType<typeof Auth>) => computed(() => login.value());
  const tab = await openTab({ providers: () => [provideUser(() => userOf(inject(Auth)))] });
  const { login } = tab.app.injector.get(Auth);
  for (const name of ['ann', 'bob']) {
    login(name);
    await settle();
    tab.tick();
    expect([login.value(), tab.errors]).toEqual([name, []]);
  }
});

it('followed params that changed just before a switch are not sent as the next user', async () => {
  const tab = await openTab();
  const run = jest.fn();
  const withSave = withAsyncProcess((store: any) => ({ save: asyncMutation({ run, params: store.draft }) }));
  const store = tab.create(storeOf(withState({ draft: undefined }), withSave));
  tab.tick();
  patchState(store, { draft: 'secret' });
  tab.become('bob');
  patchState(store, { draft: 'own' });
  tab.tick();
  expect(run.mock.calls.map(([draft]) => draft)).toEqual(['own']);
});

it('an object is refused as an id', async () => {
  await expect(openTab({ user: { id: 1 } as any })).rejects.toMatchObject({ code: 'misuse' });
});

it('params that the auth store itself follows are not sent as the next user', async () => {
  const run = jest.fn();
  const Auth = signalStore(
    { providedIn: 'root', protectedState: false },
    withState({ userId: 'ann', status: undefined as string | undefined }),
    withAsyncProcess((store) => ({ save: asyncMutation({ run, params: store.status }) })),
  );
  const tab = await openTab({ providers: () => [provideUser(() => inject(Auth).userId)] });
  const auth = tab.app.injector.get(Auth);
  tab.tick();
  patchState(auth, { status: 'secret' });
  patchState(auth, { userId: 'bob' });
  tab.tick();
  await settle();
  expect([run.mock.calls, tab.errors.map(({ code }) => code)]).toEqual([[], ['dropped']]);
});
