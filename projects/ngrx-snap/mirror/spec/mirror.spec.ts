import { createEnvironmentInjector, EnvironmentInjector } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { patchState, signalState } from '@ngrx/signals';
import { updateState, watchChanges } from 'ngrx-snap';
import { mirror } from 'ngrx-snap/mirror';
import { captureErrors, recordChanges } from '../../spec/support/stores';

const inContext = <T>(create: () => T) => TestBed.runInInjectionContext(create);

describe('mirror', () => {
  it('copies now and on each change, as remote, until it is stopped', () => {
    const [source, target] = [signalState({ count: 1, other: 0 }), signalState({ text: '' })];
    const changes = recordChanges(target);
    const stop = inContext(() => mirror(source, 'count', target, 'text', { map: String }));
    patchState(source, { count: 2 });
    patchState(source, { other: 1 });
    updateState(source, { origin: 'devtools' }, { count: 1 });
    stop();
    patchState(source, { count: 3 });
    expect(changes.map(({ origin, state }) => `${origin} ${state.text}`)).toEqual([
      'remote 1',
      'remote 2',
      'devtools 1',
    ]);
  });

  it('stops with its injector', () => {
    const [source, target] = [signalState({ n: 1 }), signalState({ n: 0 })];
    const injector = createEnvironmentInjector([], TestBed.inject(EnvironmentInjector));
    const stop = mirror(source, 'n', target, 'n', { injector });
    injector.destroy();
    patchState(source, { n: 2 });
    stop();
    expect(target.n()).toBe(1);
  });

  it.each([2, 3])('settles after one pass in a ring of %d, even when map makes new objects', (size) => {
    const stores = Array.from({ length: size }, () => signalState({ list: [0] }));
    const map = jest.fn((list: number[]) => [...list]);
    stores.forEach((store, index) =>
      inContext(() => mirror(store, 'list', stores[(index + 1) % size], 'list', { map })),
    );
    map.mockClear();

    const list = [1];
    patchState(stores[1], { list });
    expect(stores.map((store) => store.list())).toEqual(stores.map(() => [1]));
    expect([stores[1].list() === list, map.mock.calls.length]).toEqual([true, size - 1]);
  });

  it('agrees when both sides change at once', () => {
    const [a, b, trigger] = [signalState({ n: 0 }), signalState({ n: 0 }), signalState({ n: 0 })];
    inContext(() => {
      mirror(a, 'n', b, 'n');
      mirror(b, 'n', a, 'n');
      watchChanges(trigger, () => (patchState(a, { n: 1 }), patchState(b, { n: 2 })));
    });
    patchState(trigger, { n: 1 });
    expect([a.n(), b.n()]).toEqual([1, 1]);
  });

  it('reports a map that throws, and goes on', () => {
    const errors = captureErrors();
    const [source, target] = [signalState({ text: '1' }), signalState({ n: 0 })];
    inContext(() => mirror(source, 'text', target, 'n', { map: (text) => JSON.parse(text) }));
    patchState(source, { text: '{' });
    patchState(source, { text: '2' });
    expect([errors, target.n()]).toEqual([[expect.any(SyntaxError)], 2]);
  });

  it('refuses an unknown slice, and a call outside an injection context', () => {
    const state = signalState({ n: 0 });
    expect(() => inContext(() => mirror(state, 'n', state, 'm' as 'n'))).toThrow('mirror names "m"');
    expect(() => mirror(state, 'n', state, 'n')).toThrow('injection context');
  });
});
