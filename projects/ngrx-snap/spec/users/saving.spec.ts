import { signal } from '@angular/core';
import { getState, patchState, withState } from '@ngrx/signals';
import { addEntity, updateEntity } from '@ngrx/signals/entities';
import { provideUser, transaction, watchChanges, withReset } from 'ngrx-snap';
import { asyncProcess, withAsyncProcess } from 'ngrx-snap/async';
import { withUndoRedo } from 'ngrx-snap/history';
import { MemoryStorageProvider, provideStorage, withStorage } from 'ngrx-snap/storage';
import { fakeSource } from 'ngrx-snap/testing';
import { record } from '../../storage/spec/support';
import { openTab, stateIn } from '../support/tabs';
import { drafts, settle, storeOf, waysToTell, withRows } from './support';

const kept = (key: any, options = {}) => withStorage<any>(key, MemoryStorageProvider, options);
const add = (line: unknown) => (state: any) => ({ lines: [...state.lines, line] });
const Review = (...more: unknown[]) =>
  storeOf(
    withState({ bookId: 1, review: '' }),
    kept((store: any) => `review-${store.bookId()}`, { pick: ['review'] }),
    ...more,
  );

describe.each(waysToTell)('with %s', (_, providers) => {
  it.each([[[]], [[withReset()]]])("a patch right after a switch is the new user's (%#)", async (more) => {
    const tab = await openTab({ providers });
    tab.memory.set('bob:form', record({ name: 'Bob' }));
    const store = tab.create(storeOf(withState({ name: '', email: '' }), kept('form'), ...more));
    patchState(store, { name: 'Ann' });
    tab.user.set('bob');
    patchState(store, { email: 'bob@example.org' });
    const expected = { name: 'Bob', email: 'bob@example.org' };
    expect(getState(store)).toEqual(expected);
    await settle();
    expect([stateIn(tab.memory, 'ann:form'), stateIn(tab.memory, 'bob:form')]).toEqual([
      { name: 'Ann', email: '' },
      expected,
    ]);
  });

  it('a patch right before a switch is the old one, though a listener makes both', async () => {
    const tab = await openTab({ providers });
    const store = tab.create(storeOf(withState({ go: false, note: '' }), kept('form', { pick: ['note'] })));
    tab.inject(() =>
      watchChanges<any>(store, ({ keys }) => {
        if (!keys.includes('go') || !store.go()) return;
        patchState(store, { note: 'secret' });
        tab.user.set('bob');
      }),
    );
    patchState(store, { go: true });
    await settle();
    expect([store.note(), stateIn(tab.memory, 'ann:form')]).toEqual(['', { note: 'secret' }]);
  });

  it("a guest's changes join the record only with keepGuestChanges", async () => {
    const tab = await openTab({ providers, user: null });
    const stores = [true, false].map((keepGuestChanges) => {
      tab.memory.set(`ann:${keepGuestChanges}`, record({ lines: ['stored'] }));
      const store = tab.create(
        storeOf(withState({ lines: [] }), kept(`${keepGuestChanges}`, { keepGuestChanges }), withReset()),
      );
      patchState(store, add('guest'));
      return store;
    });
    tab.become('ann');
    await settle();
    expect(stores.map((store) => store.lines())).toEqual([['stored', 'guest'], ['stored']]);
    expect(stateIn(tab.memory, 'ann:true').lines).toEqual(['stored', 'guest']);

    tab.become(null);
    tab.become('bob');
    expect(stores[0].lines()).toEqual([]);
  });
});

describe('what a patch carries over to the next user', () => {
  it.each<[string, unknown, unknown, (value: any) => unknown, unknown]>([
    ['a line', [], ['ann'], (lines) => [...lines, 'bob'], ['bob']],
    [
      'a line without an id',
      [],
      [{ sku: 'a', n: 1 }],
      (lines) => [...lines, { sku: 'b', n: 1 }],
      [{ sku: 'b', n: 1 }],
    ],
    ['no edited line', [], [{ id: 1, text: 'ann', n: 1 }], ([line]) => [{ ...line, n: 2 }], []],
    ['no edited line without an id', [], [{ text: 'ann', n: 1 }], ([line]) => [{ ...line, n: 2 }], []],
    [
      'one field',
      { a: '', b: '' },
      { a: 'ann', b: '' },
      (old) => ({ ...old, b: 'bob' }),
      { a: '', b: 'bob' },
    ],
    ['no edited object', null, { a: 'ann', b: '' }, (old) => ({ ...old, b: 'bob' }), null],
    ['a new object', null, { a: 'ann', b: '' }, () => ({ a: 'bob', b: '' }), { a: 'bob', b: '' }],
    ['another entity', null, { id: 1, role: 'x' }, () => ({ id: 2, role: 'x' }), { id: 2, role: 'x' }],
    ['one place of a tuple', [0, 0], [3, 4], ([x]) => [x, 5], [0, 5]],
    ['a member', new Set(), new Set(['ann']), (old) => new Set([...old, 'bob']), new Set(['bob'])],
    [
      'an entry',
      new Map(),
      new Map([[1, 'ann']]),
      (old) => new Map(old).set(2, 'bob'),
      new Map([[2, 'bob']]),
    ],
  ])('is %s', async (_, declared, anns, change, bobs) => {
    const tab = await openTab();
    const store = tab.create(storeOf(withState({ value: declared }), withReset()));
    patchState(store, { value: anns });
    tab.user.set('bob');
    patchState(store, ({ value }: any) => ({ value: change(value) }));
    expect(store.value()).toEqual(bobs);
  });

  it('is a pushed row, and no row of the last user', async () => {
    const tab = await openTab();
    const store = tab.create(storeOf(withRows(fakeSource([{ id: 1 }])), kept('books')));
    await store.getOne(1);
    await store.saveToStorage();
    tab.user.set('bob');
    patchState(store, addEntity({ id: 2 }), updateEntity({ id: 1, changes: { seen: true } as any }));
    await settle();
    expect([store.entities(), stateIn(tab.memory, 'ann:books').entityMap]).toEqual([
      [{ id: 2 }],
      { 1: { id: 1 } },
    ]);
  });

  it('is nothing that a transaction took back', async () => {
    const tab = await openTab();
    const store = tab.create(storeOf(withState({ lines: [] }), kept('cart')));
    patchState(store, add('ann'));
    const failing = () => {
      patchState(store, add('never'));
      tab.user.set('bob');
      patchState(store, add('neither'));
      throw new Error('no');
    };
    expect(() => transaction(store, 'try', failing)).toThrow('no');
    await settle();
    expect([store.lines(), stateIn(tab.memory, 'ann:cart').lines]).toEqual([[], ['ann']]);
  });
});

describe('a new key for the same user', () => {
  it('leaves the old record as it was when one patch changes the key and other slices', async () => {
    const tab = await openTab();
    tab.memory.set('ann:review-2', record({ review: 'two' }));
    const store = tab.create(Review());
    patchState(store, { review: 'one' });
    patchState(store, { bookId: 2, review: '' });
    expect(store.review()).toBe('two');
    patchState(store, { bookId: 3, review: 'three' });
    await settle();
    expect([1, 2, 3].map((id) => stateIn(tab.memory, `ann:review-${id}`).review)).toEqual([
      'one',
      'two',
      'three',
    ]);
  });

  it('gives each patch of a transaction to the key that it was made under', async () => {
    const tab = await openTab();
    const store = tab.create(Review());
    transaction(store, 'next', () => {
      for (const patch of [{ review: 'one' }, { bookId: 2 }, { review: 'two' }]) patchState(store, patch);
    });
    await settle();
    expect([1, 2].map((id) => stateIn(tab.memory, `ann:review-${id}`).review)).toEqual(['one', 'two']);
  });

  it('follows an outside signal with no tick in between', async () => {
    const tab = await openTab();
    const id = signal(1);
    const store = tab.create(
      storeOf(
        withState({ review: '' }),
        kept(() => `review-${id()}`),
      ),
    );
    id.set(2);
    patchState(store, { review: 'two' });
    await settle();
    expect([tab.memory.keys(''), store.review()]).toEqual([['ann:review-2'], 'two']);
  });

  it('leaves the writes, rows, caches and undo steps of other slices alone', async () => {
    const tab = await openTab();
    const source = fakeSource([]);
    source.hold();
    const withPrice = withAsyncProcess(() => ({ price: asyncProcess({ run: () => 7 }) }));
    const store = tab.create(
      Review(withRows(source), withPrice, withState({ font: '' }), withUndoRedo<any>({ omit: ['bookId'] })),
    );
    store.price();
    patchState(store, { font: 'serif' });
    patchState(store, { review: 'one' });
    const run = store.createMany(drafts(20));
    patchState(store, { bookId: 2 });
    tab.tick();
    source.release();

    expect([(await run).status, source.rows.length, store.ids().length, store.price.value()]).toEqual([
      'success',
      20,
      20,
      7,
    ]);
    store.undo();
    expect([store.font(), store.review(), store.canUndo()]).toEqual(['', '', false]);
  });

  it('swaps the rows and process values of that record, and still sends their writes', async () => {
    const tab = await openTab();
    const source = fakeSource([]);
    source.hold();
    const withPrice = withAsyncProcess(() => ({ price: asyncProcess({ run: () => 7 }) }));
    const shelf = kept((store: any) => `shelf-${store.id()}`, { processes: ['price'] });
    const store = tab.create(storeOf(withState({ id: 1 }), withRows(source), withPrice, shelf));
    store.price();
    const run = store.createMany(drafts(20));
    patchState(store, { id: 2 });
    source.release();
    expect([(await run).status, store.ids(), store.price.value()]).toEqual(['success', [], undefined]);
    patchState(store, { id: 1 });
    expect(store.price.value()).toBe(7);
  });
});

it('keeps records under a scope of its own, and still resets for the user', async () => {
  const team = signal('red');
  const tab = await openTab({
    providers: (user) => [provideStorage({ scope: () => team }), provideUser(() => user)],
  });
  const store = tab.create(
    storeOf(withState({ plan: '', note: '' }), kept('plan', { pick: ['plan'] }), withReset()),
  );
  patchState(store, { plan: 'shared', note: 'secret' });
  tab.become('bob');
  await settle();
  expect([getState(store), tab.memory.keys('')]).toEqual([{ plan: 'shared', note: '' }, ['red:plan']]);
  team.set('blue');
  tab.tick();
  expect(store.plan()).toBe('');
});

it("a guest's changes wait for a scope that comes after the login, and go to no second one", async () => {
  const team = signal<string | null>(null);
  const providers = (user: any) => [provideUser(() => user), provideStorage({ scope: () => team })];
  const tab = await openTab({ user: null, providers });
  const store = tab.create(storeOf(withState({ lines: [] }), kept('cart', { keepGuestChanges: true })));
  patchState(store, add(1));
  tab.become('ann');
  for (const name of ['red', 'blue']) {
    team.set(name);
    tab.tick();
    await settle();
  }
  expect([stateIn(tab.memory, 'red:cart'), store.lines()]).toEqual([{ lines: [1] }, []]);
});
