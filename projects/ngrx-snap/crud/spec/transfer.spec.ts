import { PLATFORM_ID, TransferState } from '@angular/core';
import { provideAsyncDefaults } from 'ngrx-snap/async';
import { withStorage, withTransferState } from 'ngrx-snap/storage';
import { Disk, SlowDisk } from '../../storage/spec/support';
import { books, codeOf, listed, setUp } from './support';

const onServer = { provide: PLATFORM_ID, useValue: 'server' };

/** What the page holds once the server's store has made these calls. */
async function render(options: object, calls: (store: any) => unknown) {
  const page = new TransferState();
  const { store } = setUp({
    ...options,
    providers: [onServer, { provide: TransferState, useValue: page }],
    after: [withTransferState('books')],
  });
  await calls(store);
  return page.toJson();
}

const inBrowser = (json: string) => ({
  provide: TransferState,
  useValue: Object.assign(new TransferState(), { store: JSON.parse(json) }),
});

describe.each([
  [Disk, {}],
  [Disk, { pageSize: 2 }],
  [SlowDisk, {}],
  [SlowDisk, { pageSize: 2 }],
])('with %p and %j', (Kind, query) => {
  async function visit(calls: (store: any) => unknown, { storedBefore = true } = {}) {
    const disk = new Kind();
    const finish = async () => (disk as SlowDisk).finish?.();
    const stored = {
      ...query,
      providers: [{ provide: Disk, useValue: disk }],
      after: [withStorage('books', Disk)],
    };
    if (storedBefore) {
      const { destroy } = await listed({ ...stored, rows: books(2) });
      await finish();
      destroy();
      await finish();
    }
    const json = await render({ ...query, rows: books(9).slice(6) }, calls);
    const { store, destroy } = setUp({
      ...query,
      providers: [...stored.providers, inBrowser(json)],
      after: [...stored.after, withTransferState('books')],
    });
    await finish();
    const shown = store.entityMap();
    destroy();
    await finish();
    return { shown: Object.keys(shown).map(Number), stored: disk.state('books').ids };
  }

  it('stored rows stay if the server has loaded no list', async () => {
    expect(await visit(() => undefined)).toEqual({ shown: [1, 2], stored: [1, 2] });
  });

  it('stored rows stay beside one that the server has read by id', async () => {
    const { shown, stored } = await visit((store) => store.getOne(9));
    expect([shown, stored.slice(0, 2)]).toEqual([
      [1, 2, 9],
      [1, 2],
    ]);
  });

  it.each([true, false])("the server's list is stored (over a record: %s)", async (storedBefore) => {
    const ids = 'pageSize' in query ? [7, 8] : [7, 8, 9];
    expect(await visit((store) => store.getAll(), { storedBefore })).toEqual({ shown: ids, stored: ids });
  });
});

it.each([1, 3])(
  'the first getOne(%i) in the browser is answered from the page, which holds the row once',
  async (id) => {
    const json = await render({ pageSize: 2 }, async (store) => [
      await store.getAll(),
      await store.getOne(id),
    ]);
    const { store, source } = setUp({
      pageSize: 2,
      providers: [inBrowser(json)],
      after: [withTransferState('books')],
    });
    store.getAll();
    store.getOne(id);
    expect([store.current(), store.ids(), source.calls, json.split(`Book ${id}`).length - 1]).toEqual([
      books()[id - 1],
      [1, 2],
      [],
      1,
    ]);
    await store.getOne(id);
    expect(source.calls).toHaveLength(1);
  },
);

it('Retry-After fails a call on the server', async () => {
  const { store, source } = setUp({ providers: [onServer, provideAsyncDefaults({ reads: { retry: 2 } })] });
  source.failNext('getAll', { status: 503, headers: new Map([['Retry-After', '1']]) });
  expect([codeOf(await store.getAll()), source.calls.length]).toEqual(['error', 1]);
});
