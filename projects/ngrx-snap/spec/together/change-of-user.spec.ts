import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { patchState, withProps } from '@ngrx/signals';
import { injectResetAll, watchChanges } from 'ngrx-snap';
import { setError } from 'ngrx-snap/call-state';
import { LocalStorageProvider, provideStorage, withStorage } from 'ngrx-snap/storage';
import { captureErrors, createStore } from '../support/stores';
import { features, record, settle, shopOf, SOURCE } from './shop';

const user = signal<string | null>(null);
const openShop = (...more) => createStore(shopOf(...Object.values(features), ...more)).store;
let errors;

beforeEach(() => {
  jest.useFakeTimers();
  localStorage.clear();
  localStorage.setItem('editor:shop', record({ count: 7 }));
  user.set(null);
  errors = captureErrors();
  TestBed.configureTestingModule({ providers: [provideStorage({ scope: () => user })] });
});
afterEach(() => {
  expect(errors).toEqual([]);
  jest.useRealTimers();
});

describe('a change of user', () => {
  it('keeps a call that is made in the same tick as the login', async () => {
    const store = openShop();
    user.set('editor');
    const run = store.quote(2);
    TestBed.tick();
    await settle();

    expect(await run).toEqual({ status: 'success', value: 4 });
    expect(JSON.parse(localStorage['editor:shop']).state).toMatchObject({ count: 7, price: 4 });
  });

  it.each([
    ['the switch', () => user.set('guest')],
    ['the logout', () => (user.set('guest'), TestBed.runInInjectionContext(injectResetAll)())],
  ])('moves once although a listener answers %s with a call', async (_, leave) => {
    user.set('editor');
    localStorage.setItem('guest:shop', record({ count: 1 }));
    const answer = () =>
      withProps((view: any) => ({
        watcher: watchChanges<any>(view, ({ keys }) => keys.includes('count') && view.quote(1)),
      }));
    const store = openShop(answer);
    leave();
    await settle();

    expect([store.count(), JSON.parse(localStorage['editor:shop']).state.count]).toEqual([1, 7]);
  });

  it.each([
    ['loaded', (store) => store.getAll()],
    ['failed', (store) => patchState(store, setError("the editor's error"))],
    ['loading', (store) => (TestBed.inject(SOURCE).hold(), void store.getAll())],
  ])('forgets that a call has %s', async (_, call) => {
    user.set('editor');
    const store = openShop();
    await call(store);
    user.set(null);
    await settle();

    expect([store.callState(), store.ids()]).toEqual(['init', []]);
  });
});

it('refuses two withStorage that would erase each other', () => {
  expect(() => openShop(() => withStorage('shop', LocalStorageProvider))).toThrow(
    /Two withStorage use the key "shop"/,
  );
});
