import { patchState, signalStore, withMethods, withState } from '@ngrx/signals';
import { updateState } from 'ngrx-snap';
import { announce, patchAs } from 'ngrx-snap/internal';
import { type LoggerOptions, withDevtools, withLogger, withStats } from 'ngrx-snap/devtools';
import { captureErrors, createStore } from '../../spec/support/stores';
import { installExtension } from './fake-extension';

function counterStore(options?: LoggerOptions<{ n: number; name: string }>) {
  return signalStore(
    { protectedState: false },
    withState({ n: 0, name: '' }),
    withMethods((store) => ({
      set: (n: number) => patchState(store, { n }),
      twice() {
        patchState(store, { n: 100 });
        patchState(store, { n: 200 });
      },
    })),
    withLogger('counter', options),
    withStats(),
    withDevtools('counter'),
  );
}

describe('withLogger', () => {
  it('hands over each row with its changed slices, without the extension', () => {
    const log = jest.fn();
    const { store } = createStore(counterStore({ log }));
    store.set(1);
    announce(store, { label: 'load failed', origin: 'remote', duration: 5 }, ['n']);

    expect(log.mock.calls.flat()).toStrictEqual([
      { name: 'counter', label: 'set', origin: 'user', payload: 1, before: { n: 0 }, after: { n: 1 } },
      { name: 'counter', label: 'load failed', origin: 'remote', duration: 5, before: {}, after: {} },
    ]);
  });

  it('logs the rows that the monitor shows, and no jump', () => {
    const monitor = installExtension();
    const logged: string[] = [];
    const { store } = createStore(
      counterStore({ log: ({ name, label }) => logged.push(`[${name}] ${label}`) }),
    );
    monitor.open();
    store.twice();
    patchState(store, { name: 'x' });
    monitor.jump(1);

    expect(logged).toEqual(['[counter] twice', '[counter] twice', '[counter] name']);
    expect(monitor.rows).toEqual(logged);
  });

  it('writes to the console what the filter lets through', () => {
    const log = jest.spyOn(console, 'log').mockImplementation();
    const { store } = createStore(counterStore({ filter: ({ after }) => 'name' in after }));
    store.set(1);
    updateState(store, '100%d', { name: 'x' });

    expect(log.mock.calls).toEqual([
      ['%s', '[counter] 100%d', { origin: 'user', before: { name: '' }, after: { name: 'x' } }],
    ]);
  });

  it('reports a log that throws, and stops with the store', () => {
    const errors = captureErrors();
    const { store, destroy } = createStore(counterStore({ log: () => JSON.parse('') }));
    store.set(1);
    destroy();
    store.set(2);
    expect([store.n(), errors.length]).toEqual([2, 1]);
  });
});

describe('withStats', () => {
  const Store = counterStore({ filter: () => false });

  it('counts each call once, for each instance', () => {
    const [{ store }, other] = [createStore(Store), createStore(Store)];
    store.set(1);
    expect(store.stats()).toEqual({ set: { count: 1 } });
    store.set(2);
    store.twice();

    expect(store.stats()).toEqual({ set: { count: 2 }, twice: { count: 1 } });
    expect(other.store.stats()).toEqual({});
  });

  it('gives the mean and the longest time, however many patches a run makes', () => {
    const { store } = createStore(Store);
    const slow = { label: 'load succeeded', origin: 'remote', duration: 30 } as const;
    patchAs(store, slow, { n: 1 });
    patchAs(store, slow, { n: 2 });
    announce(store, slow);
    announce(store, { ...slow, duration: 0 });

    expect(store.stats()).toEqual({ 'load succeeded': { count: 2, meanTime: 15, longestTime: 30 } });
  });

  it('takes any label', () => {
    const { store } = createStore(Store);
    updateState(store, '__proto__', { n: 1 });
    expect(Object.entries(store.stats())).toEqual([['__proto__', { count: 1 }]]);
    expect(store.stats()['constructor']).toBeUndefined();
  });
});
