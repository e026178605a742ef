import { TestBed } from '@angular/core/testing';
import { patchState, signalStore, withState } from '@ngrx/signals';
import { DEVTOOLS_DISABLED } from 'ngrx-snap/internal';
import {
  IDBStorageProvider,
  LocalStorageProvider,
  MemoryStorageProvider,
  UserStorageProvider,
  withStorage,
} from 'ngrx-snap/storage';
import { provideSnapTesting } from 'ngrx-snap/testing';
import { createStore } from '../../spec/support/stores';

class OwnProvider extends MemoryStorageProvider {}

const prefsIn = (provider: any, options = {}) =>
  createStore(
    signalStore(
      { protectedState: false },
      withState({ since: new Date(0) }),
      withStorage('prefs', provider, options),
    ),
  ).store;

it.each([LocalStorageProvider, IDBStorageProvider, UserStorageProvider, OwnProvider])(
  'puts %p in memory',
  (Kind) => {
    TestBed.configureTestingModule({
      providers: [provideSnapTesting({ storage: { prefs: { since: new Date(5) } } })],
    });
    const store = prefsIn(Kind);
    expect(store.since()).toEqual(new Date(5));

    patchState(store, { since: new Date('2030-01-01') });
    void store.saveToStorage();
    expect(TestBed.inject(MemoryStorageProvider).get('prefs')).toContain('2030-01-01');
    expect(localStorage).toHaveLength(0);
  },
);

it.each([
  { snap: 1, version: 2, state: { since: new Date(5) } },
  '{"snap":1,"version":2,"state":{"since":{"$date":"1970-01-01T00:00:00.005Z"}}}',
])('takes a whole record as a seed: %j', (prefs) => {
  TestBed.configureTestingModule({ providers: [provideSnapTesting({ storage: { prefs } })] });
  expect(prefsIn(LocalStorageProvider, { version: 2 }).since()).toEqual(new Date(5));
});

it('starts each test with nothing stored, and turns DevTools off', () => {
  const providers = [provideSnapTesting()];
  TestBed.configureTestingModule({ providers }).inject(LocalStorageProvider).set('left', '1');
  TestBed.resetTestingModule().configureTestingModule({ providers });
  expect(TestBed.inject(LocalStorageProvider).get('left')).toBeNull();
  expect(TestBed.inject(DEVTOOLS_DISABLED)).toBe(true);
});
