import { computed, effect, runInInjectionContext } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { getState, patchState, signalStore, type, withMethods, withProps, withState } from '@ngrx/signals';
import { addEntity, removeEntity, setAllEntities, updateEntity, withEntities } from '@ngrx/signals/entities';
import { transaction, updateState, watchChanges, withReset, withTransient } from 'ngrx-snap';
import { setLoading, withCallState } from 'ngrx-snap/call-state';
import { withUndoRedo } from 'ngrx-snap/history';
import { createStore, recordChanges } from '../../spec/support/stores';

const open = { protectedState: false } as const;
const remote = { origin: 'remote' } as const;

function setup(options = {}, state: any = { count: 0, text: '' }): any {
  return createStore(signalStore(open, withState(state), withUndoRedo(options), withReset())).store;
}

function undoAll(store: any) {
  let steps = 0;
  for (; store.canUndo(); steps++) store.undo();
  return steps;
}

describe('withUndoRedo', () => {
  it('undoes and redoes each change at once, under its label', () => {
    const store = setup();
    const status = () => [store.canUndo(), store.undoLabel(), store.canRedo(), store.redoLabel()];
    expect(status()).toEqual([false, undefined, false, undefined]);

    patchState(store, { count: 1 });
    updateState(store, 'rename', { text: 'a' });
    expect(status()).toEqual([true, 'rename', false, undefined]);

    const changes = recordChanges(store);
    store.undo();
    expect(getState(store)).toEqual({ count: 1, text: '' });
    expect(status()).toEqual([true, undefined, true, 'rename']);

    store.redo();
    expect(getState(store)).toEqual({ count: 1, text: 'a' });
    expect(changes.map(({ label, origin }) => [label, origin])).toEqual([
      ['undo rename', 'history'],
      ['redo rename', 'history'],
    ]);
  });

  it('does nothing when there is no step', () => {
    const store = setup();
    const changes = recordChanges(store);
    store.undo();
    store.redo();
    expect(changes).toEqual([]);
  });

  it('ends redoing with a new change of the user, but not with one of others', () => {
    const store = setup();
    patchState(store, { count: 1 });
    store.undo();
    updateState(store, remote, { text: 'pushed' });
    expect(store.canRedo()).toBe(true);
    patchState(store, { text: 'typed' });
    expect(store.canRedo()).toBe(false);
  });

  it.each(['remote', 'storage', 'history', 'reset', 'devtools'] as const)(
    'makes no step for %s',
    (origin) => {
      const store = setup();
      updateState(store, { origin }, { count: 1 });
      expect(store.canUndo()).toBe(false);
    },
  );

  it('makes no step for an equal copy', () => {
    const store = setup({}, { rows: [{ at: new Date(1) }] });
    patchState(store, { rows: [{ at: new Date(1) }] });
    expect(store.canUndo()).toBe(false);
  });

  it('covers later slices, works with protected state, and gives each instance its own history', () => {
    const Store = signalStore(
      withUndoRedo(),
      withState({ count: 0 }),
      withMethods((store) => ({ set: (count: number) => patchState(store, { count }) })),
    );
    const [a, b] = [createStore(Store).store, createStore(Store).store];
    a.set(1);
    expect(b.canUndo()).toBe(false);
    a.undo();
    expect(a.count()).toBe(0);
  });

  it('leaves transient slices and call state alone', () => {
    const { store } = createStore(
      signalStore(
        open,
        withUndoRedo(),
        withState({ n: 0, hover: 0 }),
        withTransient('hover'),
        withCallState(),
      ),
    );
    patchState(store, { hover: 1 }, setLoading());
    expect(store.canUndo()).toBe(false);
    patchState(store, { n: 1, hover: 2 });
    store.undo();
    expect(getState(store)).toEqual({ n: 0, hover: 2, callState: 'loading' });
  });

  it.each([{ pick: ['count'] }, { omit: ['text'] }])('narrows the slices by %j', (options) => {
    const store = setup(options);
    patchState(store, { count: 1, text: 'a' });
    patchState(store, { text: 'b' });
    expect(undoAll(store)).toBe(1);
    expect(getState(store)).toEqual({ count: 0, text: 'b' });
  });

  it('adds the collections that it names to what it picks', () => {
    const book = { entity: type<{ id: number }>(), collection: 'book' } as const;
    const { store } = createStore(
      signalStore(
        open,
        withEntities(),
        withEntities(book),
        withUndoRedo({ pick: [], collections: ['book'] }),
      ),
    );
    patchState(store, addEntity({ id: 1 }), addEntity({ id: 2 }, book));
    store.undo();
    expect([store.ids(), store.bookIds(), store.bookEntityMap()]).toEqual([[1], [], {}]);
  });

  it.each([
    [{ maxStackSize: 5 }, 5],
    [{ maxStackSize: 0 }, 0],
    [{}, 100],
  ])('keeps the newest steps with %j', (options, kept) => {
    const store = setup(options);
    for (let count = 1; count <= 120; count++) patchState(store, { count });
    expect(undoAll(store)).toBe(kept);
    expect(store.count()).toBe(120 - kept);
  });

  it('forgets both stacks on clearHistory and keeps the state', () => {
    const store = setup();
    patchState(store, { count: 1 });
    patchState(store, { count: 2 });
    store.undo();
    store.clearHistory();
    expect([store.canUndo(), store.canRedo(), store.count()]).toEqual([false, false, 1]);
  });

  it('adds no dependency to an effect that calls it', () => {
    const store = setup();
    patchState(store, { count: 1 });
    const run = jest.fn(() => store.undo());
    TestBed.runInInjectionContext(() => effect(run));
    TestBed.tick();
    patchState(store, { count: 2 });
    TestBed.tick();
    expect(run).toHaveBeenCalledTimes(1);
  });

  it('can be called from a listener', () => {
    const store = setup();
    TestBed.runInInjectionContext(() =>
      watchChanges(store, ({ state }: any) => state.count < 0 && store.undo()),
    );
    patchState(store, { count: 1 });
    patchState(store, { count: -1 });
    expect(store.count()).toBe(1);
    expect(undoAll(store)).toBe(1);
  });

  it('has the step before a listener of a later feature is told', () => {
    const { store } = createStore(
      signalStore(
        open,
        withState({ count: 0, text: '' }),
        withUndoRedo(),
        withProps((store) => ({
          _veto: watchChanges(
            store,
            ({ origin, state }) => origin === 'user' && state.count < 0 && store.undo(),
          ),
        })),
      ),
    );
    patchState(store, { text: 'a' });
    patchState(store, { count: -1 });
    expect(getState(store)).toEqual({ count: 0, text: 'a' });
  });

  it('forgets on clearHistory what a listener changed before the call, and not after it', () => {
    const store = setup({ omit: ['file'] }, { file: '', text: '', count: 0 });
    TestBed.runInInjectionContext(() =>
      watchChanges(store, ({ keys }: any) => {
        if (!keys.includes('file')) return;
        patchState(store, { text: 'opened' });
        store.clearHistory();
        patchState(store, { count: 1 });
      }),
    );
    patchState(store, { file: 'a' });
    expect(undoAll(store)).toBe(1);
    expect(getState(store)).toEqual({ file: 'a', text: 'opened', count: 0 });
  });

  it('changes nothing once the store is destroyed', () => {
    const { store, destroy } = createStore(signalStore(open, withState({ count: 0 }), withUndoRedo()));
    patchState(store, { count: 1 });
    destroy();
    patchState(store, { count: 2 });
    store.undo();
    expect([store.count(), store.canUndo()]).toEqual([2, false]);
  });

  it.each([
    [{ pick: ['cuont'] }, /"cuont", which is no slice.*count, text/],
    [{ omit: ['txet'] }, /"txet"/],
    [{ collections: ['book'] }, /collection "book".*"bookIds"/],
    [{ maxStackSize: -1 }, /maxStackSize/],
    [{ groupWithin: NaN }, /groupWithin/],
  ])('refuses %j', (options, message) => {
    expect(() => setup(options)).toThrow(message);
  });

  it('refuses to pick a transient slice', () => {
    const Store = signalStore(withCallState(), withUndoRedo({ pick: ['callState'] }));
    expect(() => createStore(Store)).toThrow(/"callState", which is transient/);
  });
});

describe('undo after changes by others', () => {
  const map = (record: object) => new Map(Object.entries(record));
  const todo = (text: string, done = false) => ({ text, done });

  // prettier-ignore
  it.each<[string, unknown, unknown, unknown, unknown]>([
    ['keeps their value', 'a', 'b', 'c', 'c'],
    ['keeps their fields', { a: 0, b: 0 }, { a: 1, b: 0 }, { a: 1, b: 2, c: 3 }, { a: 0, b: 2, c: 3 }],
    ['removes an added field', {}, { a: undefined }, { a: undefined, b: 1 }, { b: 1 }],
    ['keeps a value of another kind', { a: 0 }, { a: 1 }, null, null],
    ['keeps their items', ['a'], ['a', 'b'], ['x', 'a', 'b', 'y'], ['x', 'a', 'y']],
    ['puts an item back beside its neighbour', [1, 2, 3], [1, 3], [0, 1, 3], [0, 1, 2, 3]],
    ['falls back on the other neighbour', [0, 1, 2, 3], [0, 1, 3], [3], [2, 3]],
    ['does not double an item that they put back', ['a', 'b'], ['b'], ['b', 'a'], ['b', 'a']],
    ['does not double a replaced item', ['a'], ['b'], ['b', 'a'], ['a']],
    ['does not revive a moved item', [1, 2, 3, 4], [2, 3, 4, 1], [2, 3, 4], [2, 3, 4]],
    ['takes back one of several duplicates', [1, 1], [1, 1, 1], [2, 1, 1, 1], [2, 1, 1]],
    ['puts back one of several duplicates', [1, 1], [1], [1, 2], [1, 1, 2]],
    ['keeps a tuple a tuple', [0, 5], [5, 5], [9, 5], [9, 5]],
    ['keeps their cell of a grid', [[0, 0], [1, 0]], [[1, 0], [1, 0]], [[1, 2], [1, 0]], [[0, 2], [1, 0]]],
    ['finds a copy of an item without an id', [todo('a', true), todo('b')], [todo('a', true), todo('b', true)],
      [todo('x'), todo('a', true), todo('b', true)], [todo('x'), todo('a', true), todo('b')]],
    ['follows a row that they moved', [{ id: 1, n: 0 }, { id: 2, n: 1 }], [{ id: 1, n: 1 }, { id: 2, n: 1 }],
      [{ id: 2, n: 1 }, { id: 1, n: 1 }], [{ id: 2, n: 1 }, { id: 1, n: 0 }]],
    ['leaves another entity alone', { id: 1, n: 0 }, { id: 1, n: 1 }, { id: 2, n: 1 }, { id: 2, n: 1 }],
    ['never mixes two entities', { id: 1, a: 1, b: 1 }, { id: 2, a: 2, b: 2 }, { id: 2, a: 2, b: 3 }, { id: 2, a: 2, b: 3 }],
    ['keeps their map entries', map({ a: 0 }), map({ b: 1 }), map({ b: 1, c: 2 }), map({ a: 0, c: 2 })],
    ['does not double a row in a set', new Set([{ id: 1, n: 0 }]), new Set([{ id: 1, n: 1 }]), new Set([{ id: 1, n: 2 }]), new Set([{ id: 1, n: 2 }])],
    ['keeps their set members', new Set([1]), new Set([2]), new Set([2, 3]), new Set([1, 3])],
  ])('%s', (_, first, mine, theirs, undone) => {
    const store = setup({}, { value: first });
    patchState(store, { value: mine });
    updateState(store, remote, { value: theirs });
    store.undo();
    expect(store.value()).toStrictEqual(undone);
    store.redo();
    expect(store.value()).toStrictEqual(theirs);
  });

  it('keeps an added row that they have edited, in its place', () => {
    const { store } = createStore(signalStore(open, withEntities<any>(), withUndoRedo()));
    patchState(store, setAllEntities([{ id: 1 }, { id: 2 }]));
    updateState(store, remote, addEntity({ id: 3 }), updateEntity<any>({ id: 2, changes: { seen: true } }));
    store.undo();
    expect(store.entities()).toEqual([{ id: 2, seen: true }, { id: 3 }]);
  });

  it('does not revive an edited row that they have removed', () => {
    const { store } = createStore(signalStore(open, withEntities<any>(), withUndoRedo()));
    updateState(store, remote, addEntity({ id: 1 }));
    patchState(store, updateEntity<any>({ id: 1, changes: { n: 1 } }));
    updateState(store, remote, removeEntity(1));
    store.undo();
    expect(getState(store)).toEqual({ ids: [], entityMap: {} });
  });

  it('keeps what they change between undo and redo', () => {
    const store = setup({}, { form: { a: 0, b: 0 } });
    patchState(store, { form: { a: 1, b: 0 } });
    store.undo();
    updateState(store, remote, { form: { a: 0, b: 2 } });
    store.redo();
    expect(store.form()).toEqual({ a: 1, b: 2 });
  });
});

describe('the values that undo gives back', () => {
  it('are the very objects, for rows and instances', () => {
    const first = { book: { title: 'a' }, url: new URL('https://a.example'), bytes: new Uint8Array(1) };
    const store = setup({}, first);
    patchState(store, { book: { title: 'b' }, url: new URL('https://b.example'), bytes: new Uint8Array(2) });
    store.undo();
    for (const [key, value] of Object.entries(first)) expect(store[key]()).toBe(value);
  });

  it('tell apart the members of a set that look alike', () => {
    const [a, b] = [{}, {}];
    const store = setup({}, { value: new Set([a]) });
    patchState(store, { value: new Set([b, a]) });
    store.undo();
    expect([store.value().has(a), store.value().has(b)]).toEqual([true, false]);
    store.redo();
    expect([store.value().has(a), store.value().has(b)]).toEqual([true, true]);
  });

  it('wake no reader of another row', () => {
    const rows = Array.from({ length: 500 }, (_, id) => ({ id, n: 0 }));
    const store = setup({}, { rows });
    const other = computed(() => store.rows()[1]);
    const read = jest.fn(() => other());
    const reader = computed(read);
    reader();
    patchState(store, { rows: [{ id: 0, n: 1 }, ...rows.slice(1)] });
    store.undo();
    reader();
    expect(read).toHaveBeenCalledTimes(1);
    expect(store.rows()[0]).toBe(rows[0]);
  });

  it('keep symbol keys and a missing prototype', () => {
    const key = Symbol();
    const dictionary = (n: number) =>
      Object.assign(Object.create(null), { [key]: n, long: Array(200).fill(0) });
    const store = setup({}, { value: dictionary(0) });
    patchState(store, { value: dictionary(1) });
    store.undo();
    expect([store.value()[key], Object.getPrototypeOf(store.value())]).toEqual([0, null]);
  });

  it('may be cyclic or very deep', () => {
    const tree = (n: number) => {
      const root: any = { n };
      root.children = [{ root }, { root }];
      return root;
    };
    const chain = (n: number) => Array.from({ length: 20_000 }).reduce((next) => ({ next }), { n });
    const store = setup({}, { tree: tree(0), chain: chain(0) });
    patchState(store, { tree: tree(1), chain: chain(1) });
    store.undo();

    let end = store.chain();
    while (end.next) end = end.next;
    expect([store.tree().n, store.tree().children[1].root.n, end.n]).toEqual([0, 0, 0]);
  });
});

describe('groupWithin', () => {
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => jest.useRealTimers());

  it('joins changes to the same slices until there is a pause', () => {
    const store = setup({ groupWithin: 500 });
    for (const [text, pause] of Object.entries({ a: 400, ab: 500, abc: 501, abcd: 0 })) {
      patchState(store, { text });
      jest.advanceTimersByTime(pause);
    }
    store.undo();
    expect(store.text()).toBe('abc');
    store.undo();
    expect([store.text(), store.canUndo()]).toEqual(['', false]);
  });

  it('does not join across other slices, a transaction or an undo', () => {
    const store = setup({ groupWithin: 500 });
    patchState(store, { text: 'a' });
    patchState(store, { count: 1 });
    transaction(store, 'two', () => patchState(store, { count: 2 }));
    patchState(store, { count: 3 });
    store.undo();
    store.redo();
    patchState(store, { count: 4 });
    expect(undoAll(store)).toBe(5);
  });

  it('leaves no step for changes that cancel out', () => {
    const store = setup({ groupWithin: 500 });
    patchState(store, { count: 1 });
    patchState(store, { count: 0 });
    expect(store.canUndo()).toBe(false);
  });

  it('keeps what others changed in the middle of a group', () => {
    const store = setup({ groupWithin: 500 }, { form: { a: 0, b: 0 } });
    patchState(store, { form: { a: 1, b: 0 } });
    updateState(store, remote, { form: { a: 1, b: 9 } });
    patchState(store, { form: { a: 2, b: 9 } });
    store.undo();
    expect(store.form()).toEqual({ a: 0, b: 9 });
  });
});

describe('a transaction', () => {
  const failing = (store: any, patch: object) =>
    expect(() =>
      transaction(store, 'failing', () => {
        patchState(store, patch);
        throw new Error('no');
      }),
    ).toThrow('no');

  it('is one step under its outermost label, undone in one patch', () => {
    const store = setup();
    transaction(store, 'outer', () => {
      updateState(store, 'first', { count: 1 });
      transaction(store, 'inner', () => patchState(store, { count: 2, text: 'a' }));
      patchState(store, { count: 3 });
    });
    expect(store.undoLabel()).toBe('outer');
    const changes = recordChanges(store);
    expect(undoAll(store)).toBe(1);
    expect(changes.map(({ state }) => state)).toEqual([{ count: 0, text: '' }]);
  });

  it('leaves no step and keeps the redo stack when it is rolled back', () => {
    const store = setup();
    patchState(store, { count: 1 });
    store.undo();
    failing(store, { text: 'a' });
    expect([store.canUndo(), store.canRedo()]).toEqual([false, true]);
  });

  it('leaves out an inner one that is rolled back, and what others patch in it', () => {
    const store = setup();
    transaction(store, 'outer', () => {
      patchState(store, { count: 1 });
      failing(store, { text: 'a' });
      updateState(store, remote, { text: 'a' });
      patchState(store, { count: 2 });
    });
    store.undo();
    expect(getState(store)).toEqual({ count: 0, text: 'a' });
  });

  it('is one step when a listener makes it', () => {
    const store = setup({ omit: ['go'] }, { go: false, a: 0, b: 0 });
    const both = () => ['a', 'b'].forEach((key) => patchState(store, { [key]: 1 }));
    TestBed.runInInjectionContext(() =>
      watchChanges(store, ({ keys }: any) => keys.includes('go') && transaction(store, 'both', both)),
    );
    patchState(store, { go: true });
    expect(undoAll(store)).toBe(1);
    expect(getState(store)).toEqual({ go: true, a: 0, b: 0 });
  });

  it('refuses an undo', () => {
    const store = setup();
    expect(() => transaction(store, 'back', store.undo)).toThrow(/cannot run in a transaction/);
  });
});

describe('a reset', () => {
  it('empties the history, even when it changes no slice', () => {
    const store = setup();
    patchState(store, { count: 1 });
    patchState(store, { count: 0 });
    patchState(store, { count: 2 });
    store.undo();
    store.resetState();
    expect([store.canUndo(), store.canRedo()]).toEqual([false, false]);
  });

  it('of some slices removes them from the steps', () => {
    const store = setup({}, { count: 0, tags: ['a'] });
    patchState(store, { count: 1, tags: ['a', 'secret'] });
    patchState(store, { tags: [] });
    store.resetState('tags');
    expect(undoAll(store)).toBe(1);
    expect(getState(store)).toEqual({ count: 0, tags: ['a'] });
  });

  it.each([[[]], [['text']]])('of %j drops the earlier changes of its transaction', (keys) => {
    const store = setup();
    transaction(store, 'leave', () => {
      patchState(store, { text: 'secret' });
      store.resetState(...keys);
    });
    expect(store.canUndo()).toBe(false);
  });

  it('that changes no slice still drops what its listener changed before it', () => {
    const store = setup();
    const other = setup();
    TestBed.runInInjectionContext(() =>
      watchChanges(other, () => {
        for (const text of ['secret', '']) patchState(store, { text });
        store.resetState();
      }),
    );
    patchState(other, { count: 1 });
    expect(store.canUndo()).toBe(false);
  });

  it('from a listener drops the changes that the listener made before it', () => {
    const { store, injector } = createStore(
      signalStore(open, withState({ leaving: false, text: '' }), withUndoRedo(), withReset()),
    );
    runInInjectionContext(injector, () =>
      watchChanges(store, ({ keys, state }) => {
        if (!keys.includes('leaving') || !state.leaving) return;
        patchState(store, { text: 'secret' });
        store.resetState();
      }),
    );
    patchState(store, { leaving: true });
    expect(store.canUndo()).toBe(false);
  });
});
