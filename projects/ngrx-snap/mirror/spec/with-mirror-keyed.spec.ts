import { computed, InjectionToken, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { patchState, signalStore, withState } from '@ngrx/signals';
import { updateState, withReset } from 'ngrx-snap';
import { asyncProcess, withAsyncProcess } from 'ngrx-snap/async';
import { withMirror, withMirrorKeyed } from 'ngrx-snap/mirror';
import { fakeApi, shown } from '../../async/spec/support';
import { captureErrors, createStore } from '../../spec/support/stores';

describe('withMirrorKeyed of a process', () => {
  function setup(processOptions = {}, options = {}) {
    const api = fakeApi();
    const Source = signalStore(
      { providedIn: 'root' },
      withAsyncProcess(() => ({ detail: asyncProcess<any, number>({ run: api.run, ...processOptions }) })),
    );
    const Store = signalStore(
      withMirrorKeyed(Source, 'detail', { as: 'cache', key: (id) => id, ...options }),
      withReset(),
    );
    const { detail } = TestBed.inject(Source);
    const created = createStore(Store);
    const load = (id: number, value: unknown) => (detail(id), api.answer(api.requests.length - 1, value));
    return { ...created, api, detail, load, Source, Store, cache: created.store.cache };
  }

  it('keeps a status and an error for each key', async () => {
    const { cache, detail, api, load } = setup();
    await load(1, 'one');
    detail(2);
    expect([shown(cache.select(1)), shown(cache.select(2)), cache.select(3).status()]).toEqual([
      ['resolved', 'one'],
      ['loading', undefined],
      'idle',
    ]);

    await api.fail(1, 'gone');
    expect([cache.select(2).error(), cache.select(1).error(), cache.values()]).toEqual([
      'gone',
      undefined,
      ['one'],
    ]);
    detail(2);
    expect([cache.select(2).error(), cache.select(2).isLoading()]).toEqual([undefined, true]);
  });

  it('keeps its value while the source loads that key anew, and if that fails', async () => {
    const { cache, detail, api, load } = setup();
    await load(1, 'one');
    await load(2, 'two');
    detail(1);
    expect(shown(cache.select(1))).toEqual(['reloading', 'one']);
    await api.fail(2, 'down');
    expect(shown(cache.select(1))).toEqual(['error', 'one']);
  });

  it('does not leave a superseded load loading', async () => {
    const { cache, detail, load } = setup();
    await load(1, 'one');
    for (const id of [1, 1, 2, 3]) detail(id);
    expect([1, 2, 3].map((id) => cache.select(id).status())).toEqual(['resolved', 'idle', 'loading']);
  });

  it('collects answers that the source never shows, and the newest for each key', async () => {
    const { cache, detail, api } = setup({ concurrency: 'merge' }, { key: (id: number) => id % 10 });
    for (const id of [1, 2, 12]) detail(id);
    for (const index of [2, 1, 0]) await api.answer(index, `answer ${index}`);
    expect([cache.select(1).value(), cache.select(2).value()]).toEqual(['answer 0', 'answer 2']);
  });

  it('starts with what the source holds', async () => {
    const { Store, detail, api, load } = setup({ key: true });
    await load(1, 'one');
    detail(2);
    const { cache } = createStore(Store).store;
    expect([cache.values(), cache.select(2).status()]).toEqual([['one'], 'loading']);
    await api.answer(1, 'two');
    expect(cache.values()).toEqual(['one', 'two']);
  });

  it('collects from a mirror of the process', async () => {
    const { Source, load } = setup();
    const Mirror = signalStore({ providedIn: 'root' }, withMirror(Source, ['detail']));
    const { store } = createStore(
      signalStore(withMirrorKeyed(Mirror, 'detail', { as: 'seen', key: (id) => id })),
    );
    for (const id of [1, 2]) await load(id, id);
    expect(store.seen.values()).toEqual([1, 2]);
  });

  it('moves a key to the end when it passes again, from the cache too', async () => {
    const { cache, detail, load } = setup({ key: true, staleTime: Infinity }, { maxKeys: 2 });
    await load(1, 'one');
    await load(2, 'two');
    detail(1);
    expect(cache.values()).toEqual(['two', 'one']);
    await load(3, 'three');
    expect(cache.values()).toEqual(['one', 'three']);
  });

  it('evicts nothing for a load that comes to nothing', async () => {
    const { cache, detail, load } = setup({}, { maxKeys: 1 });
    await load(1, 'one');
    detail(2).abort();
    expect(cache.values()).toEqual(['one']);
  });

  it("is emptied by the source's reset, evict, clear and its own store's reset", async () => {
    const { store, cache, detail, load } = setup();
    for (const id of [1, 2, 3]) await load(id, id);
    detail.reset();
    expect(cache.values()).toEqual([1, 2]);
    cache.evict(1);
    expect(cache.values()).toEqual([2]);
    cache.clear();
    expect(cache.values()).toEqual([]);
    await load(4, 4);
    store.resetState();
    expect(cache.values()).toEqual([]);
  });

  it('wakes only the readers of the key that changed, and stops with its store', async () => {
    const { cache, load, destroy } = setup();
    const reads = jest.fn(() => cache.select(1).value());
    const reader = computed(reads);
    reader();
    await load(2, 'two');
    reader();
    destroy();
    await load(1, 'one');
    expect([reader(), reads.mock.calls.length]).toEqual([undefined, 1]);
  });

  it('reports a key function that throws, without harm to the source', async () => {
    const errors = captureErrors();
    const { detail, load } = setup({}, { key: (id: any) => id.no.such });
    await load(1, 'one');
    expect([detail.value(), errors[0].name]).toEqual(['one', 'TypeError']);
  });
});

describe('withMirrorKeyed of a signal', () => {
  type Row = { id: string | number } | null;
  const options = { as: 'seen' as const, key: (row: NonNullable<Row>) => row.id };

  function setup() {
    const Source = signalStore(
      { providedIn: 'root', protectedState: false },
      withState({ row: { id: 0 } as Row }),
    );
    const { seen } = createStore(signalStore(withMirrorKeyed(Source, 'row', options))).store;
    return { seen, source: TestBed.inject(Source), ids: () => seen.values().map(({ id }) => id) };
  }

  it('misses nothing between two renders, and evicts what is cleared', () => {
    const { source, seen, ids } = setup();
    for (const id of ['__proto__', '', 3]) patchState(source, { row: { id } });
    patchState(source, { row: null });
    TestBed.tick();
    expect([ids(), seen.select('').status()]).toEqual([[0, '__proto__', ''], 'resolved']);
  });

  it('is left alone by time travel', () => {
    const { source, ids } = setup();
    updateState(source, { origin: 'devtools' }, { row: null });
    expect(ids()).toEqual([0]);
  });

  it("follows a service's signal", () => {
    const SERVICE = new InjectionToken('service', { factory: () => ({ row: signal<Row>({ id: 1 }) }) });
    const { seen } = createStore(signalStore(withMirrorKeyed(SERVICE, 'row', options))).store;
    TestBed.inject(SERVICE).row.set({ id: 2 });
    TestBed.tick();
    expect(seen.values()).toEqual([{ id: 1 }, { id: 2 }]);
  });
});
