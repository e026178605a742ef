import { PLATFORM_ID } from '@angular/core';
import { signalStore, withState } from '@ngrx/signals';
import { Events } from '@ngrx/signals/events';
import { injectActivity, injectResetAll, injectUnsaved, transaction, withReset } from 'ngrx-snap';
import { asyncMutation, provideAsyncDefaults, withAsyncProcess } from 'ngrx-snap/async';
import { byVersion } from 'ngrx-snap/crud';
import { withUndoRedo } from 'ngrx-snap/history';
import { TIME_TRAVEL } from 'ngrx-snap/internal';
import { withOutbox } from 'ngrx-snap/outbox';
import { injectStorage, MemoryStorageProvider, provideStorage, UserStorageProvider } from 'ngrx-snap/storage';
import { fakeSource } from 'ngrx-snap/testing';
import { books, codeOf, titles } from '../../crud/spec/support';
import { createStore } from '../../spec/support/stores';
import { Browser, settle, shop, storeIn } from './browser';

const kinds = (writes: any[]) => writes.map(({ kind }) => kind);
const undo = withUndoRedo({ collections: [''] } as any);

describe('a write', () => {
  it('is stored before it is sent, and removed once its row is saved', async () => {
    const { browser, store } = await shop({ stored: true });
    const seen: unknown[] = [];
    browser.onRequest = () => seen.push(browser.waitingKeys.length);
    browser.onStep = () =>
      seen.length &&
      !browser.waitingKeys.length &&
      seen.push(browser.texts.get('ann:books')!.includes('Mine'));
    expect(await store.patchOne({ id: 1, title: 'Mine' })).toEqual({
      status: 'success',
      value: { id: 1, title: 'Mine' },
    });
    await settle();
    expect([[...new Set(seen)], browser.waitingKeys, store.outbox.status()]).toEqual([[1, true], [], 'idle']);
  });

  it('that finds no server is queued, stays shown, and troubles nobody meanwhile', async () => {
    const { browser, page, store, server } = await shop({ crud: { name: 'books' } });
    const events: string[] = [];
    page.app.injector
      .get(Events)
      .on()
      .subscribe(({ type }) => events.push(type));
    browser.network = 'offline';
    const runs = [
      store.patchOne({ id: 1, price: 1 }),
      store.deleteMany([1, 2]),
      store.createOne({ title: 'New' }),
    ];
    const outcomes = await Promise.all(runs);
    expect(outcomes.map(({ queued }) => queued)).toEqual([true, true, true]);
    expect([outcomes[1].value, outcomes[2].value]).toEqual([[1, 2], store.entities()[1]]);
    expect([titles(store), store.isSaving(), store.isPending(1), events]).toEqual([
      ['Book 3', 'New'],
      false,
      true,
      [],
    ]);
    expect([
      page.inject(injectUnsaved).count(),
      page.inject(injectActivity).pending(),
      store.outbox.status(),
    ]).toEqual([0, 0, 'offline']);
    expect(store.outbox.waiting()[0]).toEqual({
      id: expect.any(String),
      collection: '',
      kind: 'patch',
      rowId: 1,
      fields: { price: 1 },
      madeAt: Date.now(),
      attempts: 1,
      error: { status: 0 },
    });

    await browser.comeOnline();
    expect([store.entities(), store.outbox.waiting(), browser.waitingKeys]).toEqual([server.rows, [], []]);
    expect(events.sort()).toEqual(['books:create:one', 'books:delete:many', 'books:patch:one']);
  });

  it.each([0, 408, 429, 500, 401])(
    'is tried without end after status %i, with waits of up to a minute',
    async (status) => {
      const { store, server, writes } = await shop({
        providers: [provideAsyncDefaults({ writes: { retry: 2 } })],
      });
      const times: number[] = [];
      const patch = server.patch!;
      server.patch = (...args) => (times.push(Date.now()) > 20 ? patch(...args) : Promise.reject({ status }));
      await store.patchOne({ id: 1, price: 1 });
      expect(store.outbox.status()).toBe(status === 401 ? 'unauthorized' : 'offline');
      await settle(20 * 60_000);
      const waits = times.slice(1).map((time, index) => time - times[index]);
      expect([waits[0] <= 1000, waits[3] > 5000, Math.max(...waits) <= 60_000, writes().length]).toEqual([
        true,
        true,
        true,
        1,
      ]);
    },
  );

  it('waits after a timeout', async () => {
    const { store, server } = await shop({ providers: [provideAsyncDefaults({ writes: { timeout: 100 } })] });
    server.hold('patch');
    const run = store.patchOne({ id: 1, price: 1 });
    await settle(100);
    expect((await run).queued).toBe(true);
  });

  it('is tried at once when the page is shown, whatever navigator.onLine says', async () => {
    const { browser, page, store, server } = await shop();
    browser.network = 'down';
    await store.patchOne({ id: 1, price: 1 });
    browser.network = 'up';
    Object.defineProperty(page.window.navigator, 'onLine', { value: false });
    page.window.document.dispatchEvent(new Event('visibilitychange'));
    await settle();
    expect(server.rows[0].price).toBe(1);
  });

  it('that keeps failing holds up its own row and no other', async () => {
    const { store, server } = await shop();
    const patch = server.patch!;
    server.patch = (id, ...rest) => (id === 1 ? Promise.reject({ status: 500 }) : patch(id, ...rest));
    const outcomes = await Promise.all([1, 1, 2].map((id, price) => store.patchOne({ id, price })));
    expect([outcomes.map(({ queued }) => queued), server.rows[1].price]).toEqual([
      [true, true, undefined],
      2,
    ]);
  });

  it('sends one probe for many that wait for a connection', async () => {
    const { browser, store, server } = await shop();
    browser.network = 'offline';
    await store.createMany(books(30).map(({ title }) => ({ title })));
    await settle(10 * 60_000);
    const attempts = store.outbox.waiting().reduce((sum: number, { attempts }: any) => sum + attempts, 0);
    expect(attempts).toBeLessThan(60);
    browser.network = 'up';
    await settle(60_000);
    expect(server.rows).toHaveLength(33);
  });

  it('that cannot be stored is reported, and goes on in memory', async () => {
    const { browser, page, store, server } = await shop();
    jest.spyOn(browser.texts, 'set').mockImplementation(() => {
      throw new DOMException('', 'QuotaExceededError');
    });
    browser.network = 'offline';
    store.patchOne({ id: 1, price: 1 });
    await settle();
    expect([page.errors.map(({ code }) => code), page.inject(injectUnsaved).count()]).toEqual([['quota'], 1]);
    await browser.comeOnline();
    expect([server.rows[0].price, page.inject(injectUnsaved).count()]).toEqual([1, 0]);
  });

  it('is not stored if its transaction throws, and is removed when it is aborted', async () => {
    const { browser, store } = await shop();
    browser.network = 'offline';
    expect(() => transaction(store, 'try', () => [store.deleteOne(1), store.none()])).toThrow();
    const run = store.deleteOne(2);
    await run;
    expect(browser.waitingKeys).toHaveLength(1);
    run.abort();
    await settle();
    expect([browser.waitingKeys, store.entities()]).toEqual([[], books()]);
  });

  it('is refused past 10,000, before it is shown', async () => {
    const { store } = await shop();
    const outcome = await store.createMany(Array.from({ length: 10_001 }, () => ({ title: 'New' })));
    expect([codeOf(outcome), store.ids()]).toEqual(['quota', [1, 2, 3]]);
  });

  it('in a bulk call goes in one request if it can, and one by one once it has waited', async () => {
    const { browser, store, writes } = await shop({ fake: { bulk: true } });
    await store.patchMany([1, 2].map((id) => ({ id, price: 1 })));
    browser.network = 'offline';
    await store.deleteMany([1, 2]);
    await browser.comeOnline();
    expect(writes().map(({ name }) => name)).toEqual(['patchMany', 'delete', 'delete']);
  });
});

describe('a refused write', () => {
  const refusal = { status: 422, error: { title: ['Too long.'] } };
  async function refused(options = {}) {
    const context = await shop(options);
    context.browser.network = 'offline';
    await context.store.patchOne({ id: 1, title: 'Long', price: 1 });
    context.server.failNext('patch', refusal);
    await context.browser.comeOnline();
    return context;
  }

  it('is taken back, and is kept across reloads until it is mended', async () => {
    const { store, page, open, server, browser } = await refused();
    expect([store.entities(), store.outbox.failed()[0].error]).toEqual([books(), refusal]);
    page.kill();
    const next = (await open()).store;
    const [{ id, error, fields }] = next.outbox.failed();
    expect([error.status, error.error, fields]).toEqual([422, refusal.error, { title: 'Long', price: 1 }]);
    await next.outbox.retry(id, { title: 'Short' });
    expect([server.rows[0], next.outbox.failed(), browser.waitingKeys]).toEqual([
      { id: 1, title: 'Short', price: 1 },
      [],
      [],
    ]);
  });

  it('can be discarded', async () => {
    const { store, browser } = await refused();
    await store.outbox.discard(store.outbox.failed()[0].id);
    expect([store.outbox.failed(), browser.waitingKeys]).toEqual([[], []]);
  });

  it.each([true, false])(
    'is kept only if its caller does not get the error (awaited: %s)',
    async (awaits) => {
      const { store, server, browser } = await shop();
      server.failNext('patch', refusal);
      const run = store.patchOne({ id: 1, title: 'Long' });
      if (awaits) expect((await run).error).toBe(refusal);
      await settle();
      expect([store.outbox.failed().length, browser.waitingKeys.length]).toEqual(awaits ? [0, 0] : [1, 1]);
    },
  );

  it('waits if keepTrying says so', async () => {
    const { store } = await refused({ outbox: { keepTrying: () => true } });
    expect([store.outbox.failed(), kinds(store.outbox.waiting())]).toEqual([[], ['patch']]);
  });

  it('for a conflict says what clashed, and overwrites it on retry', async () => {
    const { browser, store, server } = await shop({
      fake: { version: 'version' },
      crud: { locking: byVersion('version') },
    });
    server.rows = [{ id: 1, title: 'One', version: 1 }];
    await store.getAll();
    browser.network = 'offline';
    await store.patchOne({ id: 1, title: 'Mine' });
    server.rows = [{ id: 1, title: 'Theirs', version: 2 }];
    await browser.comeOnline();
    const [{ id, error }] = store.outbox.failed();
    expect([error.conflict.fields, titles(store)]).toEqual([['title'], ['Theirs']]);
    await store.outbox.retry(id);
    expect(server.rows[0].title).toBe('Mine');
  });
});

it("a create's mended fields win over an earlier edit, which has failed with it", async () => {
  const { server, store } = await shop();
  for (const status of [0, 422]) server.failNext('create', { status });
  const { value } = await store.createOne({ title: 'y', price: 0 });
  await store.patchOne({ id: value.id, title: 'z', price: 2 });
  await store.outbox.flush();
  const [create, edit] = store.outbox.failed();
  expect([create.failedWith, edit.failedWith]).toEqual([undefined, create.id]);
  await store.outbox.retry(create.id, { ...create.fields, title: 'Mended' });
  expect(server.rows.slice(3)).toEqual([{ id: 4, title: 'Mended', price: 2 }]);
});

it('an edit does not name a create that is not kept as the one that it has failed with', async () => {
  const { server, store } = await shop();
  server.hold('create');
  store.createOne({ title: 'New' }).then(() => undefined);
  await settle();
  store.patchOne({ id: store.ids().at(-1), price: 2 });
  await settle();
  server.held()[0].fail({ status: 422 });
  await settle();
  expect(store.outbox.failed().map(({ kind, failedWith }) => [kind, failedWith])).toEqual([
    ['patch', undefined],
  ]);
});

it('retry reports fields for a write that is not refused', async () => {
  const { browser, page, store } = await shop();
  browser.network = 'offline';
  await store.patchOne({ id: 1, title: 'Mine' });
  await store.outbox.retry(store.outbox.waiting()[0].id, { title: 'Other' });
  expect(page.errors).toMatchObject([{ code: 'invalid-input' }]);
});

describe('unsent writes', () => {
  async function offline(act: (store: any) => Promise<unknown>, options = {}) {
    const context = await shop({ more: [undo], ...options });
    context.browser.network = 'offline';
    await act(context.store);
    await settle();
    await context.browser.comeOnline();
    expect([context.browser.waitingKeys, context.store.entities()]).toEqual([[], context.server.rows]);
    return { ...context, sent: context.writes().map(({ name, args }) => [name, ...args]) };
  }
  const last = (store: any) => store.ids().at(-1);

  it('to one row go as one request, and are still undone one by one', async () => {
    const { sent, store, server } = await offline(async (store) => {
      for (const changes of [{ price: 1 }, { title: 'Mine' }, { price: 2 }])
        await store.patchOne({ id: 1, ...changes });
    });
    expect(sent).toEqual([['patch', 1, { price: 2, title: 'Mine' }]]);
    const rows = [];
    while (store.canUndo()) {
      store.undo();
      await settle();
      rows.push(server.rows[0]);
    }
    expect(rows).toEqual([
      { id: 1, title: 'Mine', price: 1 },
      { id: 1, title: 'Book 1', price: 1 },
      books()[0],
    ]);
  });

  it('to a new row go with its create', async () => {
    const { sent } = await offline(async (store) => {
      await store.createOne({ title: 'New' });
      await store.patchOne({ id: last(store), price: 1 });
    });
    expect(sent).toEqual([['create', { title: 'New', price: 1 }]]);
  });

  it.each<[string, (store: any) => Promise<unknown>]>([
    [
      'a row that is created and deleted',
      async (store) => [
        await store.createOne({ title: 'New' }),
        await store.patchOne({ id: last(store), price: 1 }),
        await store.deleteOne(last(store)),
      ],
    ],
    ['an undone edit', async (store) => [await store.patchOne({ id: 1, price: 1 }), store.undo()]],
    ['an undone create', async (store) => [await store.createOne({ title: 'New' }), store.undo()]],
    ['an undone delete', async (store) => [await store.deleteOne(2), store.undo()]],
  ])('send nothing for %s', async (_, act) => {
    const { sent, store } = await offline(async (store) => {
      await act(store);
      await settle();
      expect(store.outbox.waiting()).toEqual([]);
    });
    expect([sent, store.entities()]).toEqual([[], books()]);
  });
});

describe('after a reload', () => {
  it.each([true, false])(
    'waiting writes show under their ids, through lists, and are sent in order (stored rows: %s)',
    async (stored) => {
      const { browser, page, store, open, server } = await shop({ stored });
      await settle(300);
      browser.network = 'down';
      await Promise.all([
        store.createOne({ title: 'New' }),
        store.patchOne({ id: 1, price: 1 }),
        store.deleteOne(2),
      ]);
      await store.patchOne({ id: 1, price: 2 });
      const shown = store.entities();
      page.kill();

      browser.network = 'up';
      server.hold('create');
      server.hold('patch');
      server.hold('delete');
      const next = (await open()).store;
      await next.getAll();
      expect(next.entities()).toEqual(shown);
      server.release();
      await next.outbox.flush();
      expect([server.rows, next.entities()]).toEqual(
        Array(2).fill([{ ...books()[0], price: 2 }, books()[2], { id: 4, title: 'New' }]),
      );
    },
  );

  it('a new write goes after those that were still being read', async () => {
    const { browser, page, store, server } = await shop();
    browser.network = 'down';
    await store.patchOne({ id: 1, title: 'Older' });
    page.kill();
    browser.network = 'up';
    await settle(1);
    const next = storeIn(await browser.open(), server);
    await next.patchOne({ id: 1, title: 'Newer' });
    await next.outbox.flush();
    expect(server.rows[0].title).toBe('Newer');
  });

  it.each([
    [true, 1, []],
    [false, 1, ['uncertain']],
  ])('a create that was on its way is not made twice (idempotent: %s)', async (idempotent, count, failed) => {
    const { browser, page, store, open, server } = await shop({ fake: { idempotent } });
    browser.onRequest = (_, name) => name === 'create' && page.kill();
    store.createOne({ title: 'New' });
    await settle();
    browser.onRequest = () => undefined;
    const next = (await open()).store;
    expect([server.rows.length - 3, next.outbox.failed().map(({ error }: any) => error.code)]).toEqual([
      count,
      failed,
    ]);
    expect(next.entities()).toEqual(server.rows);
  });

  it('a create that certainly never left waits, also without idempotency', async () => {
    const { browser, page, store, open, server } = await shop({ fake: { idempotent: false } });
    browser.network = 'offline';
    await store.createOne({ title: 'New' });
    page.kill();
    const next = (await open()).store;
    expect([titles(next), next.outbox.status()]).toEqual([['New'], 'offline']);
    await browser.comeOnline();
    expect(server.rows).toHaveLength(4);
  });
});

describe('a child in another store', () => {
  async function family() {
    const browser = new Browser();
    const [parents, children] = [
      fakeSource<any>(books(1), { idempotent: true }),
      fakeSource<any>([], { idempotent: true }),
    ];
    async function open({ withChildren = true } = {}) {
      const page = await browser.open();
      const parent = storeIn(page, parents);
      const child =
        withChildren &&
        storeIn(page, children, { key: 'reviews', crud: { references: () => ({ bookId: parent }) } });
      await settle();
      return { page, parent, child };
    }
    const first = await open();
    browser.network = 'offline';
    const { value } = await first.parent.createOne({ title: 'New' });
    expect((await first.child.createOne({ bookId: value.id })).queued).toBe(true);
    return { browser, parents, children, open, ...first };
  }

  it('gets the real id, though its parent was sent by a page that lacked its store', async () => {
    const { browser, page, open, parents, children } = await family();
    page.kill();
    browser.network = 'up';
    (await open({ withChildren: false })).page.kill();
    expect([parents.rows.length, children.rows]).toEqual([2, []]);
    await open();
    expect([children.rows, browser.waitingKeys]).toEqual([[{ id: 1, bookId: 2 }], []]);
  });

  it("has the status of its parent's outbox", async () => {
    expect((await family()).child.outbox.status()).toBe('offline');
  });

  describe('that is refused, and retried for another parent,', () => {
    async function orphan() {
      const context = await family();
      context.parents.failNext('create', { status: 422 });
      await context.browser.comeOnline();
      context.browser.network = 'offline';
      return { ...context, id: context.child.outbox.failed()[0].id };
    }

    it('is not discarded with the first', async () => {
      const { browser, parent, child, children, id } = await orphan();
      await child.outbox.retry(id, { bookId: 1 });
      await parent.outbox.discard(parent.outbox.failed()[0].id);
      await browser.comeOnline();
      expect(children.rows).toEqual([{ id: 1, bookId: 1 }]);
    });

    it('gets the real id of the second', async () => {
      const { browser, page, open, parent, child, children, id } = await orphan();
      const { value } = await parent.createOne({ title: 'Second' });
      await child.outbox.retry(id, { bookId: value.id });
      page.kill();
      browser.network = 'up';
      (await open({ withChildren: false })).page.kill();
      await open();
      expect(children.rows).toEqual([{ id: 1, bookId: 2 }]);
    });
  });

  it.each(['retry', 'discard'])(
    'fails with its parent, and follows its %s after a reload',
    async (choice) => {
      const { browser, page, open, parents, children } = await family();
      parents.failNext('create', { status: 422 });
      await browser.comeOnline();
      page.kill();
      const { parent, child } = await open();
      expect([parent, child].map(({ outbox }) => outbox.failed().length)).toEqual([1, 1]);
      await parent.outbox[choice](parent.outbox.failed()[0].id);
      await settle();
      expect([children.rows, child.outbox.failed(), browser.waitingKeys]).toEqual([
        choice === 'retry' ? [{ id: 1, bookId: 2 }] : [],
        [],
        [],
      ]);
    },
  );
});

describe('tabs', () => {
  it("each write offline, show the other's writes, and send each once", async () => {
    const { browser, store, open, server, writes } = await shop();
    const other = (await open()).store;
    browser.network = 'offline';
    await Promise.all([
      store.createOne({ title: 'First' }),
      other.createOne({ title: 'Second' }),
      other.deleteOne(1),
    ]);
    await settle();
    expect([store, other].map((one) => [titles(one).sort(), one.outbox.waiting().length])).toEqual(
      Array(2).fill([['Book 2', 'Book 3', 'First', 'Second'], 3]),
    );
    await browser.comeOnline();
    expect([writes().length, store.entityMap(), other.entityMap()]).toEqual([
      3,
      ...Array(2).fill(Object.fromEntries(server.rows.map((row) => [row.id, row]))),
    ]);
  });

  it('take over from one that has closed', async () => {
    const { browser, page, store, open, server } = await shop();
    await open();
    browser.network = 'down';
    await store.patchOne({ id: 1, price: 1 });
    await settle();
    page.kill();
    browser.network = 'up';
    await settle(2000);
    expect(server.rows[0].price).toBe(1);
  });

  it('lose nothing without locks or messages', async () => {
    const { browser, store, open, server } = await shop({ features: { locks: false, messages: false } });
    browser.network = 'offline';
    await store.createOne({ title: 'New' });
    const other = (await open()).store;
    await browser.comeOnline();
    await settle(60_000);
    expect([server.rows.length, titles(store).at(-1), titles(other).at(-1), browser.waitingKeys]).toEqual([
      4,
      'New',
      'New',
      [],
    ]);
  });
});

describe('users', () => {
  async function waiting(options = {}) {
    const context = await shop({ more: [withReset()], ...options });
    context.browser.network = 'offline';
    await context.store.createOne({ title: 'Private' });
    return context;
  }

  it('keep their writes through a logout, unseen and unsent by the next', async () => {
    const { browser, page, store, writes } = await waiting();
    page.become('bob');
    await browser.comeOnline();
    await settle(60_000);
    expect([titles(store), store.outbox.waiting(), writes(), page.errors]).toEqual([[], [], [], []]);
    page.become('ann');
    await settle();
    expect(writes()).toHaveLength(1);
  });

  it('go on after a write that was confirmed while they were away, without a conflict', async () => {
    const { page, store, server } = await shop({
      fake: { version: 'version' },
      crud: { locking: byVersion('version') },
    });
    server.rows = [{ id: 1, price: 0, version: 1 }];
    await store.getAll();
    server.hold('patch');
    for (const price of [1, 2]) {
      store.patchOne({ id: 1, price });
      await settle();
    }
    page.become('bob');
    server.release();
    await settle();
    page.become('ann');
    await settle();
    expect([server.rows[0].price, store.outbox.failed()]).toEqual([2, []]);
  });

  it('send nothing if they leave while the write is being stored', async () => {
    const { page, store, writes, browser } = await shop();
    const run = store.patchOne({ id: 1, price: 1 });
    page.user.set('bob');
    await settle();
    page.tick();
    expect([(await run).queued, writes(), browser.waitingKeys.length, page.errors]).toEqual([
      true,
      [],
      1,
      [],
    ]);
  });

  it.each<[string, (store: any, page: any) => unknown]>([
    ['resetState()', (store) => store.resetState()],
    ['clearStorage()', (store) => store.clearStorage()],
    ['resetAll with clearStorage', (_, page) => page.inject(injectResetAll)({ clearStorage: true })],
  ])('keep them through %s', async (_, act) => {
    const { page, store, browser, server } = await waiting({ stored: true });
    act(store, page);
    await settle();
    expect([titles(store).at(-1), page.errors]).toEqual(['Private', []]);
    await browser.comeOnline();
    expect(server.rows).toHaveLength(4);
  });

  it('lose them by clearAll, which does not list them', async () => {
    const { page, store, browser } = await waiting();
    const storage = page.inject(() => injectStorage(MemoryStorageProvider));
    expect(await storage.keys()).toEqual([]);
    await storage.clearAll();
    expect([store.entities(), store.outbox.waiting(), browser.waitingKeys]).toEqual([books(), [], []]);
  });

  it('keep one that is made while clearAll is at work', async () => {
    const { page, store, browser, server } = await waiting();
    const clearing = page.inject(() => injectStorage(MemoryStorageProvider)).clearAll();
    const run = store.createOne({ title: 'Later' });
    await clearing;
    expect([(await run).queued, browser.waitingKeys.length]).toEqual([true, 1]);
    await browser.comeOnline();
    expect(server.rows.slice(3)).toEqual([{ id: 4, title: 'Later' }]);
  });

  it('keep one that a store makes as it starts while clearAll is at work', async () => {
    const { browser, server } = await waiting();
    const page = await browser.open();
    const clearing = page.inject(() => injectStorage(MemoryStorageProvider)).clearAll();
    const run = storeIn(page, server).createOne({ title: 'Later' });
    await clearing;
    expect([(await run).queued, browser.waitingKeys.length]).toEqual([true, 1]);
  });

  it('lose refused ones in other tabs too', async () => {
    const { browser, page, server, open } = await waiting();
    const other = await open();
    server.failNext('create', { status: 422 });
    await browser.comeOnline();
    expect(other.store.outbox.failed()).toHaveLength(1);
    await page.inject(() => injectStorage(MemoryStorageProvider)).clearAll();
    await settle();
    expect(other.store.outbox.failed()).toEqual([]);
  });

  it('have no outbox as guests', async () => {
    const { open, browser } = await shop();
    const { store } = await open(null);
    browser.network = 'offline';
    expect([codeOf(await store.deleteOne(1)), browser.waitingKeys]).toEqual(['error', []]);
  });
});

describe('mutations', () => {
  async function page(browser: Browser, log: string[]) {
    const tab = await browser.open();
    const mutation = (name: string) =>
      asyncMutation({
        run: async (text: string) =>
          browser.network === 'up' ? log.push(`${name} ${text}`) : Promise.reject({ status: 0 }),
        onSuccess: (_, text) => log.push(`done ${text}`),
      });
    const Store = signalStore(
      withAsyncProcess(() => ({ like: mutation('like'), share: mutation('share') })),
      withOutbox('likes', MemoryStorageProvider, { mutations: ['like', 'share'] }),
    );
    return { tab, store: tab.create(Store) };
  }

  it('answer as ever while the server is there', async () => {
    const { store } = await page(new Browser(), []);
    expect([await store.like('a'), store.like.value()]).toEqual([{ status: 'success', value: 1 }, 1]);
  });

  it('send their params as they were at the call', async () => {
    const [browser, log] = [new Browser(), [] as string[]];
    const { store } = await page(browser, log);
    const form = ['typed'];
    browser.network = 'offline';
    await store.like(form);
    form.pop();
    await browser.comeOnline();
    expect(log).toEqual(['like typed', 'done typed']);
  });

  it('that could not be stored are not called queued when their user leaves', async () => {
    const browser = new Browser();
    const { tab, store } = await page(browser, []);
    browser.network = 'offline';
    const run = store.like(new File([], 'scan.pdf'));
    await settle();
    tab.become('bob');
    await settle();
    expect([await run, tab.errors.map(({ code }) => code)]).toEqual([
      { status: 'aborted' },
      ['unserializable', 'dropped'],
    ]);
  });

  it('are not reported as dropped if their user leaves at once', async () => {
    const browser = new Browser();
    const { tab, store } = await page(browser, []);
    browser.network = 'offline';
    store.like('a');
    tab.become('bob');
    await settle();
    expect([tab.errors, browser.waitingKeys.length]).toEqual([[], 1]);
  });

  it('are queued, outlast the page, and run their hooks when they are sent in order', async () => {
    const [browser, log] = [new Browser(), [] as string[]];
    const { tab, store } = await page(browser, log);
    browser.network = 'offline';
    const outcomes = [await store.like('a'), await store.share('b'), await store.like('c')];
    expect([outcomes.map(({ queued }) => queued), store.like.isLoading(), log]).toEqual([
      [true, true, true],
      false,
      [],
    ]);
    expect(store.outbox.waiting()[1]).toMatchObject({ collection: 'share', kind: 'mutation', fields: 'b' });
    tab.kill();
    browser.network = 'up';
    await (await page(browser, log)).store.outbox.flush();
    expect([log, browser.waitingKeys]).toEqual([
      ['like a', 'done a', 'share b', 'done b', 'like c', 'done c'],
      [],
    ]);
  });
});

it('sends nothing while time travel shows the past', async () => {
  const { browser, page, store, writes } = await shop();
  browser.network = 'offline';
  await store.deleteOne(1);
  const { jump } = page.app.injector.get(TIME_TRAVEL);
  jump.set(1);
  await browser.comeOnline();
  await settle(60_000);
  expect(writes()).toEqual([]);
  jump.set(0);
  page.tick();
  await settle();
  expect(writes()).toHaveLength(1);
});

it('sends the write of a store that is destroyed at once, and leaves no timer', async () => {
  const { browser, store, server } = await shop();
  browser.network = 'offline';
  await store.deleteOne(1);
  browser.network = 'up';
  store.deleteOne(2);
  store.destroy();
  await settle();
  expect([server.rows.length, browser.waitingKeys.length, jest.getTimerCount()]).toEqual([2, 1, 0]);
});

it.each([
  ['on the server', { providers: [{ provide: PLATFORM_ID, useValue: 'server' }] }],
  ['for a collection that it does not cover', { outbox: { collections: [] } }],
])('does nothing %s', async (_, options) => {
  const { browser, store } = await shop(options);
  browser.network = 'offline';
  expect([codeOf(await store.deleteOne(1)), browser.waitingKeys, store.outbox.status()]).toEqual([
    'error',
    [],
    'idle',
  ]);
});

it.each([
  [{}, MemoryStorageProvider, 'nothing to cover'],
  [{ collections: ['book'] }, MemoryStorageProvider, '"book"'],
  [{ mutations: ['save'] }, MemoryStorageProvider, '"save"'],
  [{}, UserStorageProvider, '"keys"'],
])('refuses %j with %p', (options, Provider, message) => {
  const Store = signalStore(withState({}), withOutbox('key', Provider, options));
  expect(() => createStore(Store, [{ provide: UserStorageProvider, useValue: {} }])).toThrow(message);
});

describe('nothing is lost or doubled', () => {
  const fillStorage = (browser: Browser) =>
    jest.spyOn(browser.texts, 'set').mockImplementation(() => {
      throw new DOMException('', 'QuotaExceededError');
    });

  it('when storage is too full to combine two edits', async () => {
    const { browser, page, store, open, server } = await shop();
    browser.network = 'offline';
    await store.patchOne({ id: 1, price: 1 });
    await store.patchOne({ id: 1, title: 'Mine' });
    const full = fillStorage(browser);
    await settle(5000);
    page.kill();
    full.mockRestore();
    browser.network = 'up';
    await open();
    expect(server.rows[0]).toEqual({ id: 1, title: 'Mine', price: 1 });
  });

  it('when the writes cannot be listed at first', async () => {
    const { browser, page, store, open, server } = await shop();
    browser.network = 'down';
    await store.patchOne({ id: 1, title: 'Older' });
    page.kill();
    // A reload takes time, and only the clock orders writes that have not seen each other.
    await settle(100);
    browser.network = 'up';
    jest.spyOn(browser.texts, 'keys').mockImplementationOnce(() => {
      throw new Error('busy');
    });
    const next = (await open()).store;
    await next.patchOne({ id: 1, title: 'Newer' });
    await next.outbox.flush();
    expect([server.rows[0].title, browser.waitingKeys]).toEqual(['Newer', []]);
  });

  it('when a create that has arrived is refused, and then retried', async () => {
    const { store, server } = await shop();
    server.loseNextAnswer('create');
    server.failNext('create', { status: 403 });
    await store.createOne({ title: 'New' });
    await settle(1000);
    await store.outbox.retry(store.outbox.failed()[0].id);
    expect(server.rows).toHaveLength(4);
  });

  it.each([
    ['deleteOne', 1],
    ['createOne', { id: 9, title: 'Own id' }],
  ])('when the answer to %s is lost and its repeat is refused', async (method, input) => {
    const { store, server } = await shop({ fake: { idempotent: false } });
    server.loseNextAnswer();
    await store[method](input);
    await settle(1000);
    expect([store.entities(), store.outbox.failed(), store.outbox.waiting()]).toEqual([server.rows, [], []]);
  });

  it('when the connection only seems to be back, but for the first create', async () => {
    const { browser, store, server } = await shop({ fake: { idempotent: false } });
    browser.network = 'offline';
    await store.createMany(books(5).map(({ title }) => ({ title })));
    browser.network = 'down';
    await settle(10 * 60_000);
    await browser.comeOnline();
    expect([store.outbox.failed().length, server.rows.length]).toEqual([1, 7]);
  });

  it('when a row that was created and deleted offline is brought back by undo', async () => {
    const { browser, store, server } = await shop({ more: [undo] });
    browser.network = 'offline';
    await store.deleteOne((await store.createOne({ title: 'New' })).value.id);
    await settle();
    store.undo();
    await browser.comeOnline();
    await store.outbox.flush();
    expect([server.rows[3], store.entities()]).toEqual([{ id: 4, title: 'New' }, server.rows]);
  });

  it('when one of two combined edits is aborted', async () => {
    const { browser, page, store, open, server } = await shop();
    browser.network = 'offline';
    const runs = [store.patchOne({ id: 1, price: 1 }), store.patchOne({ id: 1, title: 'Mine' })];
    await settle(2000);
    runs[1].abort();
    await settle();
    page.kill();
    browser.network = 'up';
    await open();
    expect(server.rows[0]).toEqual({ ...books()[0], price: 1 });
  });

  it("when a parent's store is reset", async () => {
    const { browser, page, store } = await shop({ more: [withReset()] });
    const children = fakeSource<any>([], { idempotent: true });
    const child = storeIn(page, children, {
      key: 'reviews',
      crud: { references: () => ({ bookId: store }) },
    });
    browser.network = 'offline';
    await child.createOne({ bookId: (await store.createOne({ title: 'New' })).value.id });
    store.resetState();
    await settle();
    await browser.comeOnline();
    expect([children.rows, child.outbox.failed()]).toEqual([[{ id: 1, bookId: 4 }], []]);
  });

  it('when calls of a mutation wait behind a slow one', async () => {
    const browser = new Browser();
    const withSave = withAsyncProcess(() => ({
      save: asyncMutation({ run: (_: number) => new Promise(() => undefined) }),
    }));
    const store = (await browser.open()).create(
      signalStore(withSave, withOutbox('saves', MemoryStorageProvider, { mutations: ['save'] })),
    );
    [1, 2, 3].forEach((count) => store.save(count));
    await settle();
    expect(browser.waitingKeys).toHaveLength(3);
  });
});

it("keeps one user's writes from the next in the same scope", async () => {
  const { browser, page, store, writes } = await shop({
    providers: [provideStorage({ scope: () => () => 'team' })],
  });
  browser.network = 'offline';
  await store.deleteOne(1);
  page.become('bob');
  await browser.comeOnline();
  expect([store.outbox.waiting(), writes()]).toEqual([[], []]);
  page.become('ann');
  await settle();
  expect(writes()).toHaveLength(1);
});

it('resolves as a success beside a second instance of its store', async () => {
  const { page, store, server } = await shop();
  storeIn(page, server);
  await settle();
  expect(codeOf(await store.patchOne({ id: 1, price: 1 }))).toBe('success');
});

it.each(['retry', 'discard'] as const)("%s takes the write's error away, in every tab", async (action) => {
  const { store, server, open } = await shop();
  const other = await open();
  const errors = () =>
    [store, other.store].flatMap((one) => [one.lastError(), one.errorOf(1)]).filter(Boolean);
  server.failNext('patch', { status: 422 });
  store.patchMany([1, 2].map((id) => ({ id, title: 'Mine' })));
  await settle();
  expect([store.lastError().code, other.store.errorOf(1).status]).toEqual(['partial', 422]);
  await store.outbox[action](store.outbox.failed()[0].id);
  await settle();
  expect(errors()).toEqual([]);
});
