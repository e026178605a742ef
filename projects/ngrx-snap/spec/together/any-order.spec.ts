import { TestBed } from '@angular/core/testing';
import { getState, patchState } from '@ngrx/signals';
import { Dispatcher } from '@ngrx/signals/events';
import fc from 'fast-check';
import { transaction } from 'ngrx-snap';
import { installExtension } from '../../devtools/spec/fake-extension';
import { flushMicrotasks } from '../support/promises';
import { captureErrors, createStore } from '../support/stores';
import { features, record, renamed, settle, shopOf, SOURCE, stored } from './shop';

const names = Object.keys(features);
const pick = (items, n) => items[n % items.length];
const abandon = new Error('abandon');

const operations = {
  count: ({ store }, n) => patchState(store, { count: n }),
  hover: ({ store }, n) => patchState(store, { hover: n % 2 === 0 }),
  tag: ({ store }, n) => store.tag(`tag ${n % 3}`),
  ask: ({ store }, n) => store.ask(n),
  event: (_, n) => TestBed.inject(Dispatcher).dispatch(renamed(`note ${n}`)),
  quote: ({ store }, n) => void store.quote(n),
  getAll: ({ store }) => void store.getAll().then(String),
  create: ({ store }, n) => void store.createOne({ title: `Created ${n}` }).then(String),
  patch: ({ store }, n) =>
    void store.patchOne({ id: pick(store.ids(), n) ?? 1, title: `Patched ${n}` }).then(String),
  delete: ({ store }, n) => void store.deleteOne(pick(store.ids(), n) ?? 1).then(String),
  answer: ({ source }, n) => pick(source.held(), n)?.release(),
  answerAll: ({ source }) => source.held().forEach((call) => call.release()),
  fail: ({ source }, n) => pick(source.held(), n)?.fail(abandon),
  undo: ({ store }) => void store.undo(),
  redo: ({ store }) => void store.redo(),
  reset: ({ store }, n) => (n % 2 ? store.resetState() : store.resetState('count')),
  jump: ({ monitor }, n) => monitor.jump(pick(monitor.history.stagedActionIds, n)),
  transaction(world, n) {
    try {
      transaction(world.store, 'several', () => {
        operations.count(world, n);
        operations.patch(world, n);
        if (n % 2) throw abandon;
      });
    } catch (error) {
      if (error !== abandon) throw error;
    }
  },
  wait: () => settle(),
};

const scripts = fc.array(fc.tuple(fc.constantFrom(...Object.keys(operations)), fc.nat(99)), {
  minLength: 15,
  maxLength: 40,
});

async function play(order: string[], script: [string, number][]) {
  TestBed.resetTestingModule();
  jest.setSystemTime(0);
  localStorage.clear();
  localStorage.setItem('shop', record({ count: 7, tags: ['kept'] }));
  const errors = captureErrors();
  const monitor = installExtension();
  const source = TestBed.inject(SOURCE);
  const Shop = shopOf(...order.map((name) => features[name]));
  const { store, destroy } = createStore(Shop);
  monitor.open();
  await store.getAll();
  source.hold();

  const everOnServer = new Set<string>();
  const noteServer = () => source.rows.forEach(({ id, title }) => everOnServer.add(`${id} ${title}`));
  const trace: unknown[] = [];
  const step = async (act) => {
    noteServer();
    await act();
    await flushMicrotasks();
    noteServer();

    const { callState, hover, ids = [], entityMap = {} } = stored();
    expect([callState, hover]).toEqual([undefined, undefined]);
    expect(ids.map(String).sort()).toEqual(Object.keys(entityMap).sort());
    for (const { id, title } of Object.values<any>(entityMap))
      expect(everOnServer).toContain(`${id} ${title}`);
    trace.push({
      state: getState(store),
      stored: stored(),
      canUndo: store.canUndo(),
      canRedo: store.canRedo(),
    });
  };

  for (const [name, n] of script) await step(() => operations[name]({ store, source, monitor }, n));
  await step(() => source.release());
  await step(settle);
  // A last change, so that the present is saved even if the script ended in the past.
  await step(() => patchState(store, { note: 'end' }));
  await step(settle);

  const durable = ({ callState, hover, ...rest }) => rest;
  const reloaded = createStore(Shop);
  reloaded.destroy();
  destroy();
  expect(durable(getState<any>(reloaded.store))).toEqual(durable(getState<any>(store)));
  // An undo that the server refuses has no caller but ErrorHandler.
  expect(errors.filter((error) => error !== abandon && error.code !== 'not-found')).toEqual([]);
  return trace;
}

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

it('gives the same states and records in any order of features, and stores nothing transient or unconfirmed', async () => {
  const orders = fc.shuffledSubarray(names, { minLength: names.length });

  await fc.assert(
    fc.asyncProperty(orders, scripts, async (order, script) => {
      expect(await play(order, script)).toEqual(await play(names, script));
    }),
    { numRuns: 150, endOnFailure: true },
  );
});
