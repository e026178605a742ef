import { getState, patchState, signalStore, withState } from '@ngrx/signals';
import { MemoryStorageProvider, withStorage } from 'ngrx-snap/storage';
import { openTab } from '../../spec/support/tabs';

class Price {
  constructor(readonly cents: number) {}
}

async function setUp() {
  const encode = jest.fn(({ cents }: Price) => cents);
  const types = {
    price: {
      is: (value: unknown) => value instanceof Price,
      encode,
      decode: (cents: number) => new Price(cents),
    },
  };
  const Store = signalStore(
    { protectedState: false },
    withState({ entityMap: {} as Record<string, unknown> }),
    withStorage('rows', MemoryStorageProvider, { types }),
  );
  const tab = await openTab();
  return { encode, store: tab.create(Store), reopen: () => getState(tab.create(Store)) };
}

it('a save encodes no row of an entity map again that has not changed', async () => {
  const { encode, store, reopen } = await setUp();
  patchState(store, { entityMap: { a: { price: new Price(1) }, b: { price: new Price(2) } } });
  await store.saveToStorage();

  encode.mockClear();
  patchState(store, { entityMap: { ...store.entityMap(), c: { price: new Price(3) } } });
  await store.saveToStorage();
  expect(encode.mock.calls).toEqual([[new Price(3)]]);
  expect(reopen()).toEqual(getState(store));
});

const row = { at: new Date(0) };

it.each([[{ $date: row }], [{ 'a"b': row, c: row }], [{ a: row, b: null }]])(
  'keeps the entity map %j',
  async (entityMap) => {
    const { store, reopen } = await setUp();
    patchState(store, { entityMap });
    await store.saveToStorage();
    expect(reopen()).toEqual({ entityMap });
  },
);
