import { byVersion } from 'ngrx-snap/crud';
import { withUndoRedo } from 'ngrx-snap/history';
import { settle, shop, storeIn } from './browser';

/** Row 1 has got a price, which is taken out again offline. Meanwhile somebody else changes its title. */
async function undoneOffline(options = {}) {
  const context = await shop({ more: [withUndoRedo({ collections: [''] } as any)], ...options });
  const { browser, server, store } = context;
  await store.patchOne({ id: 1, price: 1 });
  browser.network = 'offline';

  store.undo();
  await settle();
  await server.patch!(1, { title: 'Theirs' }, {} as any);
  return context;
}

describe.each([
  ['without locking', {}],
  ['with locking', { fake: { version: 'version' }, crud: { locking: byVersion('version') } }],
])('an undo that takes a key out, %s', (_, options) => {
  const withoutVersion = ({ version: _, ...row }: any) => row;

  it("leaves somebody else's change after a reload", async () => {
    const { browser, page, server, open } = await undoneOffline(options);
    page.kill();
    browser.network = 'up';
    const next = await open();
    const rows = [server.rows[0], next.store.entities()[0]].map(withoutVersion);
    expect([rows, next.page.errors]).toStrictEqual([Array(2).fill({ id: 1, title: 'Theirs' }), []]);
  });

  it("leaves somebody else's change when it goes with a later edit", async () => {
    const { browser, store, server } = await undoneOffline(options);
    await store.patchOne({ id: 1, note: 'Mine' });
    await browser.comeOnline();
    expect(withoutVersion(server.rows[0])).toStrictEqual({ id: 1, title: 'Theirs', note: 'Mine' });
  });
});

it("shows somebody else's change while it waits", async () => {
  const { browser, page, server, open } = await undoneOffline();
  page.kill();
  browser.network = 'up';
  server.hold('update');
  expect((await open()).store.entities()[0]).toStrictEqual({ id: 1, title: 'Theirs' });
});

it('goes with an earlier edit from another tab', async () => {
  const context = await shop({ more: [withUndoRedo({ collections: [''] } as any)] });
  const { browser, server, store, open } = context;
  const other = await open();
  await store.patchOne({ id: 1, price: 1 });
  browser.network = 'offline';
  await other.store.patchOne({ id: 1, note: 'Mine' });
  await settle();
  store.undo();
  await settle();
  await server.patch!(1, { title: 'Theirs' }, {} as any);
  await browser.comeOnline();
  await settle(60_000);
  expect(server.rows[0]).toStrictEqual({ id: 1, title: 'Theirs', note: 'Mine' });
});

it.each(['a reload', 'a later edit'])(
  "spares somebody else's value of its own field, after %s",
  async (event) => {
    const { browser, page, server, store, open } = await undoneOffline();
    await server.patch!(1, { price: 99 }, {} as any);
    if (event === 'a reload') page.kill();
    else await store.patchOne({ id: 1, note: 'Mine' });
    await browser.comeOnline();
    await open();
    expect(server.rows[0]).toMatchObject({ title: 'Theirs', price: 99 });
  },
);

it('leaves a redo only the fields that it has taken back', async () => {
  const { server, store } = await shop({ more: [withUndoRedo({ collections: [''] } as any)] });
  await store.patchOne({ id: 1, price: 1, note: 'Mine' });
  await server.patch!(1, { price: 99 }, {} as any);
  for (const move of [store.undo, store.redo]) {
    move();
    await settle();
  }
  expect(server.rows[0]).toEqual({ id: 1, title: 'Book 1', price: 99, note: 'Mine' });
});

it('shows the key as gone when it has gone with an earlier undo', async () => {
  const { browser, server, store } = await shop({ more: [withUndoRedo({ collections: [''] } as any)] });
  await store.patchOne({ id: 1, price: 1 });
  await store.patchOne({ id: 1, title: 'Mine' });
  browser.network = 'offline';
  store.undo();
  store.undo();
  await settle();
  await browser.comeOnline();
  expect([server.rows[0], store.entities()[0]]).toStrictEqual(Array(2).fill({ id: 1, title: 'Book 1' }));
});

describe('a migration', () => {
  const names: Record<string, string> = { title: 'name', price: 'cost' };
  const rename = ({ fields, ...write }: any) => ({
    ...write,
    fields: Object.fromEntries(Object.entries(fields).map(([key, value]) => [names[key] ?? key, value])),
  });
  const outbox = { version: 1, migrations: { 1: rename } };

  it('renames what an undo removes and expects', async () => {
    const { browser, page, server } = await undoneOffline();
    page.kill();
    server.rows = [{ id: 1, name: 'Theirs', cost: 1 }];
    browser.network = 'up';
    storeIn(await browser.open(), server, { outbox });
    await settle();
    expect(server.rows).toStrictEqual([{ id: 1, name: 'Theirs' }]);
  });

  it("renames a write's base, which would otherwise conflict", async () => {
    const crud = { locking: byVersion('version') };
    const { browser, page, server, store } = await shop({ crud, fake: { version: 'version' } });
    server.rows = [{ id: 1, title: 'Old', version: 1 }];
    await store.getAll();
    browser.network = 'offline';
    await store.patchOne({ id: 1, title: 'Mine' });
    page.kill();
    server.rows = [{ id: 1, name: 'Old', note: 'Theirs', version: 2 }];
    browser.network = 'up';
    storeIn(await browser.open(), server, { crud, outbox });
    await settle();
    expect(server.rows).toEqual([{ id: 1, name: 'Mine', note: 'Theirs', version: 3 }]);
  });
});

it('an undo of an edit that has no answer yet holds after a reload, whatever the server makes of that edit', async () => {
  const { browser, page, server, store, open } = await shop({
    more: [withUndoRedo({ collections: [''] } as any)],
  });
  const patch = server.patch!;
  server.patch = (id, changes, context) => patch(id, { title: changes.title.replace('!', '') }, context);
  browser.network = 'down';
  await store.patchOne({ id: 1, title: 'New!' });
  store.undo();
  await settle();
  page.kill();
  browser.network = 'up';
  await open();
  expect(server.rows[0].title).toBe('Book 1');
});

it('an undo of a reference to a row that is not created yet holds after a reload', async () => {
  const crud = { references: () => ({ sequelId: 'self' }) };
  const { browser, page, server, store, open } = await shop({
    crud,
    more: [withUndoRedo({ collections: [''] } as any)],
  });
  await store.patchOne({ id: 1, sequelId: 2 });
  browser.network = 'offline';
  const { value } = await store.createOne({ title: 'New' });
  await store.patchOne({ id: 1, sequelId: value.id });
  store.undo();
  await settle();
  page.kill();
  browser.network = 'up';
  await open();
  expect(server.rows[0].sequelId).toBe(2);
});

it('an undo is refused, and sends no part of a row as the whole, if the row cannot be had', async () => {
  const { browser, page, server } = await undoneOffline();
  page.kill();
  delete server.getOne;
  browser.network = 'up';
  const store = storeIn(await browser.open(), server);
  await settle();
  expect([server.rows[0].title, store.outbox.failed()[0].error.code]).toEqual(['Theirs', 'not-found']);
  await store.getAll();
  await store.outbox.retry(store.outbox.failed()[0].id);
  await settle();
  expect(server.rows[0]).toStrictEqual({ id: 1, title: 'Theirs' });
});

it("a redo that waits behind its undo spares somebody else's value after a reload", async () => {
  const { browser, page, server, store, open } = await shop({
    more: [withUndoRedo({ collections: [''] } as any)],
  });
  await store.patchOne({ id: 1, title: 'Mine' });
  browser.network = 'down';
  for (const move of [store.undo, store.redo]) {
    move();
    await settle();
  }
  await server.patch!(1, { title: 'Theirs' }, {} as any);
  page.kill();
  browser.network = 'up';
  server.hold('patch');
  await open();
  server.release();
  await settle(60_000);
  expect(server.rows[0].title).toBe('Theirs');
});

describe('where the server rounds a value', () => {
  async function roundingShop() {
    const context = await shop({ more: [withUndoRedo({ collections: [''] } as any)] });
    const { server, store } = context;
    const patch = server.patch!;
    server.patch = (id, { price }, call) => patch(id, { price: Math.round(price) }, call);
    await store.patchOne({ id: 1, price: 5 });
    async function play(...moves: (() => unknown)[]) {
      const shown = [];
      for (const move of moves) {
        move();
        await settle();
        shown.push(store.entities()[0].price);
      }
      return shown;
    }
    const edit = (price: number) => () => store.patchOne({ id: 1, price });
    return { ...context, play, edit, undo: store.undo, redo: store.redo };
  }

  it('shows and sends moves that wait behind each other', async () => {
    const { browser, server, play, edit, undo, redo } = await roundingShop();
    await play(edit(9.999), undo);
    browser.network = 'down';
    const shown = await play(redo, undo, redo, undo);
    await browser.comeOnline();
    expect([shown, server.rows[0].price]).toEqual([[9.999, 5, 9.999, 5], 5]);
  });

  it('undoes two edits of which the first has no answer yet', async () => {
    const { browser, server, play, edit, undo } = await roundingShop();
    browser.network = 'down';
    await play(edit(9.999), edit(20.4), undo, undo);
    await browser.comeOnline();
    expect(server.rows[0].price).toBe(5);
  });

  it('undoes two edits that went as one request', async () => {
    const { browser, play, edit, undo } = await roundingShop();
    browser.network = 'offline';
    await play(edit(9.999), edit(20.4));
    await browser.comeOnline();
    expect(await play(undo, undo)).toEqual([10, 5]);
  });

  it("shows the server's value again when a redo cancels its undo", async () => {
    const { browser, play, edit, undo, redo } = await roundingShop();
    await play(edit(9.999));
    browser.network = 'offline';
    expect(await play(undo, redo)).toEqual([5, 10]);
  });

  it('sends an undo after such a pair, also from the next page', async () => {
    const { browser, page, server, open, play, edit, undo, redo } = await roundingShop();
    await play(edit(9.999));
    browser.network = 'offline';
    await play(undo, redo, undo);
    page.kill();
    browser.network = 'up';
    await open();
    expect(server.rows[0].price).toBe(5);
  });
});

it("a redo spares somebody else's value while its undo still waits for its turn", async () => {
  const { server, store } = await shop({ more: [withUndoRedo({ collections: [''] } as any)] });
  await store.patchOne({ id: 1, title: 'Mine' });
  await server.patch!(1, { title: 'Theirs' }, {} as any);
  await store.getAll();
  server.hold('patch');
  store.patchOne({ id: 1, price: 1 });
  await settle();
  for (const move of [store.undo, store.undo, store.redo]) move();
  expect(store.entities()[0].title).toBe('Theirs');
});

describe("somebody else's change", () => {
  async function lockedShop() {
    const context = await shop({
      more: [withUndoRedo({ collections: [''] } as any)],
      fake: { version: 'version' },
      crud: { locking: byVersion('version') },
    });
    context.server.rows = [{ id: 1, title: 'Old', stock: 1, version: 1 }];
    await context.store.getAll();
    return context;
  }

  it('stays when an update that was put on top of it is undone', async () => {
    const { server, store } = await lockedShop();
    await server.patch!(1, { title: 'Theirs' }, {} as any);
    await store.updateOne({ ...store.entities()[0], stock: 7 });
    store.undo();
    await settle();
    expect(server.rows[0]).toMatchObject({ title: 'Theirs', stock: 1 });
  });

  it('is shown as soon as an undo has read it, since the next edit is based on it', async () => {
    const { server, store } = await lockedShop();
    await store.patchOne({ id: 1, price: 1 });
    await server.patch!(1, { title: 'Theirs' }, {} as any);
    server.hold('update');
    store.undo();
    await settle();
    expect(store.entities()[0].title).toBe('Theirs');
  });

  it("stays although the server once made that value of the user's", async () => {
    const { server, store } = await lockedShop();
    const patch = server.patch!;
    server.patch = (id, _, call) => patch(id, { stock: 5 }, call);
    await store.patchOne({ id: 1, stock: 10 });
    server.patch = patch;
    for (const stock of [2, 10]) await store.patchOne({ id: 1, stock });
    await patch(1, { stock: 5 }, {} as any);
    await store.getAll();
    store.undo();
    await settle();
    expect(server.rows[0].stock).toBe(5);
  });
});

it('an update that goes with the undo of a bulk call does not take the bulk route', async () => {
  const { browser, store, server } = await shop({
    fake: { bulk: true },
    more: [withUndoRedo({ collections: [''] } as any)],
  });
  browser.network = 'offline';
  await store.patchMany([1, 2].map((id) => ({ id, title: 'Both' })));
  browser.network = 'down';
  await settle(600);
  store.undo();
  await settle(600);
  await store.updateOne({ id: 1, title: 'Mine' });
  await browser.comeOnline();
  expect([server.rows.map(({ title }) => title), store.outbox.failed()]).toEqual([
    ['Mine', 'Book 2', 'Book 3'],
    [],
  ]);
});

it('an edit that its undo has cancelled can be redone with a second tab open', async () => {
  const { browser, store, server, open } = await shop({ more: [withUndoRedo({ collections: [''] } as any)] });
  await open();
  browser.network = 'offline';
  await store.patchOne({ id: 1, title: 'Mine' });
  for (const move of [store.undo, store.redo]) {
    move();
    await settle(600);
  }
  await browser.comeOnline();
  expect(server.rows[0].title).toBe('Mine');
});

describe('the redo of a create with softDelete', () => {
  const softShop = () =>
    shop({ crud: { softDelete: 'deletedAt' }, more: [withUndoRedo({ collections: [''] } as any)] });
  const active = (rows: any[]) => rows.slice(3).flatMap(({ title, deletedAt }) => (deletedAt ? [] : title));

  it('creates the rows that never left, and restores the others', async () => {
    const { browser, store, server, writes } = await softShop();
    browser.onRequest = () => (browser.network = 'offline');
    await store.createMany([{ title: 'Sent' }, { title: 'Unsent' }]);
    browser.onRequest = () => undefined;
    store.undo();
    await settle();
    await browser.comeOnline();
    expect(writes().map(({ name }) => name)).toEqual(['create', 'delete']);

    store.redo();
    await settle();
    expect([active(server.rows), active(store.entities())]).toEqual(Array(2).fill(['Sent', 'Unsent']));
  });

  it('can be undone and redone again', async () => {
    const { browser, store } = await softShop();
    browser.network = 'offline';
    await store.createOne({ title: 'New' });
    for (const move of [store.undo, store.redo, store.undo, store.redo]) {
      move();
      await settle(600);
    }
    expect([active(store.entities()), store.canUndo()]).toEqual([['New'], true]);
  });

  it('keeps the row when it waits right behind its undo', async () => {
    const { browser, store, server } = await softShop();
    browser.network = 'offline';
    await store.createOne({ title: 'New' });
    store.undo();
    store.redo();
    await settle();
    await browser.comeOnline();
    expect([active(server.rows), active(store.entities())]).toEqual([['New'], ['New']]);
  });
});
