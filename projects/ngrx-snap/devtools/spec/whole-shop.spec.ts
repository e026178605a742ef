import { TestBed } from '@angular/core/testing';
import { getState, patchState } from '@ngrx/signals';
import { Dispatcher, provideDispatcher } from '@ngrx/signals/events';
import { transaction } from 'ngrx-snap';
import { captureErrors, createStore } from '../../spec/support/stores';
import { API, renamed, settle, SOURCE, wholeShop } from '../../spec/together/shop';
import { type FakeExtension, installExtension } from './fake-extension';

let monitor: FakeExtension;
let errors: unknown[];
beforeEach(() => {
  monitor = installExtension();
  errors = captureErrors();
  TestBed.configureTestingModule({ providers: provideDispatcher() });
  localStorage.clear();
  jest.useFakeTimers();
});
afterEach(() => jest.useRealTimers());

/** A store of all features, with rows of every kind. */
async function busyShop() {
  const { store } = createStore(wholeShop());
  monitor.open();
  const steps = [
    () => store.getAll(),
    () => store.tag('new'),
    () => store.patchOne({ id: 1, title: 'Emma' }),
    () => patchState(store, { count: 2 }),
    () => store.quote(4),
    () => TestBed.inject(Dispatcher).dispatch(renamed('Ada')),
    () => transaction(store, 'both', () => (store.tag('a'), store.ask(2))),
    () => store.undo(),
    () => store.deleteOne(2),
  ];
  for (const step of steps) {
    step();
    await settle();
  }
  return store;
}

function watchWorld() {
  const source: any = TestBed.inject(SOURCE);
  const methods = Object.keys(source).filter((name) => typeof source[name] === 'function');
  const spies = [
    ...methods.map((name) => jest.spyOn(source, name)),
    jest.spyOn(Storage.prototype, 'setItem'),
    TestBed.inject(API).quote.mockClear(),
  ];
  return () => spies.flatMap((spy) => spy.mock.calls);
}

describe('a store of all features', () => {
  it('has a named row for each call', async () => {
    await busyShop();
    const labels = monitor.rows.join('\n');
    for (const label of ['getAll', 'tag', 'patchOne', 'count', 'quote succeeded', 'renamed', 'ask', 'undo']) {
      expect(labels).toContain(label);
    }
  });

  it('goes to each row and back, and nothing follows', async () => {
    const store = await busyShop();
    const [present, rows, label] = [getState(store), monitor.rows, store.undoLabel()];
    const calls = watchWorld();

    for (const id of monitor.history.stagedActionIds) {
      monitor.jump(id);
      await settle();
      const { tags, count, note, ids } = monitor.state.shop;
      expect(getState(store)).toMatchObject({ tags, count, note, ids });
    }
    for (const [key, slice] of Object.entries(present)) expect(store[key]()).toBe(slice);
    expect([calls(), monitor.rows, store.undoLabel(), errors]).toEqual([[], rows, label, []]);
  });

  it('skips each row and puts it back, and nothing follows', async () => {
    const store = await busyShop();
    const [present, rows] = [getState(store), monitor.rows];
    const calls = watchWorld();

    for (const id of monitor.history.stagedActionIds.slice(1)) {
      monitor.skip(id);
      await settle();
      expect(store.entities()).not.toContain(undefined);
      monitor.skip(id);
      await settle();
      expect(getState(store)).toEqual(present);
    }
    expect([calls(), monitor.rows, errors]).toEqual([[], rows, []]);
  });

  it('comes back from an export after a Reset', async () => {
    const store = await busyShop();
    const [present, file] = [getState(store), monitor.export()];
    const calls = watchWorld();

    monitor.command('RESET');
    await settle();
    expect(store.entities()).toEqual([]);
    monitor.import(file);
    await settle();
    expect(getState(store)).toEqual(present);
    expect([calls(), monitor.notices, errors]).toEqual([[], [], []]);
  });

  it('takes a CRUD call in the past from the rows that are shown', async () => {
    const store = await busyShop();
    monitor.jump(monitor.history.stagedActionIds[monitor.rows.indexOf('[shop] tag') + 1]);
    store.patchOne({ id: 3, title: 'Dune' });
    await settle();
    expect(store.entities().map(({ title }) => title)).toEqual(['Book 1', 'Book 2', 'Dune']);
  });
});
