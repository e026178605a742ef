// Tabs whose knowledge of the outbox differs, because messages between them are late or missing.
import { withUndoRedo } from 'ngrx-snap/history';
import { type Page, settle, shop, storeIn } from './browser';

/** Lets each call of its storage take a millisecond. */
function slowDown({ memory }: Page) {
  for (const name of ['get', 'set', 'clear', 'keys']) {
    const call = memory[name];
    memory[name] = (...args) => new Promise((resolve) => setTimeout(resolve, 1)).then(() => call(...args));
  }
}

/** Holds back the answers to one kind of storage call, for the keys that `applies` to, by 50 ms. */
function answerLate({ memory }: Page, name: string, applies = (_key: string) => true) {
  const call = memory[name];
  memory[name] = async (key: string) => {
    const answer = await call(key);
    if (applies(key)) await new Promise((resolve) => setTimeout(resolve, 50));
    return answer;
  };
}

describe('writes that one tab has merged, and another sends', () => {
  it('keep a create that a delete and its undo have followed', async () => {
    const { browser, page, server, store, open } = await shop({
      more: [withUndoRedo({ collections: [''] } as any)],
    });
    const other = await open();
    browser.network = 'offline';
    const { value } = await store.createOne({ title: 'Mine' });
    await settle(1200);
    store.deleteOne(value.id);
    store.undo();
    await settle();
    await store.outbox.flush();
    page.kill();
    await browser.comeOnline();
    expect([server.rows[3]?.title, other.store.entities()[3]?.title]).toEqual(['Mine', 'Mine']);
  });

  it('keep an edit that the sending tab has never heard of', async () => {
    const { browser, page, server, store, open } = await shop({ features: { messages: false } });
    browser.network = 'offline';
    await store.patchOne({ id: 1, title: 'Mine' });
    await open();
    await store.patchOne({ id: 1, price: 7 });
    await store.outbox.flush();
    page.kill();
    await browser.comeOnline();
    expect(server.rows[0]).toEqual({ id: 1, title: 'Mine', price: 7 });
  });
});

describe('a tab that hears nothing of the others', () => {
  it.each(['sent', 'discarded'])(
    'lists no edit as failed that another has %s with its create',
    async (end) => {
      const { browser, server, store, open } = await shop({ features: { messages: false } });
      browser.network = 'offline';
      const { value } = await store.createOne({ title: 'New' });
      await store.patchOne({ id: value.id, price: 7 });
      const { outbox } = (await open()).store;
      if (end === 'discarded') await outbox.discard(outbox.waiting()[0].id);
      browser.network = 'up';
      await outbox.flush();
      await settle(5000);
      expect(server.rows.slice(3)).toEqual(end === 'sent' ? [{ id: 4, title: 'New', price: 7 }] : []);
      expect([store.outbox.waiting(), store.outbox.failed(), store.lastError()]).toEqual([[], [], undefined]);
    },
  );

  it('sends an older edit that it finds before its own, which it has tried already', async () => {
    const { browser, server, store, open } = await shop({ features: { messages: false } });
    const other = await open();
    browser.network = 'offline';
    await other.store.patchOne({ id: 1, title: 'Older' });
    other.page.kill();
    await settle(1000);
    await store.patchOne({ id: 1, title: 'Newer' });
    await browser.comeOnline();
    expect(server.rows[0].title).toBe('Newer');
  });
});

describe('news that is older than the end of its write', () => {
  it('does not bring back a discarded one, whenever another tab tries it', async () => {
    for (let delay = 0; delay < 16; delay++) {
      const { browser, page, store, open, writes } = await shop();
      const other = await open();
      browser.network = 'offline';
      await store.patchOne({ id: 1, title: 'Given up' });
      await settle();
      [page, other.page].forEach(slowDown);
      void other.store.outbox.flush();
      await settle(delay);
      void store.outbox.discard(store.outbox.waiting()[0].id);
      await settle(100);
      await browser.comeOnline();
      await settle(5000);
      expect([delay, writes(), store.outbox.waiting()]).toEqual([delay, [], []]);
    }
  });

  it("does not put an edit's answer over that of the next", async () => {
    const { browser, server, store, open } = await shop({ features: { lag: 5 } });
    const other = await open();
    browser.network = 'offline';
    await store.patchOne({ id: 1, price: 1 });
    await settle(100);
    browser.network = 'up';
    await other.store.outbox.flush();
    await store.outbox.flush();
    await store.patchOne({ id: 1, price: 2 });
    await settle(100);
    expect([server.rows[0].price, store.entities()[0].price]).toEqual([2, 2]);
  });

  it('does not bring back a confirmed create, for the next edit to wait for', async () => {
    const { browser, server, store, open } = await shop({ features: { lag: 5 } });
    const other = await open();
    browser.network = 'offline';
    await other.store.createOne({ title: 'New' });
    other.page.kill();
    browser.network = 'up';
    await store.outbox.flush();
    await settle(10);
    expect(store.outbox.waiting()).toEqual([]);
    await store.patchOne({ id: 4, price: 7 });
    expect(server.rows.slice(3)).toEqual([{ id: 4, title: 'New', price: 7 }]);
  });
});

describe('a tab that is still reading storage', () => {
  async function withLoadingTab() {
    const context = await shop();
    const page = await context.browser.open();
    answerLate(page, 'keys');
    const store = storeIn(page, context.server);
    store.getAll();
    await settle();
    return { ...context, loading: { page, store } };
  }

  it('keeps no refusal that the caller in another tab has got', async () => {
    const { server, store, loading } = await withLoadingTab();
    server.failNext('patch', { status: 422 });
    await store.patchOne({ id: 1, title: 'Refused' }).then(() => undefined);
    await settle(5000);
    expect([loading.store.outbox.failed(), loading.store.lastError()]).toEqual([[], undefined]);
  });

  it('counts edits as stored that another tab merges meanwhile', async () => {
    const { browser, store, loading } = await withLoadingTab();
    browser.network = 'offline';
    await store.patchOne({ id: 1, title: 'Mine' });
    await store.patchOne({ id: 1, price: 7 });
    await store.outbox.flush();
    await settle(5000);
    expect(loading.store.outbox.waiting()).toHaveLength(1);
    loading.page.become('bob');
    await settle();
    expect(loading.page.errors).toEqual([]);
  });

  it('does not send a create that is discarded after it was read', async () => {
    const { browser, server, store, open } = await shop();
    const { page } = await open();
    page.window.dispatchEvent(new Event('pagehide'));
    browser.network = 'offline';
    await store.createOne({ title: 'Given up' });
    await store.patchOne({ id: 1, price: 7 });
    const [create, edit] = store.outbox.waiting();
    answerLate(page, 'get', (key) => key.endsWith(edit.id));
    page.window.dispatchEvent(new Event('pageshow'));
    await settle(5);
    await store.outbox.discard(create.id);
    await settle(100);
    await browser.comeOnline();
    await settle(5000);
    expect(server.rows.map(({ title }) => title)).toEqual(['Book 1', 'Book 2', 'Book 3']);
  });
});

describe('two merged edits', () => {
  async function merged() {
    const context = await shop();
    const { browser, store } = context;
    const other = await context.open();
    browser.network = 'offline';
    const first = store.patchOne({ id: 1, title: 'Mine' });
    await first;
    await store.patchOne({ id: 1, price: 7 });
    await store.outbox.flush();
    await settle();
    expect(other.store.outbox.waiting()).toHaveLength(1);
    return { ...context, other, first };
  }

  it.each(['this', 'another'])(
    'keep the second when the first is aborted, for %s tab to send',
    async (tab) => {
      const { browser, page, server, store, other, first } = await merged();
      first.abort();
      await settle();
      for (const { outbox } of [store, other.store])
        expect(outbox.waiting().map(({ fields }) => fields)).toEqual([{ price: 7 }]);
      (tab === 'this' ? other.page : page).kill();
      await browser.comeOnline();
      expect([server.rows[0], browser.waitingKeys]).toEqual([{ id: 1, title: 'Book 1', price: 7 }, []]);
    },
  );

  it('are not sent again when the first is aborted after its store has gone', async () => {
    const { browser, server, store, other, first, open } = await merged();
    store.destroy();
    await browser.comeOnline();
    await other.store.patchOne({ id: 1, price: 99 });
    first.abort();
    await open();
    await browser.comeOnline();
    expect(server.rows[0]).toEqual({ id: 1, title: 'Mine', price: 99 });
  });

  it('send nothing when each is aborted in its own tab', async () => {
    const { browser, store, open, writes } = await shop();
    const other = await open();
    browser.network = 'offline';
    const first = store.patchOne({ id: 1, title: 'Mine' });
    await settle(10);
    const second = other.store.patchOne({ id: 1, price: 7 });
    await settle(10);
    await store.outbox.flush();
    for (const run of [second, first]) {
      run.abort();
      await settle(10);
    }
    await browser.comeOnline();
    expect([writes(), browser.waitingKeys]).toEqual([[], []]);
  });

  it('are discarded as one', async () => {
    const { browser, store, other, writes } = await merged();
    await other.store.outbox.discard(other.store.outbox.waiting()[0].id);
    await browser.comeOnline();
    expect([writes(), store.outbox.waiting(), browser.waitingKeys]).toEqual([[], [], []]);
  });
});
