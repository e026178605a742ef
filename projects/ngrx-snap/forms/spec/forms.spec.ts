import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { form } from '@angular/forms/signals';
import { patchState, signalStore, withProps, withState } from '@ngrx/signals';
import { updateEntity } from '@ngrx/signals/entities';
import { byVersion } from 'ngrx-snap/crud';
import { editRow, linkSlice } from 'ngrx-snap/forms';
import { withFrozenState } from 'ngrx-snap/guards';
import { withUndoRedo } from 'ngrx-snap/history';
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
});

describe('editRow', () => {
  async function editing(first: unknown, options: any = {}) {
    const { store, source } = await listed({ after: [withFrozenState()], ...options });
    const id = signal(first);
    const draft = editRow<any, any>(options.collection ? store[options.collection] : store, id as any, {
      empty: { title: '', price: 0, tags: [] },
    });
    const fields = formOf(draft.model);
    const type = (field: string, value: unknown) => fields[field]().value.set(value);
    const push = (changes: object) => patchState(store, updateEntity({ id: 1, changes }));
    return { store, source, id, draft, type, push };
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
