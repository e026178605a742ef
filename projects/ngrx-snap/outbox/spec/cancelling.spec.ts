// Writes that cancel out send nothing, also where they refer to new rows that cancel out too.
import { signalStore, type } from '@ngrx/signals';
import fc from 'fast-check';
import { withCrud } from 'ngrx-snap/crud';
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

/** Stores of orders and of their lines over one server. `plain` names one that has no outbox. */
async function ordersAndLines({ plain = '' } = {}) {
  const browser = new Browser();
  const page = await browser.open();
  const server = fakeSource<any>([{ id: 1 }], { idempotent: true });
  const open = (key: string, crud: object) =>
    key === plain
      ? page.create(signalStore(withCrud({ entity: type<any>(), source: () => server, ...crud })))
      : storeIn(page, server, { key, crud });
  const orders = open('orders', {});
  const lines = open('lines', { references: () => ({ orderId: orders }) });
  await settle();
  return { browser, server, orders, lines };
}

it.each([
  ['one by one', (store, ids) => ids.reverse().forEach((id) => store.deleteOne(id))],
  ['in one call', (store, ids) => store.deleteMany(ids)],
])('three new generations that are deleted %s', async (_, remove) => {
  const { browser, store, writes, add } = await tree();
  const ids: number[] = [];
  while (ids.length < 3) ids.push(await add(ids.at(-1)));
  remove(store, ids);
  await settle();
  expect([store.outbox.waiting(), store.outbox.failed(), browser.waitingKeys]).toEqual([[], [], []]);
  await browser.comeOnline();
  expect([writes(), store.ids()]).toEqual([[], [1, 2, 3]]);
});

it('a new child and its parent in another store, both deleted', async () => {
  const { browser, server, orders, lines } = await ordersAndLines();
  browser.network = 'offline';
  const order = (await orders.createOne({})).value;
  const line = (await lines.createOne({ orderId: order.id })).value;
  await Promise.all([lines.deleteOne(line.id), orders.deleteOne(order.id)]);
  await settle();
  await browser.comeOnline();
  expect([server.calls, browser.waitingKeys]).toEqual([[], []]);
});

it('a new row that has moved to a new parent, both deleted', async () => {
  const { browser, store, writes, add } = await tree();
  const [id, parentId] = [await add(), await add()];
  await store.patchOne({ id, parentId });
  await store.deleteMany([id, parentId]);
  await settle();
  await browser.comeOnline();
  expect(writes()).toEqual([]);
});

it('a parent that is deleted before its child is kept, so that both can be brought back', async () => {
  const { browser, server, page, store, add } = await tree();
  const parent = await add();
  for (const id of [parent, await add(parent)]) await Promise.all([store.deleteOne(id), settle(2000)]);
  for (let step = 0; step < 2; step++) await Promise.all([store.undo(), settle()]);
  await browser.comeOnline();
  expect([server.rows.slice(3), page.errors]).toEqual([[{ id: 4 }, { id: 5, parentId: 4 }], []]);
});

describe('no temporary id reaches the server', () => {
  it("when a parent's create is undone by a soft delete", async () => {
    const browser = new Browser();
    const page = await browser.open();
    const server = fakeSource<any>([], { idempotent: true });
    const more = [withUndoRedo({ collections: [''] } as any)];
    const orders = storeIn(page, server, { crud: { softDelete: 'deletedAt' }, more });
    const lines = storeIn(page, server, { key: 'lines', crud: { references: () => ({ orderId: orders }) } });
    browser.network = 'offline';
    await lines.createOne({ orderId: (await orders.createOne({})).value.id });
    await Promise.all([orders.undo(), settle()]);
    await browser.comeOnline();
    expect(server.rows).toEqual([
      { id: 1, deletedAt: expect.any(String) },
      { id: 2, orderId: 1 },
    ]);
  });

  it("in a merged edit, when the parent's store has no outbox", async () => {
    const { server, orders, lines } = await ordersAndLines({ plain: 'orders' });
    server.hold('create');
    orders.createOne({});
    lines.patchOne({ id: 1, count: 2 });
    lines.patchOne({ id: 1, orderId: orders.ids()[0] });
    await settle();
    server.release();
    await settle();
    expect(server.rows[0]).toEqual({ id: 1, count: 2, orderId: 2 });
  });

  it('from a child without an outbox, when its parent is cancelled', async () => {
    const { browser, server, orders, lines } = await ordersAndLines({ plain: 'lines' });
    browser.network = 'offline';
    const order = (await orders.createOne({})).value;
    const line = lines.createOne({ orderId: order.id });
    await orders.deleteOne(order.id);
    expect([await line, server.calls]).toMatchObject([{ error: { code: 'not-found' } }, []]);
  });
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
