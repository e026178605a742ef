import { TransferState } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { getState, patchState, signalState, withProps } from '@ngrx/signals';
import { Dispatcher } from '@ngrx/signals/events';
import { type StateChange, watchChanges } from 'ngrx-snap';
import { snapshotStores } from 'ngrx-snap/history';
import { mirror } from 'ngrx-snap/mirror';
import { installExtension } from '../../devtools/spec/fake-extension';
import { captureErrors, createStore } from '../support/stores';
import { features, moreFeatures, record, renamed, settle, shopOf, SOURCE, stored } from './shop';

function openShop() {
  const changes: StateChange<any>[] = [];
  const watch = () =>
    withProps((view) => ({ watcher: watchChanges(view, (change) => changes.push(change)) }));
  const { store } = createStore(shopOf(watch, ...Object.values(features), moreFeatures.transfer));
  return { store, changes };
}

/** Undoes everything, and tells how many steps that took. */
async function countSteps(store) {
  let steps = 0;
  for (; store.canUndo(); steps++) {
    store.undo();
    await settle();
  }
  return steps;
}

let monitor;
let errors;
let writes;

beforeEach(() => {
  jest.useFakeTimers();
  localStorage.clear();
  monitor = installExtension();
  errors = captureErrors();
  writes = jest.spyOn(Storage.prototype, 'setItem');
});

afterEach(() => {
  expect(errors).toEqual([]);
  jest.useRealTimers();
});

// Each case starts from a store with rows, two undo steps and nothing left to save.
const cases: [origin: string, maker: string, prepare: (store) => () => unknown, steps: number][] = [
  ['user', 'patchState', (store) => () => patchState(store, { note: 'new' }), 3],
  ['user', 'a public action', (store) => () => store.tag('new'), 3],
  ['user', 'a shared action', () => () => TestBed.inject(Dispatcher).dispatch(renamed('new')), 3],
  ['user', 'an optimistic write', (store) => () => store.patchOne({ id: 1, title: 'New' }), 3],
  ['remote', 'the hook of a process', (store) => () => store.quote(4), 2],
  ['remote', 'a private action', (store) => () => store.ask(4), 2],
  [
    'remote',
    'a CRUD answer',
    (store) => () => {
      TestBed.inject(SOURCE).rows = [{ id: 9, title: 'New' }];
      store.getAll();
    },
    2,
  ],
  [
    'remote',
    'a mirror',
    (store) => {
      const source = signalState({ text: '' });
      TestBed.runInInjectionContext(() => mirror(source, 'text', store, 'note'));
      return () => patchState(source, { text: 'new' });
    },
    2,
  ],
  [
    'storage',
    'another tab',
    () => () => {
      const newValue = record({ ...stored(), note: 'new' });
      localStorage['shop'] = newValue;
      window.dispatchEvent(new StorageEvent('storage', { key: 'shop', newValue, storageArea: localStorage }));
    },
    2,
  ],
  ['history', 'undo', (store) => () => store.undo(), 1],
  ['history', 'redo', (store) => (store.undo(), () => store.redo()), 2],
  [
    'history',
    'a restored snapshot',
    (store) => {
      const snapshot = snapshotStores(store);
      store.ask(4);
      return () => snapshot.restore();
    },
    2,
  ],
  ['reset', 'resetState', (store) => () => store.resetState(), 0],
  ['devtools', 'time travel', () => () => monitor.jump(monitor.history.stagedActionIds.at(-2)), 2],
];

describe.each(cases)('a change of origin %s, made by %s', (origin, _, prepare, steps) => {
  const saves = !['storage', 'devtools'].includes(origin);
  let store;
  let made;
  let rowsBefore;

  beforeEach(async () => {
    const opened = openShop();
    store = opened.store;
    monitor.open();
    store.getAll();
    await settle();
    patchState(store, { count: 1 });
    patchState(store, { count: 2 });
    const act = prepare(store);
    await settle();

    writes.mockClear();
    rowsBefore = monitor.rows.length;
    opened.changes.length = 0;
    act();
    await settle();
    made = opened.changes;
  });

  it('has that origin', () => {
    expect(made[0].origin).toBe(origin);
  });

  it(saves ? 'is saved' : 'is not saved', () => {
    const { callState, hover, ...durable } = getState<any>(store);

    expect(writes).toHaveBeenCalledTimes(saves ? 1 : 0);
    if (saves) expect(stored()).toEqual(durable);
  });

  it(`leaves ${steps} undo steps of 2`, async () => {
    expect(await countSteps(store)).toBe(steps);
  });

  it(origin === 'devtools' ? 'is no DevTools row' : 'is a DevTools row', () => {
    expect(monitor.rows.length > rowsBefore).toBe(origin !== 'devtools');
  });
});

describe.each([
  ['hydration', () => (localStorage['shop'] = record({ count: 7 }))],
  [
    'server transfer',
    () => TestBed.inject(TransferState).set('ngrx-snap:shop' as never, { state: { count: 7 } }),
  ],
])('a change of origin storage, made by %s', (_, arrange) => {
  it('is not saved, is no undo step and is a DevTools row', async () => {
    arrange();
    const { store, changes } = openShop();
    monitor.open();
    await settle();

    expect(changes).toMatchObject([{ origin: 'storage', state: { count: 7 } }]);
    expect(writes).not.toHaveBeenCalled();
    expect(store.canUndo()).toBe(false);
    expect(monitor.rows).toContain(`[shop] ${changes[0].label}`);
  });
});
