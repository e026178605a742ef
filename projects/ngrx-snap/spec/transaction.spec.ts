import { getState, patchState, signalStore, watchState, withState } from '@ngrx/signals';
import { transaction, updateState, withStatus } from 'ngrx-snap';
import { createStore, recordChanges } from './support/stores';

const Store = signalStore({ protectedState: false }, withState({ count: 0, tags: ['a'] }), withStatus());
const failure = new Error('no');
const fail = () => {
  throw failure;
};

describe('transaction', () => {
  it('returns the result, and labels the patches that have no label', () => {
    const { store } = createStore(Store);
    const changes = recordChanges(store);
    const result = transaction(store, 'both', () => {
      patchState(store, { count: 1 });
      updateState(store, 'tag', { tags: [] });
      return store.count();
    });

    expect(result).toBe(1);
    expect(changes.map(({ label, origin }) => [label, origin])).toEqual([
      ['both', 'user'],
      ['tag', 'user'],
    ]);
  });

  it('gives each of its stores the very values back and rethrows', () => {
    const [first, second, outsider] = [0, 1, 2].map(() => createStore(Store).store);
    const tags = second.tags();

    expect(() =>
      transaction([first, second, first], 'move', () => {
        patchState(first, { count: 1 });
        patchState(second, { tags: [] });
        patchState(outsider, { count: 1 });
        fail();
      }),
    ).toThrow(failure);

    expect([first.count(), outsider.count()]).toEqual([0, 1]);
    expect(second.tags()).toBe(tags);
    expect(first.isModified()).toBe(false);
  });

  it('takes back only an inner transaction whose error is caught', () => {
    const { store } = createStore(Store);
    transaction(store, 'outer', () => {
      patchState(store, { count: 1 });
      expect(() =>
        transaction(store, 'inner', () => (patchState(store, { count: 2, tags: [] }), fail())),
      ).toThrow();
    });

    expect(getState(store)).toEqual({ count: 1, tags: ['a'] });
    expect(store.isModified()).toBe(true);
  });

  it('takes back a finished inner transaction with the outer one', () => {
    const { store } = createStore(Store);
    expect(() =>
      transaction(store, 'outer', () => {
        transaction(store, 'inner', () => patchState(store, { count: 2 }));
        fail();
      }),
    ).toThrow(failure);

    expect([store.count(), store.isModified()]).toEqual([0, false]);
  });

  it('takes back a store that only an inner transaction names', () => {
    const [from, to] = [createStore(Store).store, createStore(Store).store];
    const move = () =>
      transaction([from, to], 'move', () => (patchState(from, { count: -1 }), patchState(to, { count: 1 })));
    expect(() => transaction(from, 'outer', () => (move(), fail()))).toThrow(failure);

    expect([from.count(), to.count(), to.isModified()]).toEqual([0, 0, false]);
  });

  it('rolls back all stores although a watcher of one throws', () => {
    const [first, { store: second }] = [createStore(Store), createStore(Store)];
    expect(() =>
      transaction([first.store, second], 'both', () => {
        patchState(first.store, { count: 1 });
        patchState(second, { count: 1 });
        watchState(first.store, ({ count }) => count || fail(), { injector: first.injector });
        fail();
      }),
    ).toThrow(failure);

    expect([first.store.count(), second.count()]).toEqual([0, 0]);
  });

  it('refuses an async function before it has changed anything', () => {
    const { store } = createStore(Store);

    expect(() => transaction(store, 'late', async () => patchState(store, { count: 1 }))).toThrow(
      expect.objectContaining({ code: 'misuse', message: expect.stringContaining('"late"') }),
    );
    expect(store.count()).toBe(0);
  });
});
