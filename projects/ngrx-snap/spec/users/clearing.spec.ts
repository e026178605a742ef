import { getState, patchState, withState } from '@ngrx/signals';
import { injectResetAll, injectUnsaved, provideUser, withReset } from 'ngrx-snap';
import {
  injectStorage,
  LocalStorageProvider,
  MemoryStorageProvider,
  provideStorage,
  withStorage,
} from 'ngrx-snap/storage';
import { Disk, record, SlowDisk } from '../../storage/spec/support';
import { openTab, stateIn } from '../support/tabs';
import { settle, storeOf, waysToTell } from './support';

const Account = storeOf(
  withState({ token: '', theme: '' }),
  withStorage('account', MemoryStorageProvider),
  withReset(),
);
const inShop = (user: any) => [provideUser(() => user), provideStorage({ prefix: 'shop' })];

describe.each(waysToTell)('clearStorage with %s', (_, providers) => {
  it('leaves the record of a user who left earlier', async () => {
    const tab = await openTab({ providers });
    const key = (store: any) => store.id() && `draft-${store.id()}`;
    const store = tab.create(
      storeOf(withState({ id: null, text: '' }), withStorage(key, MemoryStorageProvider), withReset()),
    );
    const resetAll = tab.inject(injectResetAll);
    patchState(store, { id: 1 });
    patchState(store, { text: 'draft' });
    resetAll();
    tab.become(null);
    tab.become('bob');
    resetAll({ clearStorage: true });
    await settle();
    expect(stateIn(tab.memory, 'ann:draft-1')).toEqual({ text: 'draft' });
  });

  it("after a direct switch is the second user's once they have changed something", async () => {
    const tab = await openTab({ providers });
    const store = tab.create(Account);
    patchState(store, { token: 'a' });
    tab.user.set('bob');
    patchState(store, { token: 'b' });
    tab.inject(injectResetAll)({ clearStorage: true });
    await settle();
    expect(tab.memory.keys('')).toEqual(['ann:account']);
  });
});

describe.each([...waysToTell, ['no user', () => []] as (typeof waysToTell)[0]])(
  'another tab, with %s',
  (_, providers) => {
    async function twoTabs(memory: object) {
      const tabs = [await openTab({ providers, memory }), await openTab({ providers, memory })];
      const first = tabs[0].create(Account);
      patchState(first, { token: 'secret' });
      await settle();
      return { tabs, first, second: tabs[1].create(Account) };
    }

    it('resets its slices too, and does not write them back', async () => {
      const memory = new MemoryStorageProvider();
      const { tabs, first, second } = await twoTabs(memory);
      tabs[0].inject(injectResetAll)({ clearStorage: true });
      await settle();
      expect([second.token(), memory.keys('')]).toEqual(['', []]);
      patchState(second, { theme: 'dark' });
      await settle();
      expect([first.token(), stateIn(memory, memory.keys('')[0])]).toEqual([
        '',
        { token: '', theme: 'dark' },
      ]);
    });

    it('that has not heard of it saves only its new change', async () => {
      const disk = new Disk();
      const { tabs, second } = await twoTabs(disk);
      tabs[0].inject(injectResetAll)({ clearStorage: true });
      patchState(second, { theme: 'dark' });
      await settle();
      await settle();
      const expected = { token: '', theme: 'dark' };
      expect([getState(second), disk.state([...disk.texts.keys()][0])]).toEqual([expected, expected]);
    });

    it("keeps its state after a store's own clearStorage()", async () => {
      const { first, second } = await twoTabs(new MemoryStorageProvider());
      await first.clearStorage();
      await settle();
      expect(second.token()).toBe('secret');
    });
  },
);

describe('injectStorage', () => {
  const keys = ['shop:ann:a', 'shop:ann:b:1', 'shop:ann:a:unreadable', 'shop:anna:a', 'shop:theme', 'other'];
  async function filled(options = {}) {
    const tab = await openTab({ providers: inShop, ...options });
    for (const key of keys) localStorage.setItem(key, record({}));
    const left = () => keys.filter((key) => localStorage.getItem(key));
    return { tab, left, storage: tab.inject(() => injectStorage(LocalStorageProvider)) };
  }

  it("lists the current user's keys", async () => {
    const { tab, storage } = await filled();
    expect(await storage.keys()).toEqual(['a', 'b:1']);
    tab.user.set(null);
    expect(await storage.keys()).toEqual([]);
  });

  it.each([
    ['ann', undefined, keys.slice(3)],
    ['ann', 'anna', keys.filter((key) => key !== 'shop:anna:a')],
    [null, 'ann', keys.slice(3)],
    [null, undefined, keys],
  ])('as %p, clears all of %p', async (user, named, expected) => {
    const { storage, left } = await filled({ user });
    await storage.clearAll({ user: named });
    expect(left()).toEqual(expected);
    expect(localStorage.getItem('ngrx-snap:cleared') ?? '').not.toContain('ann');
  });

  it('clears an app without users by its prefix', async () => {
    const { storage, left } = await filled({ providers: () => [provideStorage({ prefix: 'shop' })] });
    await storage.clearAll();
    expect(left()).toEqual(['other']);
  });

  it.each([[() => []], [(user: any) => [provideUser(() => user)]]])(
    'refuses with neither a prefix nor a user (%#)',
    async (providers) => {
      const { storage, left } = await filled({ providers, user: null });
      await expect(storage.clearAll()).rejects.toMatchObject({ code: 'misuse' });
      expect(left()).toEqual(keys);
    },
  );

  it("refuses to take every user's records for shared ones", async () => {
    const { tab } = await filled();
    const shared = tab.inject(() => injectStorage(LocalStorageProvider, { scoped: false }));
    await expect(shared.clearAll()).rejects.toMatchObject({ code: 'misuse' });
  });

  it('needs a provider that has keys', async () => {
    const storage = (await openTab({ memory: new Disk() })).inject(() =>
      injectStorage(MemoryStorageProvider),
    );
    await expect(storage.keys()).rejects.toMatchObject({ code: 'unsupported' });
    await expect(storage.clearAll()).rejects.toMatchObject({ code: 'unsupported' });
  });

  it('empties the live stores of all tabs, which write nothing back', async () => {
    const memory = new MemoryStorageProvider();
    const tabs = [await openTab({ memory }), await openTab({ memory })];
    const stores = tabs.map((tab) => tab.create(Account));
    patchState(stores[0], { token: 'saved' });
    await settle();
    patchState(stores[0], { theme: 'waiting' });
    await tabs[0].inject(() => injectStorage(MemoryStorageProvider)).clearAll();
    await settle();
    expect([memory.keys(''), stores.map((store) => getState(store))]).toEqual([
      [],
      Array(2).fill({ token: '', theme: '' }),
    ]);
  });

  it("waits for a destroyed store's last save", async () => {
    const disk = Object.assign(new SlowDisk(), { keys: () => [...disk.texts.keys()] });
    const tab = await openTab({ memory: disk });
    const store = tab.create(Account);
    patchState(store, { token: 'secret' });
    store.destroy();
    const cleared = tab.inject(() => injectStorage(MemoryStorageProvider)).clearAll();
    await disk.finish();
    await cleared;
    expect([disk.writes, disk.texts.size]).toEqual([['ann:account'], 0]);
  });
});

describe('clearAll with a slow provider', () => {
  async function slowTab() {
    const disk = new SlowDisk({ 'ann:cart': record({ lines: ['old'] }) });
    const tab = await openTab({ memory: Object.assign(disk, { keys: () => [...disk.texts.keys()] }) });
    const Cart = storeOf(withState({ lines: [] }), withStorage<any>('cart', MemoryStorageProvider));
    return {
      disk,
      open: () => tab.create(Cart),
      storage: tab.inject(() => injectStorage(MemoryStorageProvider)),
    };
  }

  it.each(['before', 'during'])('keeps only later changes of a store that is created %s it', async (when) => {
    const { disk, open, storage } = await slowTab();
    let store = when === 'before' ? open() : undefined;
    await disk.finish();
    const cleared = storage.clearAll();
    store ??= open();
    patchState(store, ({ lines }: any) => ({ lines: [...lines, 'new'] }));
    void store.saveToStorage();
    await disk.finish();
    await cleared;
    expect([store.lines(), disk.state('ann:cart').lines]).toEqual([['new'], ['new']]);
  });

  it('refuses an empty user', async () => {
    const { disk, storage } = await slowTab();
    await expect(storage.clearAll({ user: '' })).rejects.toMatchObject({ code: 'misuse' });
    expect(disk.texts.size).toBe(1);
  });
});

it("a guest who has changed something clears nothing of the last user's", async () => {
  const tab = await openTab();
  const store = tab.create(
    storeOf(withState({ n: 0 }), withStorage<any>('n', MemoryStorageProvider), withReset()),
  );
  patchState(store, { n: 1 });
  tab.become(null);
  patchState(store, { n: 2 });
  tab.inject(injectResetAll)({ clearStorage: true });
  await settle();
  expect(stateIn(tab.memory, 'ann:n')).toEqual({ n: 1 });
});

it.each(['clearAll', 'resetAll'])('%s reaches another tab although localStorage is full', async (call) => {
  localStorage.clear();
  const Store = storeOf(withState({ token: '' }), withStorage('account', LocalStorageProvider), withReset());
  const [tab, other] = [await openTab(), await openTab()];
  patchState(tab.create(Store), { token: 'secret' });
  await settle();
  const second = other.create(Store);
  const { setItem } = Storage.prototype;
  const full = jest.spyOn(Storage.prototype, 'setItem').mockImplementation((key, text) => {
    if (localStorage.getItem('ann:account')) throw new DOMException('Full', 'QuotaExceededError');
    setItem.call(localStorage, key, text);
  });

  if (call === 'clearAll') await tab.inject(() => injectStorage(LocalStorageProvider)).clearAll();
  else tab.inject(injectResetAll)({ clearStorage: true });
  window.dispatchEvent(new StorageEvent('storage', { key: 'ann:account', storageArea: localStorage }));
  await settle();
  full.mockRestore();
  expect(second.token()).toBe('');
});

describe.each(waysToTell)('a logout with %s', (_, providers) => {
  async function withRecord() {
    const tab = await openTab({ providers });
    const store = tab.create(Account);
    patchState(store, { token: 'secret' });
    await settle();
    return { tab, store, resetAll: tab.inject(injectResetAll) };
  }

  it('clears the record although a store is patched on the way', async () => {
    const { tab, store, resetAll } = await withRecord();
    tab.user.set(null);
    patchState(store, { theme: 'logged out' });
    resetAll({ clearStorage: true });
    await settle();
    expect(tab.memory.keys('')).toEqual([]);
  });

  it.each(['before', 'after'])(
    "that called resetAll() %s it is over, so a guest's call clears nothing",
    async (order) => {
      const { tab, resetAll } = await withRecord();
      if (order === 'before') resetAll();
      tab.become(null);
      if (order === 'after') resetAll();
      await settle();
      resetAll({ clearStorage: true });
      await settle();
      expect(stateIn(tab.memory, 'ann:account')).toMatchObject({ token: 'secret' });
    },
  );
});

describe('a change after a clearAll() that this tab has not heard of', () => {
  async function afterClearAll(texts: Record<string, string>, options = {}) {
    const memory = Object.assign(new Disk(texts), { keys: () => [...memory.texts.keys()] }) as Disk;
    const [tab, other] = [await openTab({ memory }), await openTab({ memory })];
    const store = tab.create(
      storeOf(
        withState({ token: '', theme: '' }),
        withStorage<any>('account', MemoryStorageProvider, options),
      ),
    );
    await other.inject(() => injectStorage(MemoryStorageProvider)).clearAll();
    patchState(store, { theme: 'dark' });
    return { store, memory };
  }

  it('is saved as its store is destroyed, if that never had a record', async () => {
    const { store, memory } = await afterClearAll({});
    store.destroy();
    await settle();
    expect(memory.state('ann:account')).toEqual({ token: '', theme: 'dark' });
  });

  it('is saved by saveToStorage(), without the old values', async () => {
    const { store, memory } = await afterClearAll(
      { 'ann:account': record({ token: 'old' }) },
      { autosave: false },
    );
    await store.saveToStorage();
    await settle();
    expect(memory.state('ann:account')).toEqual({ token: '', theme: 'dark' });
  });
});

it('clearAll waits for a value that is being set, which counts as unsaved', async () => {
  const disk = Object.assign(new SlowDisk(), { keys: () => [...disk.texts.keys()] });
  const tab = await openTab({ memory: disk });
  const storage = tab.inject(() => injectStorage(MemoryStorageProvider));
  const { count } = tab.inject(injectUnsaved);
  void storage.set('note', 'secret');
  const cleared = storage.clearAll();
  expect(count()).toBe(1);
  await disk.finish();
  await cleared;
  expect([disk.writes, disk.texts.size, count()]).toEqual([['ann:note'], 0, 0]);
});

it('clearStorage() removes one key at a time, as a provider needs that keeps all keys in one file', async () => {
  let file: Record<string, string> = {};
  const rewrite = async (change: (copy: typeof file) => unknown) => {
    const copy = { ...file };
    await Promise.resolve(change(copy));
    file = copy;
  };
  class OneFile {
    get = async (key: string) => file[key] ?? null;
    set = (key: string, text: string) => rewrite((copy) => (copy[key] = text));
    clear = (key: string) => rewrite((copy) => delete copy[key]);
  }
  const tab = await openTab({ providers: () => [{ provide: OneFile, useValue: new OneFile() }] });
  const store = tab.create(storeOf(withState({ token: 'secret' }), withStorage('account', OneFile)));
  await store.saveToStorage();
  expect(Object.keys(file)).toEqual(['account']);
  await store.clearStorage();
  expect(file).toEqual({});
});
