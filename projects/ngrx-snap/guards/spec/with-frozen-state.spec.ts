import { signal } from '@angular/core';
import { patchState, signalStore, withHooks, withState } from '@ngrx/signals';
import { withFrozenState } from 'ngrx-snap/guards';
import { withUndoRedo } from 'ngrx-snap/history';
import { BehaviorSubject } from 'rxjs';
import { createStore } from '../../spec/support/stores';

function storeOf(value: any) {
  const Store = signalStore(
    { protectedState: false },
    withFrozenState(),
    withState({ value }),
    withUndoRedo(),
  );
  return createStore(Store).store;
}

describe('withFrozenState', () => {
  it('freezes the declared state before any onInit hook', () => {
    const Store = signalStore(
      withState({ user: { tags: ['a'] } }),
      withHooks({ onInit: (store) => void store.user().tags.push('b') }),
      withFrozenState(),
    );
    expect(() => createStore(Store)).toThrow(/not extensible/);
  });

  it('freezes what a patch brings, inside maps and sets too', () => {
    const store = storeOf(null);
    const [row, key, entry, member] = [{ n: 0 }, { n: 0 }, { n: 0 }, { n: 0 }];
    patchState(store, { value: [row, new Map([[key, entry]]), new Set([member])] });
    for (const part of [row, key, entry, member]) expect(() => part.n++).toThrow(/read only/);
  });

  it.each<[string, any, string[]]>([
    ['Map', new Map([[1, 1]]), ['set', 'delete', 'clear']],
    ['Set', new Set([1]), ['add', 'delete', 'clear']],
    ['Date', new Date(5), ['setTime', 'setUTCHours', 'setFullYear']],
  ])('refuses to mutate a %s, which can still be read and copied', (type, value, methods) => {
    const copy = new value.constructor(value);
    storeOf(value);
    for (const method of methods)
      expect(() => value[method](1)).toThrow(`${method}() would change a ${type}`);
    expect(value).toStrictEqual(copy);

    const changed = new value.constructor(value);
    changed[methods[0]](2, 2);
    expect(changed).not.toEqual(value);
  });

  it('leaves typed arrays, signals, observables and other instances working', () => {
    class Counter {
      seen: number[] = [];
    }
    const value = {
      bytes: new Uint8Array(1),
      count: signal(0),
      stream: new BehaviorSubject(0),
      counter: new Counter(),
      cache: new (class extends Map {})(),
      list: new (class extends Array {})(),
    };
    storeOf(value);

    value.bytes[0] = 1;
    value.count.set(1);
    value.stream.subscribe((n) => value.counter.seen.push(n));
    value.stream.next(1);
    value.cache.set(1, 1);
    value.list.push(1);
    expect([value.bytes[0], value.count(), value.cache.size, value.list.length]).toEqual([1, 1, 1, 1]);
    expect(value.counter.seen).toEqual([0, 1]);
  });

  it('copes with cycles, depth, getters, and values that are frozen already', () => {
    const getter = jest.fn();
    const end: any = Object.defineProperty({ map: Object.freeze(new Map()) }, 'lazy', { get: getter });
    end.self = end;
    const chain = Array.from({ length: 20_000 }).reduce((next) => Object.freeze({ next }), end);
    const date = new Date();
    storeOf([chain, date]);
    storeOf(date);
    expect(Object.isFrozen(end)).toBe(true);
    expect(getter).not.toHaveBeenCalled();
  });

  it('visits only new objects', () => {
    const ownKeys = jest.fn(Reflect.ownKeys);
    const row = new Proxy({ id: 1 }, { ownKeys });
    const { store } = createStore(
      signalStore({ protectedState: false }, withState({ value: [row] }), withFrozenState()),
    );
    ownKeys.mockClear();
    patchState(store, { value: [row, { id: 2 }] });
    expect(Object.isFrozen(store.value()[1])).toBe(true);
    expect(ownKeys).not.toHaveBeenCalled();
  });

  it('works with undo', () => {
    const store = storeOf(new Map([[1, { n: 0 }]]));
    patchState(store, { value: new Map([[1, { n: 1 }]]) });
    store.undo();
    expect(store.value()).toEqual(new Map([[1, { n: 0 }]]));
  });

  it('does nothing in production', () => {
    jest.replaceProperty(globalThis as any, 'ngDevMode', false);
    expect(Object.isFrozen(storeOf({}).value())).toBe(false);
  });
});
