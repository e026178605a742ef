import { computed, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { form } from '@angular/forms/signals';
import { patchState, signalStore, withProps, withState } from '@ngrx/signals';
import { updateEntity } from '@ngrx/signals/entities';
import { provideUser } from 'ngrx-snap';
import { byVersion } from 'ngrx-snap/crud';
import { editRow, linkSlice } from 'ngrx-snap/forms';
import { withFrozenState } from 'ngrx-snap/guards';
import { withUndoRedo } from 'ngrx-snap/history';
import { withOutbox } from 'ngrx-snap/outbox';
import { LocalStorageProvider } from 'ngrx-snap/storage';
import { codeOf, listed } from '../../crud/spec/support';
import { createStore, recordChanges } from '../../spec/support/stores';

const formOf = (model: any): any => TestBed.runInInjectionContext(() => form(model));
const symbolsIn = (value: any): symbol[] =>
  value instanceof Object
    ? [...Object.getOwnPropertySymbols(value), ...Object.values(value).flatMap(symbolsIn)]
    : [];

describe('linkSlice', () => {
  function linked() {
    const Store = signalStore(
      { protectedState: false },
      withState({
        profile: { name: 'Ann', phones: [{ number: '1' }, { number: '2' }], days: [new Date(0)] },
      }),
      withFrozenState(),
      withUndoRedo(),
      withProps((store) => ({ model: linkSlice(store, 'profile') })),
    );
    const { store } = createStore(Store);
    return { store, fields: formOf(store.model) };
  }

  it("makes the user's patches, labelled with the slice, and follows the store", () => {
    const { store, fields } = linked();
    const changes = recordChanges(store);
    fields.name().value.set('Anna');
    expect([store.profile().name, changes.map(({ label, origin }) => [label, origin])]).toEqual([
      'Anna',
      [['profile', 'user']],
    ]);
    store.undo();
    expect(fields.name().value()).toBe('Ann');
  });

  it("keeps the form's symbols out of frozen state, and unchanged parts as they are", () => {
    const { store, fields } = linked();
    const before = store.profile();
    fields.days[0]().value();
    fields.phones[0].number().value.set('11');
    expect([store.profile().phones, symbolsIn(store.profile())]).toEqual([
      [{ number: '11' }, { number: '2' }],
      [],
    ]);
    expect(store.profile().phones[1]).toBe(before.phones[1]);
  });

  it("keeps the form's rows while the user types, moves them or undoes", () => {
    const { store, fields } = linked();
    const [first, second] = fields.phones;
    first.number().value.set('11');
    store.undo();
    first.number().value.set('12');
    fields.phones().value.update((phones: object[]) => [...phones].reverse());
    expect([fields.phones[0] === second, fields.phones[1] === first, first.number().value()]).toEqual([
      true,
      true,
      '12',
    ]);
  });

  it('takes a frozen object that the app puts into the form', () => {
    const { store, fields } = linked();
    fields.phones().value.set([store.profile().phones[1]]);
    expect(fields.phones[0].number().value()).toBe('2');
  });

  it('leaves no symbol on what the app puts into the form from the store', () => {
    const { store } = createStore(
      signalStore(withState({ offered: [{ name: 'a' }, new Date(0)], chosen: [] as object[] })),
    );
    const fields = formOf(linkSlice(store, 'chosen'));
    fields().value.set(store.offered());
    expect([[...fields].map((item) => item().value()), symbolsIn(store.offered())]).toMatchObject([
      [{ name: 'a' }, new Date(0)],
      [],
    ]);
  });

  it('takes frozen maps and sets in an array, and passes a file on as it is', () => {
    const scan = new File(['text'], 'scan.txt');
    const items = [new Map([[1, 2]]), new Set([3]), scan];
    const { store } = createStore(signalStore(withState({ items }), withFrozenState()));
    const shown = [...formOf(linkSlice(store, 'items'))].map((item) => item().value());
    expect([[...shown[0]], [...shown[1]], shown[2] === scan]).toEqual([[[1, 2]], [3], true]);
  });

  it('passes on an object whose fields are all private', () => {
    class Money {
      readonly #cents: number;
      constructor(cents: number) {
        this.#cents = cents;
      }
      get cents() {
        return this.#cents;
      }
    }
    const { store } = createStore(signalStore(withState({ order: { total: new Money(1) } })));
    const fields = formOf(linkSlice(store, 'order'));
    fields.total().value.set(new Money(2));
    expect([store.order().total.cents, fields.total().value().cents]).toEqual([2, 2]);
  });
});

describe('editRow', () => {
  async function editing(first: unknown, options: any = {}) {
    const { store, source } = await listed({ after: [withFrozenState()], ...options });
    const id = signal(first);
    const draft = TestBed.runInInjectionContext(() =>
      editRow<any, any>(options.collection ? store[options.collection] : store, options.id ?? id, {
        empty: { title: '', price: 0, tags: [] },
      }),
    );
    const fields = formOf(draft.model);
    const type = (field: string, value: unknown) => fields[field]().value.set(value);
    const push = (changes: object) => patchState(store, updateEntity({ id: 1, changes }));
    const show = (next: unknown) => [id.set(next), draft.model()];
    return { store, source, id, draft, type, push, show };
  }

  it.each([undefined, 'book'])('patches what has changed (collection: %s)', async (collection) => {
    const { source, draft, type } = await editing(1, { collection });
    expect([draft.model(), draft.isDirty()]).toEqual([{ title: 'Book 1', price: 0, tags: [] }, false]);
    type('title', 'Other');
    type('title', 'Book 1');
    type('tags', [{ name: 'new' }]);
    expect([draft.changes(), draft.isDirty()]).toEqual([{ tags: [{ name: 'new' }] }, true]);
    await draft.save().unwrap();
    expect([source.calls[1].args, symbolsIn(source.rows), draft.isDirty()]).toEqual([
      [1, { tags: [{ name: 'new' }] }],
      [],
      false,
    ]);
    expect([codeOf(await draft.save()), source.calls.length]).toEqual(['success', 2]);
  });

  it('lets a push update only the fields that the user has left alone, and names the others', async () => {
    const { draft, type, push } = await editing(1);
    type('title', 'Mine');
    push({ price: 5 });
    expect([draft.model(), draft.conflicts()]).toEqual([{ title: 'Mine', price: 5, tags: [] }, []]);
    push({ title: 'Theirs' });
    expect([draft.model().title, draft.conflicts()]).toEqual(['Mine', ['title']]);
    draft.discard();
    expect([draft.model().title, draft.conflicts()]).toEqual(['Theirs', []]);
  });

  it('keeps what was typed if the save fails, with errors that go as their fields are edited', async () => {
    const { source, draft, type } = await editing(1);
    type('title', 'Long');
    type('price', -1);
    source.failNext('patch', { status: 400, error: { title: ['Too long.'], price: ['Too low.'] } });
    await draft.save();
    expect(draft.changes()).toEqual({ title: 'Long', price: -1 });
    type('price', 1);
    expect(draft.errors()).toEqual({ title: ['Too long.'] });
  });

  it('keeps what is typed while a save runs', async () => {
    const { draft, type } = await editing(1);
    type('title', 'First');
    const run = draft.save();
    type('title', 'Second');
    expect(draft.conflicts()).toEqual([]);
    await run;
    expect([draft.changes(), draft.conflicts()]).toEqual([{ title: 'Second' }, []]);
  });

  it('creates one row without an id, and goes on with it under its id', async () => {
    const { source, id, draft, type } = await editing(undefined);
    type('title', 'New');
    const runs = [draft.save(), draft.save()];
    type('price', 2);
    id.set((await runs[1].unwrap()).id);
    expect([source.rows.slice(3), draft.changes()]).toEqual([
      [{ id: 4, title: 'New', price: 0, tags: [] }],
      { price: 2 },
    ]);
  });

  it('drops the changes for another id, but not when a temporary one becomes real', async () => {
    const { store, id, draft, type } = await editing(-1);
    const run = store.createOne({ title: 'New' });
    type('price', 2);
    await run;
    id.set(4);
    expect(draft.changes()).toEqual({ price: 2 });
    id.set(1);
    expect([draft.changes(), draft.model().title]).toEqual([{}, 'Book 1']);
  });

  it('with locking, overwrites a change that came during the edit only at the second save', async () => {
    const rows = [{ id: 1, title: 'One', version: 1 }];
    const { store, source, draft, type } = await editing(1, {
      rows,
      fake: { version: 'version' },
      locking: byVersion('version'),
    });
    type('title', 'Mine');
    source.rows = [{ id: 1, title: 'Theirs', version: 2 }];
    await store.getAll();
    expect([codeOf(await draft.save()), source.rows[0].title]).toEqual(['conflict', 'Theirs']);
    expect([codeOf(await draft.save()), source.rows[0].title]).toEqual(['success', 'Mine']);
  });

  it('with locking, does not take a running save of one row for that of the next', async () => {
    const { store, source, id, draft, type } = await editing(1, {
      rows: [1, 2].map((id) => ({ id, title: 'Old', version: 1 })),
      fake: { version: 'version' },
      locking: byVersion('version'),
    });
    source.hold('patch');
    type('title', 'First');
    draft.save();
    id.set(2);
    type('title', 'Mine');
    source.rows = [source.rows[0], { id: 2, title: 'Theirs', version: 2 }];
    await store.getOne(2);
    const run = draft.save();
    source.release();
    expect([codeOf(await run), source.rows[1].title]).toEqual(['conflict', 'Theirs']);
  });

  it.each(['discard', 'another id'])(
    'creates a second row while the first is on its way (%s)',
    async (how) => {
      const { source, draft, type, show } = await editing(undefined, { rows: [] });
      type('title', 'First');
      const first = draft.save();
      if (how === 'discard') draft.discard();
      else for (const next of [1, undefined]) show(next);
      type('title', 'Second');
      await Promise.all([first, draft.save()]);
      expect(source.rows.map(({ title }) => title)).toEqual(['First', 'Second']);
    },
  );

  it('does not put the text of a new row on the one that was created before', async () => {
    const { id, draft, type, show } = await editing(undefined);
    type('title', 'First');
    await draft.save();
    for (const next of [4, undefined]) show(next);
    type('title', 'Second');
    id.set(4);
    expect(draft.model().title).toBe('First');
  });

  it('keeps a new row when the id is worked out again and is still missing', async () => {
    const params = signal<{ id?: number; tab?: string }>({});
    const { draft, type } = await editing(undefined, { id: () => params().id });
    type('title', 'New');
    params.set({ tab: 'details' });
    expect(draft.changes()).toEqual({ title: 'New' });
  });

  it('does not call a second click a success while the first may fail', async () => {
    const { source, draft, type } = await editing(1);
    type('title', 'Mine');
    source.failNext('patch');
    const outcomes = await Promise.all([draft.save(), draft.save()]);
    expect([outcomes.map(codeOf), source.calls.length]).toEqual([['error', 'error'], 2]);
  });

  it('leaves alone a field that was changed and changed back during a save', async () => {
    const { draft, type, push } = await editing(1);
    type('title', 'Mine');
    const run = draft.save();
    type('price', 1);
    type('price', 0);
    await run;
    push({ price: 5 });
    expect([draft.model().price, draft.changes()]).toEqual([5, {}]);
  });

  it('keeps the old text if it is typed again during a save', async () => {
    const { draft, type } = await editing(1);
    type('title', 'Mine');
    const run = draft.save();
    type('title', 'Book 1');
    await run;
    expect(draft.changes()).toEqual({ title: 'Book 1' });
  });

  it.each([1, undefined])(
    "keeps a guest's text at a login, and a user's from the next (id: %s)",
    async (id) => {
      const user = signal<string | null>(null);
      TestBed.configureTestingModule({ providers: [provideUser(() => user)] });
      const { draft, type } = await editing(id);
      type('title', 'Private');
      user.set('ann');
      TestBed.tick();
      expect(draft.changes()).toEqual({ title: 'Private' });
      user.set('bob');
      expect(draft.changes()).toEqual({});
    },
  );

  it('says that a save has failed, until the next save, its changes go, or another row is shown', async () => {
    const { source, draft, type, show } = await editing(1);
    const fail = () => (source.failNext('patch', { status: 403 }), draft.save());
    type('title', 'Mine');
    await fail();
    expect([draft.hasFailed(), draft.errors()]).toEqual([true, {}]);
    const run = fail();
    expect(draft.hasFailed()).toBe(false);
    await run;
    type('title', 'Book 1');
    expect(draft.hasFailed()).toBe(false);
    type('title', 'Mine');
    await fail();
    show(2);
    expect(draft.hasFailed()).toBe(false);
  });

  it('no longer says so once the row has the changes after all', async () => {
    const { source, draft, type, push } = await editing(1);
    type('title', 'Mine');
    source.failNext('patch', { status: 504 });
    await draft.save();
    push({ title: 'Mine' });
    expect(draft.hasFailed()).toBe(false);
    type('price', 3);
    expect(draft.hasFailed()).toBe(false);
  });

  it('takes what is typed through a create along to the created row', async () => {
    const { id, draft, type } = await editing(undefined);
    type('title', 'He');
    const run = draft.save();
    type('title', 'Hell');
    await run;
    type('title', 'Hello');
    id.set(draft.created().id);
    expect(draft.model().title).toBe('Hello');
  });

  it('keeps the created row while it goes on editing that', async () => {
    const { id, draft, type } = await editing(undefined);
    await draft.save();
    id.set(draft.created().id);
    type('price', 2);
    expect(draft.created()).toMatchObject({ id: 4 });
  });

  it('has the created row whatever list is loaded, until the next create', async () => {
    const { store, source, draft, type } = await editing(undefined, { pageSize: 2 });
    type('title', 'New');
    const run = draft.save();
    type('title', 'Next');
    await run;
    TestBed.tick();
    await store.getAll();
    expect([store.ids(), draft.created()?.title]).toEqual([[1, 2], 'New']);
    source.failNext('create', { status: 403 });
    await draft.save();
    expect(draft.created()).toBeUndefined();
  });

  it.each([false, true])("tells the next user nothing of the last one's save (fails: %s)", async (fails) => {
    const user = signal('ann');
    TestBed.configureTestingModule({ providers: [provideUser(() => user)] });
    const { source, draft, type } = await editing(undefined);
    type('title', 'Private');
    if (fails) source.failNext('create', { status: 403 });
    await draft.save();
    expect([draft.created()?.title, draft.hasFailed()]).toEqual([fails ? undefined : 'Private', fails]);
    user.set('bob');
    expect([draft.created(), draft.hasFailed()]).toEqual([undefined, false]);
  });

  it.each([true, false])('follows a waiting create to its real id (optimistic: %s)', async (optimistic) => {
    const after = [withOutbox(`books-${optimistic}`, LocalStorageProvider)];
    const { store, source, draft, type } = await editing(undefined, { after, optimistic });
    type('title', 'New');
    source.failNext('create', { status: 429 });
    await draft.save();
    expect(draft.created()?.title).toBe(optimistic ? 'New' : undefined);
    await store.outbox.flush();
    expect(draft.created()).toMatchObject({ id: 4, title: 'New' });
    type('title', 'Next');
    expect(draft.created()).toBeUndefined();
  });

  it('goes on with a row whose create waits in an outbox', async () => {
    const { store, source, id, draft, type } = await editing(undefined, {
      after: [withOutbox('books', LocalStorageProvider)],
    });
    type('title', 'New');
    source.failNext('create', { status: 429 });
    const outcome: any = await draft.save();
    expect(outcome).toMatchObject({ status: 'success', queued: true });
    id.set(outcome.value.id);
    type('price', 2);
    expect(draft.model().title).toBe('New');
    await store.outbox.flush();
    expect(store.ids()).toContain(4);
    id.set(4);
    expect([draft.changes(), draft.conflicts()]).toEqual([{ price: 2 }, []]);
  });

  it('keeps its row when that leaves the list, until the form goes on to another', async () => {
    const { store, source, id, draft, type } = await editing(1, { pageSize: 1 });
    TestBed.tick();
    type('price', 2);
    await store.gotoPage(2);
    expect(draft.model()).toEqual({ title: 'Book 1', price: 2, tags: [] });
    await draft.save().unwrap();
    expect([draft.model().price, source.rows[0], store.ids()]).toEqual([
      2,
      { id: 1, title: 'Book 1', price: 2 },
      [2],
    ]);

    id.set(2);
    TestBed.tick();
    await store.getAll();
    expect(Object.keys(store.entityMap())).toEqual(['2']);
  });

  it('refuses a change of the field that identifies the row', async () => {
    const { source, draft, type } = await editing('Book 1', { idKey: 'title' });
    type('title', 'Other');
    expect([codeOf(await draft.save()), source.calls.length, draft.isDirty()]).toEqual([
      'invalid-input',
      1,
      true,
    ]);
  });

  it.each([true, false])(
    'saves the old text again after a save of the new (optimistic: %s)',
    async (optimistic) => {
      const { source, draft, type } = await editing(1, { optimistic });
      const runs = ['Mine', 'Book 1'].map((title) => (type('title', title), draft.save()));
      await Promise.all(runs);
      expect([source.rows[0].title, source.calls.length, draft.isDirty()]).toEqual(['Book 1', 3, false]);
    },
  );

  it('keeps the text of a first save if it is typed again during a second', async () => {
    const { draft, type } = await editing(1);
    const runs = ['First', 'Second'].map((title) => (type('title', title), draft.save()));
    type('title', 'First');
    await Promise.all(runs);
    expect(draft.changes()).toEqual({ title: 'First' });
  });

  it.each([true, false])(
    "sends a running save's fields again, as that may fail (optimistic: %s)",
    async (optimistic) => {
      const { source, draft, type } = await editing(1, { optimistic });
      source.failNext('patch');
      type('title', 'Mine');
      const first = draft.save();
      type('price', 2);
      expect((await Promise.all([first, draft.save()])).map(codeOf)).toEqual(['error', 'success']);
      expect([source.rows[0], draft.isDirty()]).toEqual([{ id: 1, title: 'Mine', price: 2 }, false]);
    },
  );

  it('can be made inside a computed', async () => {
    const { store } = await listed();
    const make = () => editRow<any, any>(store, () => 1, { empty: { title: '' } });
    expect(computed(() => TestBed.runInInjectionContext(make))().model()).toEqual({ title: 'Book 1' });
  });

  it('sees no conflict in a row that loads after the user has begun', async () => {
    const { store, source, draft, type, push } = await editing(1, { rows: [] });
    type('title', 'Mine');
    expect(draft.row()).toBeUndefined();
    source.rows = [{ id: 1, title: 'Loaded' }];
    await store.getOne(1);
    expect([draft.row(), draft.conflicts()]).toEqual([{ id: 1, title: 'Loaded' }, []]);
    push({ title: 'Theirs' });
    expect(draft.conflicts()).toEqual(['title']);
  });

  it('takes what is typed after a create for the next new row', async () => {
    const { id, draft, type } = await editing(undefined);
    type('title', 'First');
    await draft.save();
    type('title', 'Second');
    id.set(4);
    expect(draft.model().title).toBe('First');
  });

  it('patches a row whose id is composed', async () => {
    const { source, draft, type } = await editing('1:a', {
      rows: [{ order: 1, sku: 'a' }],
      selectId: (row: any) => `${row.order}:${row.sku}`,
    });
    type('price', 2);
    await draft.save().unwrap();
    expect(source.rows).toEqual([{ order: 1, sku: 'a', price: 2 }]);
  });
});

it('takes an instance of another class, though its fields are the same', () => {
  class Percent {
    amount = 10;
  }
  class Fixed {
    amount = 10;
  }
  const { store } = createStore(signalStore(withState({ order: { discount: new Percent() } })));
  formOf(linkSlice(store, 'order')).discount().value.set(new Fixed());
  expect(store.order().discount).toBeInstanceOf(Fixed);
});
