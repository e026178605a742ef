import { getState, patchState, signalStore, type, withLinkedState, withState } from '@ngrx/signals';
import { transaction, withReset } from 'ngrx-snap';
import { withCrud } from 'ngrx-snap/crud';
import { snapshotStores, withUndoRedo } from 'ngrx-snap/history';
import { MemoryStorageProvider, withStorage } from 'ngrx-snap/storage';
import { fakeSource } from 'ngrx-snap/testing';
import { withEntityView } from 'ngrx-snap/view';
import { createStore, recordChanges } from '../support/stores';
import { openTab } from '../support/tabs';

const storeWith = (...features: any[]) =>
  (signalStore as any)(
    { protectedState: false },
    withState({ options: ['a', 'b'] }),
    withLinkedState(({ options }: any) => ({ chosen: () => options()[0] })),
    ...features,
  );
const open = (...features: any[]): any => createStore(storeWith(...features)).store;
const stored = () => withStorage('menu', MemoryStorageProvider);

/** The user's choice is not the first option, and is what the next options lead to. */
function chooseThenReplace(store: any, between = (): unknown => undefined) {
  patchState(store, { chosen: 'b' });
  between();
  patchState(store, { options: ['b', 'c'] });
}

describe('a linked slice', () => {
  it('can follow the signals of a collection and of a view', async () => {
    const store = open(
      withCrud({ entity: type<{ id: number }>(), source: () => fakeSource([{ id: 1 }, { id: 2 }]) }),
      withEntityView({ as: 'table', pageSize: 1 }),
      withLinkedState(({ total, table }: any) => ({ label: () => `${table.page()} of ${total()}` })),
    );
    await store.getAll().unwrap();
    store.table.gotoPage(2);
    expect(store.label()).toBe('2 of 2');
  });

  it('is loaded as it was saved, also if that is its declared value', async () => {
    const first = open(stored());
    patchState(first, { options: ['z', 'a'] });
    patchState(first, { chosen: 'a' });
    await first.saveToStorage();
    expect(getState(open(stored()))).toEqual({ options: ['z', 'a'], chosen: 'a' });
  });

  it('follows another tab in one patch', async () => {
    const [first, second] = [open(stored()), open(stored())];
    const changes = recordChanges<any>(second);
    patchState(first, { options: ['z', 'a'] });
    patchState(first, { chosen: 'a' });
    await first.saveToStorage();
    expect(changes.map(({ state }) => state)).toEqual([{ options: ['z', 'a'], chosen: 'a' }]);
  });

  it('is recomputed if the record lacks it', async () => {
    const tab = await openTab({ providers: () => [] });
    tab.memory.set('menu', JSON.stringify({ options: ['z', 'a'] }));
    expect(tab.create(storeWith(stored())).chosen()).toBe('z');
  });

  it('is undone and redone as it was', () => {
    const store = open(withUndoRedo());
    chooseThenReplace(store);
    store.undo();
    expect(getState(store)).toEqual({ options: ['a', 'b'], chosen: 'b' });
    store.undo();
    store.redo();
    store.redo();
    expect(getState(store)).toEqual({ options: ['b', 'c'], chosen: 'b' });
  });

  it('is recomputed by an undo that omits it', () => {
    const store = open(withUndoRedo({ omit: ['chosen'] as never[] }));
    chooseThenReplace(store);
    store.undo();
    expect(store.chosen()).toBe('a');
  });

  it('is rolled back as it was', () => {
    const store = open();
    patchState(store, { chosen: 'b' });
    const fail = () => {
      patchState(store, { options: ['b', 'c'] });
      throw new Error('no');
    };
    expect(() => transaction(store, 'replace', fail)).toThrow('no');
    expect(getState(store)).toEqual({ options: ['a', 'b'], chosen: 'b' });
  });

  it('is restored from a snapshot as it was', () => {
    const store = open();
    let snapshot!: ReturnType<typeof snapshotStores>;
    chooseThenReplace(store, () => (snapshot = snapshotStores(store)));
    snapshot.restore();
    expect(getState(store)).toEqual({ options: ['a', 'b'], chosen: 'b' });
  });

  it('follows its source again after a reset', () => {
    const store = open(withReset());
    chooseThenReplace(store);
    store.resetState();
    expect(store.chosen()).toBe('a');
    patchState(store, { options: ['z'] });
    expect(store.chosen()).toBe('z');
  });
});
