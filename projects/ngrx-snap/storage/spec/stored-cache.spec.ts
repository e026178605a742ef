import { patchState, signalStore, withState } from '@ngrx/signals';
import { asyncProcess, withAsyncProcess } from 'ngrx-snap/async';
import { LocalStorageProvider, withStorage } from 'ngrx-snap/storage';
import { captureErrors, createStore } from '../../spec/support/stores';
import { codes, record } from './support';

const DAY = 86_400_000;
/** jsdom's localStorage holds 5,000,000 characters. */
const MEGABYTE = 'x'.repeat(1_000_000);

let errors: any[];
beforeEach(() => {
  jest.useFakeTimers();
  errors = captureErrors();
  localStorage.clear();
});
afterEach(() => jest.useRealTimers());

const openReader = (options: { maxAge?: number } = {}, page = 'text') =>
  createStore(
    signalStore(
      { protectedState: false },
      withState({ draft: '' }),
      withAsyncProcess(() => ({
        page: asyncProcess({ run: (_: number) => page, key: true, staleTime: Infinity }),
      })),
      withStorage('reader', LocalStorageProvider, { processes: ['page'], ...options }),
    ),
  ).store;
const openNotes = () =>
  createStore(
    signalStore(
      { protectedState: false },
      withState({ draft: '' }),
      withStorage('notes', LocalStorageProvider),
    ),
  ).store;
const stored = (key = 'reader') => JSON.parse(localStorage.getItem(key)!);
const storedPages = () => stored().processes.page.map(({ params }: any) => params);

function readDaily(reader: ReturnType<typeof openReader>, pages: number[]) {
  for (const page of pages) {
    jest.advanceTimersByTime(DAY);
    void reader.page(page);
    void reader.saveToStorage();
  }
}

describe('maxAge', () => {
  it('applies to each value that is saved', () => {
    readDaily(openReader({ maxAge: 1.5 * DAY }), [1, 2, 3, 4, 5]);
    expect(storedPages()).toEqual([4, 5]);
  });

  it('applies to each value that is loaded', () => {
    readDaily(openReader(), [1, 2, 3]);
    const { page } = openReader({ maxAge: 1.5 * DAY });
    expect([1, 2, 3].map((key) => page.select(key).hasValue())).toEqual([false, true, true]);
  });
});

describe('a full storage', () => {
  it('keeps the newest values, and all of them in memory', () => {
    const reader = openReader({}, MEGABYTE);
    readDaily(reader, [1, 2, 3, 4, 5, 6]);
    expect([storedPages(), reader.page.select(1).hasValue(), errors]).toEqual([[5, 6], true, []]);
  });

  it("makes room for the store's own slices", async () => {
    const reader = openReader({}, MEGABYTE);
    readDaily(reader, [1, 2, 3, 4]);
    patchState(reader, { draft: MEGABYTE });
    await reader.saveToStorage();
    expect([stored().state.draft.length, storedPages(), reader.storageStatus()]).toEqual([
      1_000_000,
      [3, 4],
      'ready',
    ]);
  });

  it("makes room for another store's record", async () => {
    readDaily(openReader({}, MEGABYTE), [1, 2, 3, 4]);
    const notes = openNotes();
    patchState(notes, { draft: MEGABYTE.repeat(3) });
    await notes.saveToStorage();
    expect([stored('notes').state.draft.length, storedPages(), errors]).toEqual([3_000_000, [4], []]);
  });

  it.each(['notes', 'reader'])(
    'gives up values that %s only carries, as of a process that is gone',
    async (key) => {
      const gone = [{ params: 1, value: MEGABYTE.repeat(4), updatedAt: Date.now() }];
      localStorage.setItem(key, record({ theme: 'dark' }, { processes: { gone } }));
      openReader();
      const notes = openNotes();
      patchState(notes, { draft: MEGABYTE });
      await notes.saveToStorage();
      expect([stored('notes').state.draft.length, stored(key).state.theme, errors]).toEqual([
        1_000_000,
        'dark',
        [],
      ]);
    },
  );

  it('keeps its own values where giving up the carried ones is enough', async () => {
    const gone = [{ params: 1, value: MEGABYTE.repeat(4), updatedAt: Date.now() }];
    localStorage.setItem('reader', record({ draft: '' }, { processes: { gone } }));
    const reader = openReader();
    readDaily(reader, [1, 2]);
    patchState(reader, { draft: MEGABYTE });
    await reader.saveToStorage();
    readDaily(reader, [3]);
    expect([storedPages().sort(), errors]).toEqual([[1, 2, 3], []]);
  });

  it('ends with an error where another store on the key has had to shrink', async () => {
    const [writer, reader] = [openReader(), openReader({}, MEGABYTE)];
    readDaily(reader, [1, 2, 3, 4, 5]);
    const setItem = Storage.prototype.setItem;
    const spy = jest.spyOn(Storage.prototype, 'setItem').mockImplementation(function (
      this: Storage,
      key,
      text,
    ) {
      // Cuts an endless loop short.
      if (spy.mock.calls.length < 100) setItem.call(this, key, text);
    });
    patchState(writer, { draft: MEGABYTE.repeat(6) });
    await writer.saveToStorage();
    const writes = spy.mock.calls.length;
    spy.mockRestore();
    expect(writes).toBeLessThan(100);
    expect([...new Set(codes(errors))]).toEqual(['quota']);
    patchState(writer, { draft: '' });
  });

  it('ends with an error where no write succeeds at all', async () => {
    readDaily(openReader(), [1, 2, 3, 4]);
    const full = jest.spyOn(Storage.prototype, 'setItem').mockImplementation(() => {
      throw new DOMException('full', 'QuotaExceededError');
    });
    const notes = openNotes();
    patchState(notes, { draft: 'short' });
    await notes.saveToStorage();
    full.mockRestore();
    expect([notes.storageError()?.code, storedPages()]).toEqual(['quota', [1, 2, 3, 4]]);
  });

  it('costs another store no value if the record does not fit even without them', async () => {
    readDaily(openReader(), [1, 2, 3]);
    const notes = openNotes();
    patchState(notes, { draft: MEGABYTE.repeat(6) });
    await notes.saveToStorage();
    expect([codes(errors), storedPages()]).toEqual([['quota'], [1, 2, 3]]);
    await notes.clearStorage();
  });

  it('is reported once if the slices alone do not fit, and costs no value', async () => {
    const reader = openReader();
    readDaily(reader, [1, 2]);
    patchState(reader, { draft: MEGABYTE.repeat(6) });
    await reader.saveToStorage();
    patchState(reader, { draft: 'short' });
    await reader.saveToStorage();
    expect([codes(errors), stored().state, storedPages()]).toEqual([['quota'], { draft: 'short' }, [1, 2]]);
  });
});
