import { effect, ErrorHandler, inject, Injectable, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  patchState,
  signalState,
  signalStore,
  watchState,
  withLinkedState,
  withProps,
  withState,
} from '@ngrx/signals';
import { type StateChange, updateState, watchChanges, withReset } from 'ngrx-snap';
import { captureErrors, createStore, recordChanges } from './support/stores';

const Store = signalStore({ protectedState: false }, withState({ count: 0, name: 'a' }));
const listen = (store, listener) => TestBed.runInInjectionContext(() => watchChanges(store, listener));

describe('watchChanges', () => {
  it('reports a plain patch at once, as the change of a user', () => {
    const { store } = createStore(Store);
    const changes = recordChanges(store);
    patchState(store, { count: 1, name: 'a' });

    expect(changes).toStrictEqual([
      {
        label: undefined,
        origin: 'user',
        keys: ['count'],
        previous: { count: 0, name: 'a' },
        state: { count: 1, name: 'a' },
      },
    ]);
  });

  it('passes over a patch that changes nothing, NaN included', () => {
    const state = signalState({ count: NaN });
    const changes = recordChanges(state);
    patchState(state, { count: NaN });
    updateState(state, 'nothing');

    expect(changes).toEqual([]);
  });

  it('reports slices with symbol and prototype names', () => {
    const key = Symbol();
    const state = signalState({ [key]: 0, constructor: 0 });
    const changes = recordChanges(state);
    patchState(state, { [key]: 1, constructor: 1 });

    expect(changes[0].keys).toEqual(['constructor', key]);
  });

  it('covers slices that are declared after it', () => {
    const changes: StateChange<object>[] = [];
    const { store } = createStore(
      signalStore(
        { protectedState: false },
        withProps((view) => ({ watcher: watchChanges(view, (change) => changes.push(change)) })),
        withState({ count: 0, name: 'a' }),
      ),
    );
    patchState(store, { count: 1 });

    expect(changes).toMatchObject([{ keys: ['count'], previous: { count: 0, name: 'a' } }]);
  });

  it("delivers a listener's patch after the current one, without its cause", () => {
    const { store } = createStore(Store);
    listen(store, ({ keys }) => keys.includes('count') && patchState(store, { name: 'b' }));
    const changes = recordChanges(store);
    updateState(store, { label: 'pushed', origin: 'remote' }, { count: 1 });

    expect(changes.map(({ label, origin, state }) => [label, origin, state])).toEqual([
      ['pushed', 'remote', { count: 1, name: 'a' }],
      [undefined, 'user', { count: 1, name: 'b' }],
    ]);
  });

  it('keeps a cause ahead of its consequence in another store', () => {
    const [first, second] = [createStore(Store).store, createStore(Store).store];
    const seen: string[] = [];
    listen(first, () => patchState(second, { count: 1 }));
    listen(first, () => seen.push('first'));
    listen(second, () => seen.push('second'));
    patchState(first, { count: 1 });

    expect(seen).toEqual(['first', 'second']);
  });

  it('sends a throwing listener to ErrorHandler and goes on with the others', () => {
    const errors = captureErrors();
    const { store } = createStore(Store);
    const failure = new Error('listener');
    listen(store, () => {
      throw failure;
    });
    const changes = recordChanges(store);
    patchState(store, { count: 1 });
    patchState(store, { count: 2 });

    expect(errors).toEqual([failure, failure]);
    expect(changes).toHaveLength(2);
  });

  it('works with an ErrorHandler that injects the store', () => {
    const Messages = signalStore(
      { providedIn: 'root', protectedState: false },
      withState({ text: '' }),
      withReset(),
    );
    @Injectable()
    class Handler {
      readonly messages = inject(Messages);
      handleError(error) {
        patchState(this.messages, { text: error.message });
      }
    }
    TestBed.configureTestingModule({ providers: [{ provide: ErrorHandler, useClass: Handler }] });
    const { store } = createStore(Store);
    listen(store, () => {
      throw new Error('shown');
    });
    patchState(store, { count: 1 });

    expect(TestBed.inject(Messages).text()).toBe('shown');
  });

  it('stops a listener that patches without end, and stays usable', () => {
    const errors = captureErrors();
    const { store } = createStore(Store);
    const loop = listen(store, () => patchState(store, ({ count }) => ({ count: count + 1 })));
    patchState(store, { count: 1 });
    loop.destroy();
    const changes = recordChanges(store);
    patchState(store, { name: 'b' });

    expect(errors).toMatchObject([{ code: 'change-loop', message: expect.stringContaining('"count"') }]);
    expect(changes).toMatchObject([{ keys: ['name'] }]);
  });

  it('ends with destroy(), even for a change that is on its way', () => {
    const { store } = createStore(Store);
    const listener = jest.fn();
    listen(store, () => watcher.destroy());
    const watcher = listen(store, listener);
    patchState(store, { count: 1 });

    expect(listener).not.toHaveBeenCalled();
  });

  it('ends with its injector, while other listeners go on', () => {
    const { store } = createStore(Store);
    const { injector, destroy } = createStore(Store);
    const listener = jest.fn();
    const watcher = watchChanges(store, listener, { injector });
    const changes = recordChanges(store);
    patchState(store, { count: 1 });
    destroy();
    watcher.destroy();
    patchState(store, { count: 2 });

    expect(listener).toHaveBeenCalledTimes(1);
    expect(changes).toHaveLength(2);
  });

  it('adds no dependency to an effect that patches', () => {
    const { store } = createStore(Store);
    const other = signal(0);
    listen(store, () => other());
    const run = jest.fn(() => updateState(store, 'set', { count: 1 }));
    TestBed.runInInjectionContext(() => effect(run));
    TestBed.tick();
    other.set(1);
    patchState(store, { name: 'b' });
    TestBed.tick();

    expect(run).toHaveBeenCalledTimes(1);
  });

  it('reports linked state that changed by itself with the next patch', () => {
    const outside = signal(1);
    const { store } = createStore(
      signalStore(
        { protectedState: false },
        withState({ count: 0 }),
        withLinkedState(() => ({ linked: () => outside() })),
      ),
    );
    const changes = recordChanges(store);
    outside.set(2);
    patchState(store, { count: 1 });

    expect(changes).toMatchObject([{ keys: ['count', 'linked'] }]);
  });

  it('refuses what is no store, and a call without an injector', () => {
    expect(() => listen(Store, jest.fn())).toThrow(expect.objectContaining({ code: 'misuse' }));
    expect(() => watchChanges(signalState({}), jest.fn())).toThrow(/injection context/);
  });
});

describe('updateState', () => {
  it('applies all updaters as one change with its label, origin and payload', () => {
    const { store } = createStore(Store);
    const changes = recordChanges(store);
    updateState(store, 'rename', { name: 'b' }, ({ count }) => ({ count: count + 1 }));
    updateState(store, { label: 'pushed', origin: 'remote', payload: 0 }, { count: 5 });

    expect(changes).toMatchObject([
      { label: 'rename', origin: 'user', keys: ['count', 'name'] },
      { label: 'pushed', origin: 'remote', payload: 0 },
    ]);
  });

  it('leaves no cause behind when it changes nothing or an updater throws', () => {
    const { store } = createStore(Store);
    const changes = recordChanges(store);
    updateState(store, 'same', { count: 0 });
    expect(() => updateState(store, 'broken', () => JSON.parse('{'))).toThrow();
    patchState(store, { count: 1 });

    expect(changes).toMatchObject([{ label: undefined }]);
  });

  it('keeps its origin when an earlier watchState patches in between', () => {
    const { store, injector } = createStore(Store);
    watchState(
      store,
      ({ count, name }) => count && name === 'a' && updateState(store, 'copy', { name: 'b' }),
      { injector },
    );
    const changes = recordChanges(store);
    updateState(store, { origin: 'remote' }, { count: 1 });

    expect(changes).toMatchObject([{ origin: 'remote', keys: ['count', 'name'] }]);
  });

  it("does not lend its cause to a patch from NgRx's watchState", () => {
    const { store } = createStore(Store);
    const changes = recordChanges(store);
    TestBed.runInInjectionContext(() =>
      watchState(store, ({ count, name }) => count === 1 && name === 'a' && patchState(store, { name: 'b' })),
    );
    updateState(store, { origin: 'storage' }, { count: 1 });

    expect(changes.map(({ origin }) => origin)).toEqual(['storage', 'user']);
  });
});
