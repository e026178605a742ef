// A stored record does not say that a row's details were read at an earlier version than its other fields.
import { signalStore, type } from '@ngrx/signals';
import { byVersion, withCrud } from 'ngrx-snap/crud';
import { MemoryStorageProvider, withStorage } from 'ngrx-snap/storage';
import { fakeSource } from 'ngrx-snap/testing';
import { openTab } from '../../spec/support/tabs';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

it.each(['a later page', 'an open tab'])(
  "a whole form in %s keeps somebody else's change of a detail",
  async (where) => {
    const row = { id: 1, price: 0, note: 'first', version: 1 };
    const source = fakeSource<any>([row], { version: 'version' });
    source.getAll = async () => source.rows.map(({ note: _, ...item }) => item);
    const memory = new MemoryStorageProvider();
    const Store = signalStore(
      withCrud({ entity: type<any>(), source: () => source, locking: byVersion<any>('version') }),
      withStorage('books', MemoryStorageProvider),
    );
    async function open() {
      const tab = await openTab({ memory });
      const store = tab.create(Store);
      await jest.advanceTimersByTimeAsync(1000);
      return store;
    }

    const first = await open();
    const other = where === 'an open tab' && (await open());
    await first.getAll();
    await first.getOne(1);
    await jest.advanceTimersByTimeAsync(1000);
    if (other) await other.getOne(1, { force: true });
    source.rows = [{ ...row, note: 'theirs', version: 2 }];
    await first.getAll();
    await jest.advanceTimersByTimeAsync(1000);

    const store = other || (await open());
    expect(store.entities()).toEqual([{ ...row, version: 2 }]);
    await store.updateOne({ ...store.entities()[0], price: 5 }).unwrap();
    expect(source.rows).toEqual([{ id: 1, price: 5, note: 'theirs', version: 3 }]);
  },
);

it('a stored row is written at once if the source cannot read it', async () => {
  const { getOne: _, ...source } = fakeSource<any>([{ id: 1, version: 1 }], { version: 'version' });
  const memory = new MemoryStorageProvider();
  const Store = signalStore(
    withCrud({ entity: type<any>(), source: () => source, locking: byVersion<any>('version') }),
    withStorage('books', MemoryStorageProvider),
  );
  await (await openTab({ memory })).create(Store).getAll();
  await jest.advanceTimersByTimeAsync(1000);
  const store = (await openTab({ memory })).create(Store);
  await jest.advanceTimersByTimeAsync(1000);
  expect(await store.patchOne({ id: 1, price: 5 }).unwrap()).toEqual({ id: 1, price: 5, version: 2 });
});
