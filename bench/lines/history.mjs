import * as toolkit from '@angular-architects/ngrx-toolkit';
import { patchState } from '@ngrx/signals';
import { setAllEntities, updateEntity, withEntities } from '@ngrx/signals/entities';
import { withUndoRedo } from 'ngrx-snap/history';
import { counterStore, countTo, openStore, same, rowsOf } from './fixtures.mjs';

const STEPS = 100;

function counterSide(bench, feature) {
  const store = bench.create(counterStore(bench, feature));
  return {
    run: () => countTo(store, 1_000),
    check() {
      store.undo();
      same(store.count(), 999, 'the count after undo');
    },
  };
}

function rowEditSide(bench, ...features) {
  const rows = rowsOf(bench);
  const edited = rows.slice(0, STEPS);
  const store = bench.create(openStore(withEntities(), ...features));
  patchState(store, setAllEntities(rows));
  // So that the load is no step. The second name is the toolkit's.
  (store.clearHistory ?? store.clearStack)?.();
  const prices = () => edited.map(({ id }) => store.entityMap()[id].price);

  return {
    run() {
      for (const { id } of edited) patchState(store, updateEntity({ id, changes: { price: -1 } }));
    },
    check() {
      same(prices(), Array(STEPS).fill(-1), 'the edited prices');
      if (!features.length) return;
      for (let step = 0; step < STEPS; step++) store.undo();
      same(
        prices(),
        edited.map(({ price }) => price),
        'the prices after undo',
      );
    },
  };
}

export const historyLines = {
  'undo-patches': {
    title: '1,000 counter patches with undo',
    targets: [{ against: 'toolkit', atMost: 1 / 200, headline: 'Counter patches with undo' }],
    sides: {
      snap: (bench) => counterSide(bench, withUndoRedo()),
      toolkit: (bench) => counterSide(bench, toolkit.withUndoRedo({ keys: ['count', 'rows'] })),
    },
  },

  'undo-heap': {
    title: '100 undo steps of one-row edits',
    targets: [
      {
        against: 'toolkit',
        metric: 'kept',
        work: 'Heap for 100 one-row undo steps',
        atMost: 1 / 20,
      },
      { against: 'bare', work: 'Time for those steps', atMost: 1.5 },
    ],
    sides: {
      snap: (bench) => rowEditSide(bench, withUndoRedo({ maxStackSize: STEPS })),
      bare: (bench) => rowEditSide(bench),
      toolkit: (bench) => rowEditSide(bench, toolkit.withUndoRedo({ maxStackSize: STEPS })),
    },
  },
};
