import { patchState, signalStore, type, withState } from '@ngrx/signals';
import { eventGroup } from '@ngrx/signals/events';
import { withReset, withStatus, withTransient } from 'ngrx-snap';
import { trackCall, withCallState } from 'ngrx-snap/call-state';
import { withUndoRedo } from 'ngrx-snap/history';
import { payload, withRedux } from 'ngrx-snap/redux';
import { MemoryStorageProvider, withStorage } from 'ngrx-snap/storage';
import { tap } from 'rxjs';

const open = { protectedState: false } as const;

describe('a store that is made with new', () => {
  it('tracks calls', async () => {
    const store = new (signalStore(open, withCallState()))();
    const call = trackCall(store, Promise.resolve(1));
    expect(store.loading()).toBe(true);
    await call;
    expect(store.loaded()).toBe(true);
  });

  it('runs handlers and effects', () => {
    const shared = eventGroup({ source: 'app', events: { left: type<void>() } });
    const Store = signalStore(
      withState({ count: 0 }),
      withRedux({
        actions: { add: payload<number>(), addTwice: payload<number>() },
        reducer(actions, on) {
          on(actions.add, (store, by) => ({ count: store.count() + by }));
          on(shared.left, () => ({ count: 0 }));
        },
        effects: (actions, create) => [create(actions.addTwice).pipe(tap((by) => actions.add(2 * by)))],
      }),
    );
    const store = new Store();
    store.add(1);
    store.addTwice(2);
    expect(store.count()).toBe(5);
  });

  it('is undone and reset, apart from other instances', () => {
    const Store = signalStore(
      open,
      withState({ text: '', hover: false }),
      withTransient('hover'),
      withReset(),
      withStatus(),
      withUndoRedo(),
    );
    const [store, other] = [new Store(), new Store()];
    for (const text of ['a', 'b']) for (const one of [store, other]) patchState(one, { text });
    store.undo();
    expect([store.text(), store.isModified()]).toEqual(['a', true]);
    store.resetState();
    expect([store.text(), store.canUndo(), other.text()]).toEqual(['', false, 'b']);
  });

  it('still needs an injection context for a feature that needs services', () => {
    const Store = signalStore(withReset(), withStorage('cart', MemoryStorageProvider));
    expect(() => new Store()).toThrow('NG0203');
  });
});
