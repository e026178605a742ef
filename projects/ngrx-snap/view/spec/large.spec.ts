import { signal } from '@angular/core';
import { patchState, signalStore } from '@ngrx/signals';
import { removeEntities, setAllEntities, updateEntity, withEntities } from '@ngrx/signals/entities';
import { withEntityView } from 'ngrx-snap/view';
import { createStore } from '../../spec/support/stores';

it('a view of many rows filters only a part of them again after an edit, and all after a signal has changed', () => {
  const limit = signal(10);
  const matches = jest.fn(({ price }) => price < limit());
  const Store = signalStore(
    { protectedState: false },
    withEntities<{ id: number; price: number }>(),
    withEntityView({ as: 'table', matches, sort: { field: 'price', direction: 'desc' } }),
  );
  const { store } = createStore(Store);
  const expectPlainResult = () =>
    expect(store.table.rows()).toEqual(
      store
        .entities()
        .filter(({ price }) => price < limit())
        .sort((a, b) => b.price - a.price),
    );
  patchState(store, setAllEntities(Array.from({ length: 10_000 }, (_, id) => ({ id, price: id % 100 }))));
  expectPlainResult();

  matches.mockClear();
  patchState(store, updateEntity({ id: 5050, changes: { price: 3 } }));
  expectPlainResult();
  expect(matches.mock.calls.length).toBeLessThan(2_500);

  limit.set(20);
  expectPlainResult();
  patchState(
    store,
    removeEntities(({ id }) => id < 7_000),
  );
  expectPlainResult();
});
