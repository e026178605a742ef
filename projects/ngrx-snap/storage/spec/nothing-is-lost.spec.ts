import { TestBed } from '@angular/core/testing';
import { getState, patchState } from '@ngrx/signals';
import fc from 'fast-check';
import { z } from 'zod';
import { flushMicrotasks } from '../../spec/support/promises';
import { captureErrors } from '../../spec/support/stores';
import { add, codes, debounce, Disk, emptyCart, open, record, remove, SlowDisk } from './support';

let errors: any[];
beforeEach(() => {
  jest.useFakeTimers();
  errors = captureErrors();
});
afterEach(() => {
  TestBed.resetTestingModule();
  jest.useRealTimers();
});

it('writes nothing when nothing that is stored has changed', () => {
  const disk = new Disk({ cart: record({ lines: ['a'] }) });
  const store = open(disk, { pick: ['lines'] });
  patchState(store, { note: 'not stored' });
  debounce();
  patchState(store, add('b'));
  patchState(store, remove('b'));
  debounce();
  void store.saveToStorage();
  store.destroy();
  expect(disk.writes).toEqual([]);
});

it('runs each migration once, in order, and saves the result', () => {
  const disk = new Disk({ cart: record({ items: ['a'] }, { version: 1 }) });
  const migrations = {
    1: jest.fn(),
    2: jest.fn((old) => ({ lines: old.items })),
    3: jest.fn((old) => ({ ...old, note: 'migrated' })),
  };
  open(disk, { version: 3, migrations });
  expect(getState(open(disk, { version: 3, migrations }))).toEqual({ lines: ['a'], note: 'migrated' });
  expect(Object.values(migrations).map((step) => step.mock.calls.length)).toEqual([0, 1, 1]);
  expect(disk.writes).toEqual(['cart']);
});

it('merges a patch that comes before a slow read ends', async () => {
  const disk = new SlowDisk({ cart: record({ lines: ['a'], note: 'old' }, { savedAt: Date.now() + 1e9 }) });
  const store = open(disk);
  patchState(store, add('b'), { note: 'new' });
  debounce();
  expect(disk.waiting.map(({ kind }) => kind)).toEqual(['get']);
  await disk.step();
  expect(store.storageStatus()).toBe('ready');
  await disk.finish();
  expect([getState(store), disk.state()]).toEqual(Array(2).fill({ lines: ['a', 'b'], note: 'new' }));
});

it('does not overwrite a record that it could not read', async () => {
  const disk = new Disk({ cart: record({ lines: ['a'] }) });
  disk.fail.get = new Error('busy');
  const store = open(disk);
  await store.whenHydrated();
  patchState(store, add('b'));
  debounce();
  expect([store.storageStatus(), store.lines(), disk.writes]).toEqual(['error', ['b'], []]);
  expect(store.storageError()).toMatchObject({ code: 'read-failed', cause: disk.fail.get });

  disk.fail = {};
  patchState(store, add('c'));
  debounce();
  expect([store.lines(), disk.state().lines]).toEqual(Array(2).fill(['a', 'b', 'c']));
  expect([store.storageStatus(), store.storageError()]).toEqual(['ready', undefined]);
});

describe('an unreadable record', () => {
  const throwing = () => JSON.parse('');
  it.each<[string, string, object]>([
    ['corrupt', '{"lines":["secret"', {}],
    ['invalid', record({ lines: 'secret' }), { schema: z.object({ lines: z.array(z.string()) }) }],
    ['invalid', record({ note: 'secret' }), { schema: { '~standard': { validate: throwing } } }],
    ['migration', record({ note: 'secret' }), { version: 1, migrations: { 1: throwing } }],
    ['migration', record({ note: 'secret' }), { version: 1, migrations: { 1: () => undefined } }],
    ['migration', record({ note: 'secret' }), { version: 1 }],
  ])('gives one %s error and is copied before it is replaced', (code, text, options) => {
    const disk = new Disk({ cart: text });
    const store = open(disk, options);
    expect([getState(store), store.storageStatus(), disk.writes]).toEqual([emptyCart, 'error', []]);

    patchState(store, add('a'));
    debounce();
    expect(disk.writes).toEqual(['cart:unreadable', 'cart']);
    expect(disk.texts.get('cart:unreadable')).toBe(text);
    expect(codes(errors)).toEqual([code]);
    expect(errors[0].message).toContain('"cart"');
    expect(errors[0].message).not.toContain('secret');
  });

  it('stays if there is no room for the copy', () => {
    const disk = new Disk({ cart: '{' });
    const store = open(disk);
    jest.spyOn(disk, 'set').mockImplementationOnce(throwing);
    patchState(store, add('a'));
    debounce();
    expect(disk.texts.get('cart')).toBe('{');
  });
});

it('applies a schema after migrations and defaults, also an asynchronous one that names only some slices', async () => {
  const schema = z.object({
    lines: z.array(z.string().transform(async (line) => line.trim())),
    size: z.number(),
  });
  const disk = new Disk({ cart: record({ items: [' a '], note: 'x' }) });
  const migrations = { 1: ({ items, ...rest }: any) => ({ lines: items, ...rest }) };
  const store = open(disk, { schema, version: 1, migrations }, { ...emptyCart, size: 3 });
  await store.whenHydrated();
  expect(getState(store)).toEqual({ lines: ['a'], note: 'x', size: 3 });
});

it.each([{ version: 1 }, { snap: 2 }, { snap: 2, version: 'of another kind' }])(
  'never overwrites a record with %j, also one that comes later',
  (head) => {
    const disk = new Disk();
    const stores = [open(disk)];
    const text = record({ lines: ['new'] }, head);
    disk.texts.set('cart', text);
    stores.push(open(disk));
    for (const store of stores) {
      patchState(store, add('a'));
      void store.saveToStorage();
      expect([store.lines(), store.storageStatus()]).toEqual([['a'], 'error']);
      store.destroy();
    }
    expect([disk.writes, codes(errors)]).toEqual([[], ['newer-version', 'newer-version']]);
  },
);

it('ignores and removes a record that is older than maxAge', () => {
  const disk = new Disk({ cart: record({ note: 'x' }) });
  jest.advanceTimersByTime(1000);
  expect(open(disk, { maxAge: 1000 }).note()).toBe('x');
  jest.advanceTimersByTime(1);
  expect([open(disk, { maxAge: 1000 }).note(), disk.texts.size, errors]).toEqual(['', 0, []]);
});

describe('a new release', () => {
  it('brings its new defaults, but nothing that the user removed', () => {
    const disk = new Disk();
    const old = open(disk, {}, { prefs: { view: { size: 1, color: 'red' }, tags: ['new'] } });
    patchState(old, { prefs: { view: { size: 2 }, tags: [] } });
    old.destroy();

    const declared = {
      prefs: { view: { size: 1, color: 'red', font: 'serif' }, tags: ['new'] },
      added: true,
    };
    expect(getState(open(disk, {}, declared))).toEqual({
      prefs: { view: { size: 2, font: 'serif' }, tags: [] },
      added: true,
    });
  });

  it('adds no declared row to a stored collection', () => {
    const stored = { ids: [2], entityMap: { 2: { id: 2 } } };
    const store = open(new Disk({ cart: record(stored) }), {}, { ids: [1], entityMap: { 1: { id: 1 } } });
    expect(getState(store)).toEqual(stored);
  });

  it('drops a slice without noise', () => {
    const warn = jest.spyOn(console, 'warn');
    const store = open(new Disk({ cart: record({ note: 'x', dropped: 1 }) }), {
      schema: z.strictObject({ note: z.string(), lines: z.array(z.string()) }),
    });
    expect([getState(store), errors, warn.mock.calls]).toEqual([{ lines: [], note: 'x' }, [], []]);
  });
});

it.each([
  ['QuotaExceededError', 'error', 'quota'],
  ['SecurityError', 'unavailable', 'unavailable'],
  ['UnknownError', 'error', 'write-failed'],
])('goes on after a %s, and tries again with the next change', (name, status, code) => {
  const disk = new Disk();
  const store = open(disk);
  disk.fail.set = new DOMException('', name);
  patchState(store, add('a'));
  debounce();
  expect([store.lines(), store.storageStatus(), codes(errors)]).toEqual([['a'], status, [code]]);

  disk.fail = {};
  patchState(store, add('b'));
  debounce();
  expect([disk.state().lines, store.storageStatus()]).toEqual([['a', 'b'], 'ready']);
});

it('keeps changes that could not be saved for hours, through what others wrote meanwhile', () => {
  const disk = new Disk();
  const store = open(disk);
  disk.fail.set = new Error('offline');
  const lines = Array.from({ length: 40 }, (_, index) => `line ${index}`);
  for (const line of lines) {
    patchState(store, add(line));
    jest.advanceTimersByTime(600_000);
  }
  disk.fail = {};
  const other = open(disk);
  patchState(other, add('other'));
  other.destroy();
  window.dispatchEvent(new Event('online'));
  expect(disk.state().lines).toEqual(['other', ...lines]);
});

describe('clearStorage', () => {
  it('removes the record and its copy, drops a pending save, and lets later changes be saved', () => {
    const disk = new Disk({ cart: record({ lines: ['a'] }), 'cart:unreadable': '{' });
    const store = open(disk);
    patchState(store, add('b'));
    void store.clearStorage();
    debounce();
    window.dispatchEvent(new Event('pagehide'));
    expect(disk.texts.size).toBe(0);
    patchState(store, { lines: ['c'] });
    debounce();
    expect(disk.state().lines).toEqual(['c']);
  });

  it.each([0, 1, 2, 3])('wins over a slow provider that is %i operations in', async (steps) => {
    const disk = new SlowDisk({ cart: record({ lines: ['a'] }) });
    const store = open(disk);
    patchState(store, add('b'));
    debounce();
    for (let step = 0; step < steps; step++) await disk.step();
    const cleared = store.clearStorage();
    await disk.finish();
    await cleared;
    store.destroy();
    await disk.finish();
    expect([disk.texts.size, store.storageStatus()]).toEqual([0, 'ready']);
  });
});

it('ends with the last state stored, in any order of patches, slow operations and failures', async () => {
  const events = fc.array(
    fc.constantFrom('add', 'remove', 'note', 'wait', 'step', 'step', 'fail', 'lose answer'),
    {
      maxLength: 60,
      size: 'max',
    },
  );
  const property = fc.asyncProperty(events, async (script) => {
    const disk = new SlowDisk({ cart: record({ lines: ['stored'] }) });
    const store = open(disk);
    const mine: string[] = [];
    let note = '';
    for (const [index, event] of script.entries()) {
      if (event === 'add') patchState(store, add(mine[mine.push(`line ${index}`) - 1]));
      if (event === 'remove' && mine.length) patchState(store, remove(mine.shift()!));
      if (event === 'note') patchState(store, { note: (note = `note ${index % 3}`) });
      if (event === 'wait') debounce();
      if (event === 'step') await disk.step();
      if (event === 'fail' || event === 'lose answer') {
        const operation = disk.waiting.shift();
        operation?.reject(new Error('failed'));
        if (event === 'lose answer') operation?.run();
        await flushMicrotasks();
      }
      expect(disk.waiting.length).toBeLessThanOrEqual(1);
    }
    patchState(store, add('last'));
    debounce();
    await disk.finish();

    expect([...store.lines()].sort()).toEqual(['stored', ...mine, 'last'].sort());
    expect([store.note(), disk.state()]).toEqual([note, getState(store)]);
    store.destroy();
  });
  await fc.assert(property, { numRuns: 200 });
});
