import { getState, patchState, signalStore, withHooks, withProps, withState } from '@ngrx/signals';
import { type StateChange, watchChanges, withReset, withTransient } from 'ngrx-snap';
import { createStore, recordChanges } from './support/stores';

describe('what the kernel assumes of NgRx', () => {
  it('knows a store by any of the views that its features got, beside symbols of its own', () => {
    const own = Symbol();
    const changes: StateChange<object>[] = [];
    const { store } = createStore(
      signalStore(
        { protectedState: false },
        withState({ count: 0 }),
        withProps(() => ({ [own]: {} })),
        withHooks({ onInit: (view) => void watchChanges(view, (change) => changes.push(change)) }),
        withReset(),
      ),
    );
    patchState(store, { count: 1 });
    store.resetState();

    expect(changes.map(({ origin }) => origin)).toEqual(['user', 'reset']);
  });

  it('starts features before an onInit hook that is declared ahead of them', () => {
    const onInit = jest.fn();
    const Store = signalStore(
      withState({ count: 0 }),
      withHooks({ onInit }),
      withTransient('missing' as never),
    );

    expect(() => createStore(Store)).toThrow(/"missing"/);
    expect(onInit).not.toHaveBeenCalled();
  });

  it('sees slices that are declared later, and adds none', () => {
    const { store } = createStore(
      signalStore(
        { protectedState: false },
        withReset(),
        withState({ count: 0, name: 'a' }),
        withProps((view) => (patchState(view, { count: 5 }), {})),
      ),
    );
    const changes = recordChanges(store);
    store.resetState();

    expect(changes).toMatchObject([{ keys: ['count'], previous: { count: 5 } }]);
    expect(getState(store)).toStrictEqual({ count: 0, name: 'a' });
  });
});
