import { editRow } from 'ngrx-snap/forms';
import { withOutbox } from 'ngrx-snap/outbox';
import { MemoryStorageProvider } from 'ngrx-snap/storage';
import { fakeSource } from 'ngrx-snap/testing';
import { books } from '../../crud/spec/support';
import { openTab } from '../../spec/support/tabs';
import { settle, storeOf, withRows } from '../../spec/users/support';

it.each([
  ['with field errors is handled by the form', { errors: { title: ['Taken.'] } }, 0],
  ['without them is reported, and kept', {}, 1],
])('a refusal that nobody awaits, %s', async (_, error, count) => {
  const source = fakeSource(books());
  const tab = await openTab();
  const store = tab.create(storeOf(withRows(source), withOutbox('books', MemoryStorageProvider)));
  const draft = tab.inject(() => editRow<any, any>(store, () => 1, { empty: { title: '' } }));
  await store.getAll();

  source.failNext('patch', { status: 422, error });
  draft.model.set({ title: 'Mine' });
  draft.save();
  await settle();
  expect([draft.model(), store.outbox.failed().length, tab.errors.length]).toEqual([
    { title: 'Mine' },
    count,
    count,
  ]);
});
