import { TestBed } from '@angular/core/testing';
import { getState, patchState, signalStore, withMethods, withState } from '@ngrx/signals';
import { withReset, withTransient } from 'ngrx-snap';
import { snapshotStores, withUndoRedo } from 'ngrx-snap/history';
import { createStore, recordChanges } from '../../spec/support/stores';

function counter(feature: any = (store: unknown) => store) {
  return createStore<any>(
    signalStore(
      withState({ count: 0, _secret: 0, hover: 0 }),
      withTransient('hover'),
      withMethods((store) => ({ set: (n: number) => patchState(store, { count: n, _secret: n, hover: n }) })),
      feature,
    ),
  );
}

describe('snapshotStores', () => {
  it('restores the durable slices of protected stores, any number of times', () => {
    const [a, b] = [counter().store, counter().store];
    a.set(1);
    const snapshot = snapshotStores(a, b);
    for (const n of [2, 3]) {
      a.set(n);
      b.set(n);
      snapshot.restore();
      expect([getState(a), getState(b)]).toEqual([
        { count: 1, _secret: 1, hover: n },
        { count: 0, _secret: 0, hover: n },
      ]);
    }
  });

  it('restores in one patch that is no undo step', () => {
    const { store } = counter(withUndoRedo());
    const snapshot = snapshotStores(store);
    store.set(1);
    store.clearHistory();
    const changes = recordChanges(store);
    snapshot.restore();
    expect(changes).toMatchObject([{ origin: 'history', label: 'restore snapshot' }]);
    expect(store.canUndo()).toBe(false);
  });

  it('takes the live stores that have withReset or withUndoRedo, and passes by those destroyed since', () => {
    const all = [counter(withReset()), counter(withUndoRedo()), counter(), counter(withReset())];
    const snapshot = TestBed.runInInjectionContext(() => snapshotStores());
    for (const { store } of all) store.set(1);
    all[3].destroy();
    snapshot.restore();
    expect(all.map(({ store }) => store.count())).toEqual([0, 0, 1, 1]);
  });

  it('needs stores or an injection context', () => {
    expect(() => snapshotStores()).toThrow(/snapshotStores.*injection context/);
  });
});
