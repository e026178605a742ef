import { TestBed } from '@angular/core/testing';
import {
  getState,
  patchState,
  signalStore,
  watchState,
  withHooks,
  withLinkedState,
  withState,
} from '@ngrx/signals';
import { injectResetAll, withReset } from 'ngrx-snap';
import { createStore, recordChanges } from './support/stores';

const Store = signalStore(
  { protectedState: false },
  withState({ count: 0, name: 'a', theme: 'light' }),
  withReset({ keep: ['theme'] }),
);
const changed = { count: 1, name: 'b', theme: 'dark' };

function changedStore(Type: any = Store) {
  const created = createStore<any>(Type);
  patchState(created.store, changed);
  return created;
}

describe('withReset', () => {
  it('takes all slices but the kept ones back in one change', () => {
    const { store } = changedStore();
    const changes = recordChanges(store);
    store.resetState();

    expect(changes).toMatchObject([{ origin: 'reset', state: { count: 0, name: 'a', theme: 'dark' } }]);
  });

  it('takes back only the named slices, a kept one too', () => {
    const { store } = changedStore();
    store.resetState('count', 'theme');

    expect(getState(store)).toEqual({ count: 0, name: 'b', theme: 'light' });
  });

  it('goes to the declared values, not to what onInit made of them', () => {
    const { store } = createStore(
      signalStore(
        withState({ count: 0 }),
        withHooks({ onInit: (view) => patchState(view, { count: 7 }) }),
        withReset(),
        withLinkedState(({ count }) => ({ next: () => count() + 1 })),
      ),
    );
    store.resetState();

    expect(getState(store)).toEqual({ count: 0, next: 1 });
  });

  it('names a slice that does not exist, and resets nothing', () => {
    const { store } = changedStore();

    expect(() => store.resetState('count', 'nmae')).toThrow(/"nmae".*count, name, theme/);
    expect(getState(store)).toEqual(changed);
  });
});

describe('injectResetAll', () => {
  it('resets all stores although a watcher of one throws', () => {
    const [first, second] = [changedStore(), changedStore()];
    watchState<any>(first.store, ({ count }) => count || JSON.parse('{'), { injector: first.injector });

    expect(TestBed.runInInjectionContext(injectResetAll)).toThrow(/JSON/);
    expect([first.store.count(), second.store.count()]).toEqual([0, 0]);
  });

  it('resets each live store that has withReset, and no other', () => {
    const plain = changedStore(signalStore(withState({ count: 0, name: 'a', theme: 'light' })));
    const [first, second, gone] = [changedStore(), changedStore(), changedStore()];
    gone.destroy();
    TestBed.runInInjectionContext(injectResetAll)();

    expect([first, second, gone, plain].map(({ store }) => store.count())).toEqual([0, 0, 1, 1]);
    expect(first.store.theme()).toBe('dark');
  });
});
