import { patchState, signalStore, withState } from '@ngrx/signals';
import { LocalStorageProvider, withStorage } from 'ngrx-snap/storage';
import { captureErrors, createStore } from '../../spec/support/stores';
import { codes } from './support';

const Store = signalStore(
  { protectedState: false },
  withState({ entityMap: {} }),
  withStorage('rows', LocalStorageProvider),
);

it.each([
  [199, ['1'], []],
  [200, [], ['unserializable']],
])('saves a row of %i levels only if it can be read again', async (levels, ids, expected) => {
  localStorage.clear();
  const errors = captureErrors();
  let row = {};
  for (let level = 1; level < levels; level++) row = { row };
  const { store } = createStore(Store);
  patchState(store, { entityMap: { 1: row } });
  await store.saveToStorage();
  expect([Object.keys(createStore(Store).store.entityMap()), codes(errors)]).toEqual([ids, expected]);
  // Or the store would try again as it is destroyed.
  patchState(store, { entityMap: {} });
});
