import {
  createEnvironmentInjector,
  EnvironmentInjector,
  inject,
  runInInjectionContext,
  signal,
} from '@angular/core';
import { editRow } from 'ngrx-snap/forms';
import { withOutbox } from 'ngrx-snap/outbox';
import { MemoryStorageProvider } from 'ngrx-snap/storage';
import { fakeSource } from 'ngrx-snap/testing';
import { books } from '../../crud/spec/support';
import { openTab } from '../../spec/support/tabs';
import { settle, storeOf, withRows } from '../../spec/users/support';

it.each([
  ['with field errors is handled by the form', { errors: { title: ['Taken.'] } }, 0],
  ['with errors for a field that was not sent is handled too', { errors: { price: ['Too low.'] } }, 0],
  ['without them is reported, and kept', {}, 1],
])('a refusal that nobody awaits, %s', async (_, error, count) => {
  const source = fakeSource(books());
  const tab = await openTab();
  const store = tab.create(storeOf(withRows(source), withOutbox('books', MemoryStorageProvider)));
  const draft = tab.inject(() => editRow<any, any>(store, () => 1, { empty: { title: '', price: 0 } }));
  await store.getAll();

  source.failNext('patch', { status: 422, error });
  draft.model.update((row: object) => ({ ...row, title: 'Mine' }));
  draft.save();
  await settle();
  expect([draft.changes(), store.outbox.failed().length, tab.errors.length]).toEqual([
    { title: 'Mine' },
    count,
    count,
  ]);
});

it.each(['is destroyed', 'shows another row'])(
  'an awaited refusal is reported, and kept, once the form %s',
  async (how) => {
    const source = fakeSource(books());
    const tab = await openTab();
    const store = tab.create(storeOf(withRows(source), withOutbox('books', MemoryStorageProvider)));
    const dialog = tab.inject(() => createEnvironmentInjector([], inject(EnvironmentInjector)));
    const id = signal(1);
    const draft = runInInjectionContext(dialog, () => editRow<any, any>(store, id, { empty: { title: '' } }));
    await store.getAll();

    source.failNext('patch', { status: 422, error: { errors: { title: ['Taken.'] } } });
    draft.model.set({ title: 'Mine' });
    draft.save().then(() => undefined);
    if (how === 'is destroyed') dialog.destroy();
    else id.set(2);
    await settle();
    expect([store.outbox.failed(), tab.errors]).toMatchObject([[{ fields: { title: 'Mine' } }], [{}]]);
  },
);

it("a form for a route's id finds its row, and current() brings the real id of a queued create", async () => {
  const source = fakeSource(books(), { idempotent: true });
  const tab = await openTab();
  const store = tab.create(storeOf(withRows(source), withOutbox('books', MemoryStorageProvider)));
  const open = (id?: string) =>
    tab.inject(() => editRow<any, any>(store, () => id, { empty: { title: '' } }));
  await store.getAll();
  expect(open('2').model()).toEqual({ title: 'Book 2' });

  source.failNext('create', { status: 503 });
  const { value, queued } = (await open().save()) as any;
  store.setCurrent(value.id);
  const state = () => [store.current().id, store.isPending(store.current().id, 'create')];
  expect([queued, state()]).toEqual([true, [value.id, true]]);
  await store.outbox.flush();
  expect(state()).toEqual([4, false]);
});
