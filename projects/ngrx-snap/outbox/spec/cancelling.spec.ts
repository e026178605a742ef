// Writes that cancel out send nothing, also where they refer to new rows that cancel out too.
import fc from 'fast-check';
import { withUndoRedo } from 'ngrx-snap/history';
import { fakeSource } from 'ngrx-snap/testing';
import { Browser, settle, shop, storeIn } from './browser';

/** An offline store of a tree, whose root is on the server. */
async function tree(options = {}) {
  const crud = { references: () => ({ parentId: 'self' }) };
  const context = await shop({ crud, more: [withUndoRedo({ collections: [''] } as any)], ...options });
  context.browser.network = 'offline';
  const add = async (parentId?: number) => (await context.store.createOne({ parentId })).value.id;
  return { ...context, add };
}

it.each(['012', '210', '102'])('three new generations that are deleted in the order %s', async (order) => {
  const { browser, store, writes, add } = await tree();
  const ids: number[] = [];
  while (ids.length < 3) ids.push(await add(ids.at(-1)));
  for (const generation of order) await store.deleteOne(ids[+generation]);
  await settle();
  expect([store.outbox.waiting(), store.outbox.failed(), browser.waitingKeys]).toEqual([[], [], []]);
  await browser.comeOnline();
  expect([writes(), store.ids()]).toEqual([[], [1, 2, 3]]);
});

it('a new parent and its child in another store, both deleted', async () => {
  const browser = new Browser();
  const page = await browser.open();
  const server = fakeSource<any>([], { idempotent: true });
  const orders = storeIn(page, server);
  const lines = storeIn(page, server, { key: 'lines', crud: { references: () => ({ orderId: orders }) } });
  browser.network = 'offline';
  const order = (await orders.createOne({})).value;
  const line = (await lines.createOne({ orderId: order.id })).value;
  await Promise.all([orders.deleteOne(order.id), lines.deleteOne(line.id)]);
  await settle();
  await browser.comeOnline();
  expect([server.calls, browser.waitingKeys]).toEqual([[], []]);
});

it('a move to a new parent and that parent, both undone', async () => {
  const { browser, store, writes, add } = await tree();
  await store.patchOne({ id: 1, parentId: await add() });
  for (let step = 0; step < 2; step++) await Promise.all([store.undo(), settle()]);
  await browser.comeOnline();
  expect([writes(), browser.waitingKeys]).toEqual([[], []]);
});

it('a new parent is still sent for a child that stays', async () => {
  const { browser, server, store, add } = await tree();
  const parent = await add();
  await store.deleteOne(await add(parent));
  await add(parent);
  await browser.comeOnline();
  expect(server.rows.slice(3)).toEqual([{ id: 4 }, { id: 5, parentId: 4 }]);
});

it("a child that is deleted and brought back gets its parent's real id", async () => {
  const { browser, server, store, add } = await tree();
  await store.deleteOne(await add(await add()));
  await Promise.all([store.undo(), settle()]);
  await browser.comeOnline();
  expect(server.rows.slice(3)).toEqual([{ id: 4 }, { id: 5, parentId: 4 }]);
});

it('the undo of a second move to a new parent holds after a reload', async () => {
  const { browser, server, page, store, open, add } = await tree();
  for (const parentId of [await add(), await add()]) await store.patchOne({ id: 1, parentId });
  await Promise.all([store.undo(), settle()]);
  page.kill();
  await open();
  await browser.comeOnline();
  expect(server.rows[0].parentId).toBe(4);
});

it('an edit that is discarded while a test request is on its way is not sent', async () => {
  const { browser, server, store } = await shop({ fake: { idempotent: false } });
  browser.network = 'down';
  await store.patchOne({ id: 1, price: 1 });
  await store.outbox.discard(store.outbox.waiting()[0].id);
  const { value } = await store.createOne({ title: 'New' });
  await store.patchOne({ id: value.id, title: 'Discarded' });
  server.hold('getAll');
  await browser.comeOnline();
  store.outbox.discard(store.outbox.waiting()[1].id);
  server.release();
  await settle();
  expect(server.rows.slice(3)).toEqual([{ id: 4, title: 'New' }]);
});

it('after any offline edits of a tree, the server has what the store showed, and no temporary id', async () => {
  const actions = fc.constantFrom(
    'add',
    'add',
    'move',
    'moveAll',
    'delete',
    'undo',
    'undo',
    'redo',
    'reload',
  );
  const script = fc.array(fc.tuple(actions, fc.nat(9), fc.nat(9)), { minLength: 3, maxLength: 12 });
  const shapeOf = (rows: any[]) =>
    Object.fromEntries(
      rows.map(({ title, parentId }) => [title, rows.find(({ id }) => id === parentId)?.title]),
    );

  async function play(steps: [string, number, number][], bulk: boolean) {
    const context = await tree({ stored: true, fake: { bulk } });
    const { browser, server, open, writes } = context;
    let { page, store } = context;
    for (const [index, [action, first, second]] of steps.entries()) {
      const rows = store.entities();
      const [row, parent] = [first, second].map((pick) => rows.at(-1 - (pick % 3)) ?? { id: 1 });
      const isParent = rows.some(({ parentId }) => parentId === row.id);
      if (action === 'add') store.createOne({ title: `New ${index}`, parentId: parent.id });
      if (action === 'move' && row !== parent) store.patchOne({ id: row.id, parentId: parent.id });
      if (action === 'moveAll') store.patchMany([1, 2].map((id) => ({ id, parentId: parent.id })));
      if (action === 'delete' && row.id < 0 && !isParent) store.deleteOne(row.id);
      if (action === 'undo' || action === 'redo') store[action]();
      if (action === 'reload') {
        await settle(1000);
        page.kill();
        ({ page, store } = await open());
      }
      await settle();
    }
    const shown = shapeOf(store.entities());
    await browser.comeOnline();
    await settle(2000);

    expect([shapeOf(server.rows), store.outbox.failed(), browser.waitingKeys]).toEqual([shown, [], []]);
    expect(JSON.stringify(writes().map(({ args }) => args))).not.toMatch(/"parentId":-/);
    page.app.destroy();
    jest.clearAllTimers();
  }
  await fc.assert(fc.asyncProperty(script, fc.boolean(), play), { numRuns: 100 });
}, 120_000);
