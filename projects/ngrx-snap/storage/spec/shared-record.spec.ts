import { patchState, signalStore, withState } from '@ngrx/signals';
import { LocalStorageProvider, SessionStorageProvider, withStorage } from 'ngrx-snap/storage';
import { openTab } from '../../spec/support/tabs';
import { captureErrors, createStore } from '../../spec/support/stores';
import { add, Disk, emptyCart, open, record, SlowDisk } from './support';

let errors: any[];
beforeEach(() => {
  errors = captureErrors();
  localStorage.clear();
  sessionStorage.clear();
});

async function save(store: any, patch: any) {
  patchState(store, patch);
  await store.saveToStorage();
}

describe('slices that a store does not declare', () => {
  it('are kept by two stores on one key', async () => {
    const disk = new Disk();
    const [cart, prefs] = [open(disk), open(disk, {}, { theme: 'light' })];
    await save(cart, add('a'));
    await save(prefs, { theme: 'dark' });
    await save(cart, add('b'));
    expect([disk.state(), errors]).toEqual([{ lines: ['a', 'b'], note: '', theme: 'dark' }, []]);
  });

  it('are carried as they are, with classes, removed keys and process values', async () => {
    const state = { wallet: { $type: ['Money', 5] }, view: {}, $odd: { $date: null } };
    const head = {
      removed: [['view', 'color']],
      processes: { book: [{ params: 1, value: 2, updatedAt: 3 }] },
    };
    const disk = new Disk({ cart: record(state, head) });
    await save(open(disk), add('a'));
    expect(JSON.parse(disk.texts.get('cart')!)).toMatchObject({ ...head, state: { ...state, lines: ['a'] } });
    expect(errors).toEqual([]);
  });

  it('stay plain data if other code has left them', async () => {
    const disk = new Disk({ cart: JSON.stringify({ query: { $date: 'soon' } }) });
    await save(open(disk), add('a'));
    expect(open(disk, {}, { query: {} }).query()).toEqual({ $date: 'soon' });
  });

  it('may have a name like __proto__', async () => {
    const disk = new Disk({ cart: record(JSON.parse('{"__proto__":{"a":1},"note":"x"}')) });
    await save(open(disk), add('a'));
    expect(disk.texts.get('cart')).toContain('"__proto__":{"a":1}');
  });

  it('go with a migration', () => {
    const disk = new Disk({ cart: record({ note: 'x', theme: 'dark' }) });
    open(disk, { version: 1, migrations: { 1: (old) => old } });
    expect(disk.state()).toEqual({ lines: [], note: 'x' });
  });

  it('do not come back after clearStorage', async () => {
    const disk = new Disk({ cart: record({ theme: 'dark' }) });
    const cart = open(disk);
    await cart.clearStorage();
    await save(cart, add('a'));
    expect(disk.state()).toEqual({ lines: ['a'], note: '' });
  });

  it('do not include one that the store omits', async () => {
    const disk = new Disk({ cart: record({ note: 'secret' }) });
    await save(open(disk, { omit: ['note'] }), add('a'));
    expect(disk.state()).toEqual({ lines: ['a'] });
  });

  it('are mended by their owner after a race, also if another store has looked first', async () => {
    const disk = new Disk();
    const storeOf = (state: object) =>
      signalStore({ protectedState: false }, withState(state), withStorage('cart', Disk));
    const inTab = async (state: object) =>
      (await openTab({ providers: () => [{ provide: Disk, useValue: disk }] })).create(storeOf(state));
    const [cart, prefs] = [await inTab(emptyCart), await inTab({ theme: 'light' })];
    await save(cart, add('a'));
    await save(prefs, { theme: 'dark' });
    const before = disk.texts.get('cart')!;
    await save(cart, add('b'));
    await prefs.loadFromStorage();

    disk.texts.set('cart', before);
    await prefs.loadFromStorage();
    await cart.loadFromStorage();
    expect(disk.state()).toEqual({ lines: ['a', 'b'], note: '', theme: 'dark' });
  });
});

describe('two instances in one page', () => {
  it.each([LocalStorageProvider, SessionStorageProvider])('follow each other with %p', async (Provider) => {
    const Store = signalStore({ protectedState: false }, withState(emptyCart), withStorage('cart', Provider));
    const [first, second] = [createStore(Store).store, createStore(Store).store];
    await save(first, add('a'));
    expect(second.lines()).toEqual(['a']);
    await save(second, add('b'));
    expect(first.lines()).toEqual(['a', 'b']);
  });

  it('follow each other with a slow provider, and the one that stays hears the last save of one that goes', async () => {
    const disk = new SlowDisk();
    const [first, second] = [open(disk), open(disk)];
    await disk.finish();
    patchState(first, add('a'));
    first.destroy();
    await disk.finish();
    expect([second.lines(), disk.writes]).toEqual([['a'], ['cart']]);
  });

  it('keep apart with syncTabs: false', async () => {
    const disk = new Disk();
    const [first, second] = [open(disk), open(disk, { syncTabs: false })];
    await save(first, add('a'));
    expect(second.lines()).toEqual([]);
  });
});
