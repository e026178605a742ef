import { effect, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { getState, patchState, type, withHooks, withMethods, withState } from '@ngrx/signals';
import { updateEntity, withEntities } from '@ngrx/signals/entities';
import { Events } from '@ngrx/signals/events';
import { injectActivity, transaction, updateState, watchChanges, withReset, withStatus } from 'ngrx-snap';
import { readConfirmed, TIME_TRAVEL, writeConfirmed } from 'ngrx-snap/internal';
import { withCallState } from 'ngrx-snap/call-state';
import { crudEvents, provideCrudPolicy, withCrud } from 'ngrx-snap/crud';
import { withUndoRedo } from 'ngrx-snap/history';
import { withStorage } from 'ngrx-snap/storage';
import { fakeSource } from 'ngrx-snap/testing';
import { deferred, flushMicrotasks } from '../../spec/support/promises';
import { captureErrors, recordChanges } from '../../spec/support/stores';
import { type Book, books, codeOf, loaded, setUp, titles } from './support';

let errors: any[];
beforeEach(() => (errors = captureErrors()));
afterEach(() => expect(errors).toEqual([]));

const confirmed = (store: any) => Object.values(readConfirmed(store, ['entityMap'])['entityMap'] as object);

describe('in a store', () => {
  it('holds two collections apart', async () => {
    const authors = withCrud({
      entity: type<Book>(),
      collection: 'author',
      source: () => fakeSource(books(1)),
    });
    const { store } = await loaded({ collection: 'book', after: [authors] });
    const changes = recordChanges(store);
    await store.author.getAll();
    store.book.deleteOne(1);
    expect([store.bookIds(), store.authorIds()]).toEqual([[2, 3], [1]]);
    expect([store.book.isSaving(), store.author.isSaving()]).toEqual([true, false]);
    expect(changes.map(({ label }) => label)).toEqual(['author getAll succeeded', 'book deleteOne']);
  });

  it.each(['before', 'after'])('works with withEntities and withCallState %s it', async (place) => {
    // NgRx warns of the slices that a later withEntities declares again.
    jest.spyOn(console, 'warn').mockImplementation();
    const { store, source } = setUp({ [place]: [withEntities(), withCallState()] });
    const run = store.getAll();
    expect(store.loading()).toBe(true);
    await run;
    expect([store.loaded(), store.entities(), store.activeEntities()]).toEqual([true, books(), books()]);
    source.failNext('getAll', new Error('Down'));
    await store.getAll();
    expect(store.error()).toBe('Down');
  });

  it('drives the call state of its own collection, with loads only', async () => {
    const { store } = await loaded({
      collection: 'book',
      after: [withCallState({ collections: ['book', 'author'] })],
    });
    store.book.deleteOne(1);
    expect(store.bookLoading()).toBe(false);
    store.book.getAll();
    expect([store.bookLoading(), store.authorLoading()]).toEqual([true, false]);
  });

  it('makes no undo step of the query or the selection', async () => {
    const { store } = setUp({
      pageSize: 2,
      filter: { q: '' },
      after: [withUndoRedo({ collections: [''] } as any)],
    });
    await store.updateFilter({ q: 'Book' });
    await store.setSort({ field: 'title', direction: 'desc' });
    await store.gotoPage(2);
    store.setSelected(1);
    expect([store.selectedIds(), store.canUndo()]).toEqual([[1], false]);
  });

  it.each([
    [{ before: [withState({ page: 1 })] }, 'page'],
    [{ after: [withState({ filter: '' })] }, 'filter'],
    [{ before: [withMethods(() => ({ getAll: () => 1 }))] }, 'getAll'],
    [{ before: [withState({ ids: [] })] }, 'ids'],
    [{ collection: 'book', after: [withState({ book: 1 })] }, 'book'],
  ])('refuses a clash of names (%#)', (options, name) => {
    jest.spyOn(console, 'warn').mockImplementation();
    expect(() => setUp(options)).toThrow(new RegExp(`"${name}".*"collection"`));
  });

  it('refuses a clash in a production build too', () => {
    jest.spyOn(console, 'warn').mockImplementation();
    const global = globalThis as any;
    const { ngDevMode } = global;
    global.ngDevMode = false;
    try {
      expect(() => setUp({ after: [withState({ page: 1 })] })).toThrow(/"page".*"collection"/);
    } finally {
      global.ngDevMode = ngDevMode;
    }
  });

  it('adds no dependency to an effect that calls it', async () => {
    const { store, source } = setUp({ policy: () => () => allowed() });
    const allowed = signal(true);
    const body = jest.fn(() => [
      store.getAll(),
      store.getOne(1),
      store.patchOne({ id: 1 }),
      store.setSelected(1),
    ]);
    TestBed.runInInjectionContext(() => effect(() => void body()));
    TestBed.tick();
    await flushMicrotasks();
    allowed.set(false);
    TestBed.tick();
    expect([body.mock.calls.length, source.calls.length]).toEqual([1, 3]);
  });

  it('keeps a plain patch that a listener follows with a write', async () => {
    const { store, source } = await loaded({ before: [withState({ go: false })] });
    let run: any;
    TestBed.runInInjectionContext(() =>
      watchChanges<any>(store, ({ keys }) => {
        if (!keys.includes('go')) return;
        patchState(store, updateEntity({ id: 1, changes: { title: 'Pushed' } as any }));
        run = store.patchOne({ id: 1, price: 1 });
      }),
    );
    patchState(store, { go: true });
    source.held()[0].fail();
    await run;
    expect(store.entityMap()[1]).toEqual({ id: 1, title: 'Pushed' });
  });

  it('counts as activity', async () => {
    const { store, source } = await loaded({ name: 'books', after: [withStatus()] });
    const names: string[] = [];
    TestBed.runInInjectionContext(injectActivity).settled$.subscribe(({ name }) => names.push(name));
    expect(store.isModified()).toBe(false);
    const run = store.deleteMany([1, 2]);
    expect([store.isBusy(), store.isModified()]).toEqual([true, true]);
    source.release();
    await run;
    expect([store.isBusy(), names]).toEqual([false, ['books deleteMany']]);
  });

  it('aborts reads when it is destroyed, and still sends writes', async () => {
    const last = withHooks({ onDestroy: (store: any) => void store.deleteOne(3) });
    const { store, source, destroy } = await loaded({ after: [last] });
    const runs = [store.getAll(), store.createOne({ title: 'New' }), store.patchOne({ id: -1, price: 1 })];
    const state = getState(store);
    destroy();
    source.release();
    expect((await Promise.all([...runs, store.getAll()])).map(codeOf)).toEqual([
      'aborted',
      'success',
      'success',
      'aborted',
    ]);
    expect([source.rows, getState(store)]).toEqual([[...books(2), { id: 4, title: 'New', price: 1 }], state]);
  });
});

describe('a policy', () => {
  it('refuses a whole call before any change or request', async () => {
    const policy = () => (action: string, book?: Book) => action !== 'update' || book?.id !== 2;
    const { store, source } = await loaded({ policy });
    expect([store.can('update', books()[0]), store.can('update', books()[1])]).toEqual([true, false]);
    expect(
      codeOf(
        await store.patchMany([
          { id: 1, price: 1 },
          { id: 2, price: 1 },
        ]),
      ),
    ).toBe('forbidden');
    expect([store.entities(), source.held(), store.lastError().code]).toEqual([books(), [], 'forbidden']);
  });

  it("needs the app's yes as well", async () => {
    const open = signal(true);
    const providers = [provideCrudPolicy(() => (_action, _entity, name) => open() && name === 'books')];
    const { store } = await loaded({ providers, name: 'books', policy: () => () => true, pageSize: 1 });
    open.set(false);
    const runs = [
      store.gotoPage(2),
      store.getOne(1),
      store.createOne({}),
      store.restoreOne(1),
      store.destroyOne(1),
    ];
    expect((await Promise.all(runs)).map(codeOf)).toEqual(Array(5).fill('forbidden'));
    expect(store.page()).toBe(1);
  });
});

it('publishes an event for what has succeeded', async () => {
  const { store, source } = setUp({ name: 'books' });
  const events: unknown[] = [];
  const subscription = TestBed.inject(Events)
    .on()
    .subscribe((event) => events.push(event));
  await store.getAll();
  await store.createOne({ title: 'New' });
  source.failNext();
  await store.deleteMany([1, 2]);
  await store.deleteOne(9);
  subscription.unsubscribe();

  const { getAll, createOne, deleteMany } = crudEvents<Book>('books');
  expect(events).toEqual([getAll(books()), createOne({ id: 4, title: 'New' }), deleteMany([2])]);
  expect([getAll.type, createOne.type]).toEqual(['books:get:all', 'books:create:one']);
});

describe('in a transaction', () => {
  it('writes show at once and are sent when it commits', async () => {
    const { store, source } = await loaded();
    transaction(store, 'tidy', () => {
      store.deleteOne(1);
      expect([store.ids(), source.held()]).toEqual([[2, 3], []]);
    });
    expect(source.held()).toHaveLength(1);
  });

  it('nothing is sent if it throws, and earlier writes stay pending', async () => {
    const { store, source } = await loaded({ pageSize: 3 });
    store.patchOne({ id: 1, title: 'Earlier' });
    const runs: any[] = [];
    const failing = () => {
      runs.push(
        store.createOne({ title: 'New' }),
        store.patchOne({ id: -1, price: 1 }),
        store.deleteOne(1),
        store.gotoPage(2),
      );
      patchState(store, updateEntity({ id: 2, changes: { title: 'Plain' } as any }));
      throw new Error('no');
    };
    expect(() => transaction(store, 'tidy', failing)).toThrow('no');
    expect((await Promise.all(runs)).map(codeOf)).toEqual(Array(4).fill('aborted'));
    expect([titles(store), store.page(), source.held().length]).toEqual([
      ['Earlier', 'Book 2', 'Book 3'],
      1,
      1,
    ]);
    expect(confirmed(store)).toEqual(books());
  });
});

describe('a reset', () => {
  it('aborts reads and unsent writes, drops late answers and clears everything', async () => {
    const { store, source } = await loaded({ filter: { q: '' }, after: [withReset()] });
    store.setSelected(1);
    const runs = [
      store.updateFilter({ q: 'Book' }),
      store.createOne({ title: 'New' }),
      store.patchOne({ id: -1, price: 1 }),
    ];
    const changes = recordChanges(store);
    store.resetState();
    expect([store.isLoading(), store.isSaving(), store.selectedIds(), store.filter()]).toEqual([
      false,
      false,
      [],
      { q: '' },
    ]);
    source.release();
    expect((await Promise.all(runs)).map(codeOf)).toEqual(['aborted', 'success', 'aborted']);
    expect([store.ids(), store.total(), changes.map(({ origin }) => origin)]).toEqual([[], 0, ['reset']]);
    expect(codeOf(await store.deleteOne(-1))).toBe('not-found');
  });

  it('that keeps the rows keeps the confirmed ones', async () => {
    const { store } = await loaded({ after: [withReset({ keep: ['ids', 'entityMap'] } as any)] });
    store.deleteOne(1);
    store.resetState();
    expect(store.entities()).toEqual(books());
  });

  it('of other slices leaves it alone', async () => {
    const { store } = await loaded({ after: [withState({ other: 1 }), withReset()] });
    store.deleteOne(1);
    store.resetState('other');
    expect([store.ids(), store.isSaving()]).toEqual([[2, 3], true]);
  });
});

it('confirms nothing optimistic of a state that time travel shows', async () => {
  const { store, source } = await loaded();
  const runs = [
    store.createOne({ title: 'Never' }),
    store.patchOne({ id: 1, title: 'Never' }),
    store.deleteOne(2),
  ];
  const past = getState(store);
  source.held().forEach((call) => call.fail());
  await Promise.all(runs);

  const changes = recordChanges(store);
  updateState(store, { origin: 'devtools' }, past);
  expect([titles(store), confirmed(store), changes.length]).toEqual([
    ['Never', 'Book 3', 'Never'],
    books(),
    1,
  ]);
  patchState(store, updateEntity({ id: 1, changes: { price: 1 } as any }));
  expect([store.entities(), confirmed(store)]).toEqual(
    Array(2).fill([{ ...books()[0], price: 1 }, ...books().slice(1)]),
  );
  expect(source.held()).toEqual([]);
});

it('makes a jumped state the present with the next real change, under the pending writes', async () => {
  const { store, source } = await loaded({ after: [withState({ other: 0 })] });
  const past = getState(store);
  source.release('delete');
  await store.deleteOne(1);
  store.patchOne({ id: 2, title: 'Pending' });

  TestBed.inject(TIME_TRAVEL).jump.set(1);
  updateState(store, { origin: 'devtools' }, past);
  expect([store.entities(), confirmed(store)]).toEqual([books(), books().slice(1)]);
  patchState(store, { other: 1 });
  expect([titles(store), confirmed(store)]).toEqual([['Book 1', 'Pending', 'Book 3'], books()]);
});

it("answers the first getAll from the server's render", async () => {
  const server = await loaded({ pageSize: 2 });
  const { store, source } = setUp({ pageSize: 2 });
  writeConfirmed(
    store,
    { origin: 'storage', transferred: true },
    JSON.parse(JSON.stringify(getState(server.store))),
  );
  expect([await store.getAll().unwrap(), store.total(), source.calls]).toEqual([books(2), 3, []]);
  await store.getAll();
  expect(source.calls).toHaveLength(1);
});

it.each(['nothing', 'one row', 'a list that failed'])(
  'loads the list if the server rendered %s',
  async (what) => {
    const server = setUp();
    server.source.failNext('getAll');
    if (what !== 'nothing') await (what === 'one row' ? server.store.getOne(2) : server.store.getAll());
    const { store } = setUp();
    writeConfirmed(store, { origin: 'storage', transferred: true }, getState(server.store));
    expect(await store.getAll().unwrap()).toEqual(books());
  },
);

describe('with storage', () => {
  function disk() {
    const state = {
      text: null as string | null,
      gate: undefined as Promise<void> | undefined,
      watchers: new Set<() => void>(),
    };
    class Disk {
      get() {
        const { text } = state;
        return state.gate?.then(() => text) ?? text;
      }
      set(_: string, text: string) {
        state.text = text;
      }
      clear() {
        state.text = null;
      }
      watch(_: string, onChange: () => void) {
        state.watchers.add(onChange);
        return () => void state.watchers.delete(onChange);
      }
    }
    return { state, options: { providers: [Disk], after: [withStorage('books', Disk)] } };
  }

  it('keeps confirmed rows with their query, and nothing that is pending', async () => {
    const { options } = disk();
    const first = await loaded({ ...options, pageSize: 2 });
    first.source.release('getAll');
    await first.store.gotoPage(2);
    first.store.createOne({ title: 'Pending' });
    first.store.gotoPage(1);
    first.destroy();

    const { store } = setUp({ ...options, pageSize: 2 });
    expect([titles(store), store.page(), store.total()]).toEqual([['Book 3'], 2, 3]);
  });

  it.each([
    [{}, [2, 3]],
    [{ pageSize: 5 }, [1, 2, 3]],
    [{ filter: { q: '' } }, [1, 2, 3]],
  ])('with %j shows %j after another tab has deleted a row', async (query, ids) => {
    const { state, options } = disk();
    const here = await loaded({ ...options, ...query });
    await here.store.saveToStorage();
    const there = setUp({ ...options, ...query });
    await there.store.deleteOne(1);
    await there.store.saveToStorage();
    state.watchers.forEach((onChange) => onChange());
    await flushMicrotasks();
    expect(here.store.ids()).toEqual(ids);
  });

  it('keeps no selection and no status', async () => {
    const { options } = disk();
    const first = setUp(options);
    await first.store.getOne(1);
    first.store.setSelected(1);
    await first.store.getOne(9);
    first.destroy();

    const { store } = setUp(options);
    expect([store.ids(), store.selectedIds(), store.lastError(), store.errorOf(9)]).toEqual([
      [1],
      [],
      undefined,
      undefined,
    ]);
  });

  it('saves a write whose answer changes nothing that is shown', async () => {
    const { state, options } = disk();
    const { store, source, destroy } = await loaded(options);
    const run = store.patchOne({ id: 1, title: 'Saved' });
    await store.saveToStorage();
    expect(state.text).not.toContain('Saved');
    source.release();
    await run;
    destroy();
    expect(state.text).toContain('Saved');
  });

  it.each([true, false])(
    'keeps the writes that slow hydration missed (answered with rows: %s)',
    async (rows) => {
      const { state, options } = disk();
      (await loaded(options)).destroy();
      const gate = deferred();
      state.gate = gate.promise;
      const terse = { delete: async () => null, patch: async () => null, create: async () => 4 };
      const { store, destroy } = setUp({ ...options, ...(!rows && { source: () => terse }) });
      await Promise.all([
        store.deleteOne(1),
        store.patchOne({ id: 2, title: 'Two' }),
        store.createOne({ title: 'New' }),
      ]);
      gate.resolve();
      await store.whenHydrated();
      expect(titles(store).sort()).toEqual(['Book 3', 'New', 'Two']);

      state.gate = undefined;
      destroy();
      await flushMicrotasks();
      expect(titles(setUp(options).store).sort()).toEqual(['Book 3', 'New', 'Two']);
    },
  );

  it('does not let slow hydration replace a list that has answered', async () => {
    const { state, options } = disk();
    (await loaded(options)).destroy();
    const gate = deferred();
    state.gate = gate.promise;
    const { store } = await loaded({ ...options, rows: [{ id: 2, title: 'Fresh' }] });
    gate.resolve();
    await store.whenHydrated();
    expect(titles(store)).toEqual(['Fresh']);
  });
});
