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
