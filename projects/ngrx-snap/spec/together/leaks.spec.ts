import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { TestBed } from '@angular/core/testing';
import { patchState } from '@ngrx/signals';
import { Events, ReducerEvents } from '@ngrx/signals/events';
import { injectActivity } from 'ngrx-snap';
import { Subject } from 'rxjs';
import { installExtension } from '../../devtools/spec/fake-extension';
import { flushMicrotasks } from '../support/promises';
import { captureErrors, createStore } from '../support/stores';
import { API, books, SOURCE, wholeShop } from './shop';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');
const realTimeout = setTimeout;

/** Counts the listeners that are added to the window and the document from now on and not removed. */
function countListeners() {
  const live = new Set<[unknown, string, unknown]>();
  const undo = [window, document].map((target: any) => {
    const { addEventListener, removeEventListener } = target;
    target.addEventListener = (type, listener, options) => {
      live.add([target, type, listener]);
      addEventListener.call(target, type, listener, options);
    };
    target.removeEventListener = (type, listener, options) => {
      for (const entry of live)
        if (entry[0] === target && entry[1] === type && entry[2] === listener) live.delete(entry);
      removeEventListener.call(target, type, listener, options);
    };
    return () => Object.assign(target, { addEventListener, removeEventListener });
  });
  return { count: () => live.size, stop: () => undo.forEach((restore) => restore()) };
}

function countSubscriptions() {
  return [Events, ReducerEvents]
    .map((token) => TestBed.inject<any>(token))
    .flatMap((events) => Reflect.ownKeys(events).map((key) => events[key]))
    .filter((member) => member instanceof Subject)
    .reduce((sum, subject) => sum + subject.observers.length, 0);
}

afterEach(() => jest.useRealTimers());

it('leaves nothing behind of 1,000 destroyed stores with every feature', async () => {
  jest.useFakeTimers();
  installExtension();
  const errors = captureErrors();
  // Mocks that record their calls would keep their callers.
  TestBed.overrideProvider(SOURCE, {
    useValue: { getAll: async () => books(), patch: async () => undefined },
  });
  TestBed.overrideProvider(API, { useValue: { quote: async (amount) => amount } });
  const activity = TestBed.runInInjectionContext(injectActivity);
  const Shop = wholeShop();
  // The first store opens the app's one DevTools connection, which lasts as long as the app.
  createStore(Shop).destroy();
  // jsdom adds listeners of its own on the first query.
  document.querySelector('body > *');
  const listeners = countListeners();
  const refs: WeakRef<object>[] = [];
  const held = () => ({
    timers: jest.getTimerCount(),
    listeners: listeners.count(),
    subscriptions: countSubscriptions(),
  });
  let whileAlive;

  async function live() {
    localStorage.clear();
    const { store, destroy } = createStore(Shop);
    // The store's members are copies; its signals are what the features hold on to.
    const signals = store[Object.getOwnPropertySymbols(store)[0]];
    refs.push(new WeakRef(store), new WeakRef(signals), new WeakRef(signals.count));
    TestBed.tick();
    await store.getAll();
    patchState(store, { count: 1 });
    store.tag('a');
    store.search('still debounced');
    store.quote(1);
    store.patchOne({ id: 1, title: 'Still in flight' });
    whileAlive = held();
    destroy();
  }
  for (let index = 0; index < 1000; index++) await live();
  await flushMicrotasks();
  // Angular's own timer for change detection.
  TestBed.tick();
  await jest.advanceTimersByTimeAsync(0);
  listeners.stop();

  for (const count of Object.values(whileAlive)) expect(count).toBeGreaterThan(0);
  expect(held()).toEqual({ timers: 0, listeners: 0, subscriptions: 0 });
  expect([activity.pending(), errors]).toEqual([0, []]);

  await new Promise((resolve) => realTimeout(resolve));
  collectGarbage();
  expect(refs.filter((ref) => ref.deref()).length).toBe(0);
});
