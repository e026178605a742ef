// A write that waits for a parent in another store keeps its place while that store's outbox is opened anew.
import { withReset } from 'ngrx-snap';
import { fakeSource } from 'ngrx-snap/testing';
import { Browser, settle, storeIn } from './browser';

describe.each([false, true])('rows are stored: %s', (stored) => {
  it.each([
    ['a logout', (page) => page.become(null)],
    ["another user's visit", (page) => page.become('bob')],
    ["a reset of the parent's store", (_, orders) => orders.resetState()],
  ])('a move to a new parent stays ahead of the move back, across %s', async (_, interrupt) => {
    const browser = new Browser();
    const page = await browser.open();
    const [ofOrders, ofLines] = [0, 1].map(() => fakeSource<any>([{ id: 1 }], { idempotent: true }));
    const orders = storeIn(page, ofOrders, { key: 'orders', stored, more: [withReset()] });
    const crud = { references: () => ({ orderId: orders }) };
    const lines = storeIn(page, ofLines, { key: 'lines', stored, crud });
    await Promise.all([lines.getAll(), settle()]);

    browser.network = 'offline';
    const { value } = await orders.createOne({});
    await lines.createOne({ orderId: value.id });
    for (const orderId of [value.id, 1]) await lines.patchOne({ id: 1, orderId });
    interrupt(page, orders);
    await settle();
    page.become('ann');
    await settle();
    expect([lines.outbox.waiting().length, lines.outbox.failed()]).toEqual([3, []]);

    await browser.comeOnline();
    await lines.getAll();
    const rows = [
      { id: 1, orderId: 1 },
      { id: 2, orderId: 2 },
    ];
    expect([ofLines.rows, lines.entities(), page.errors]).toEqual([rows, rows, []]);
  });
});

it("a reset of the parent's store does not lose the child store's write that could not be stored", async () => {
  const browser = new Browser();
  const page = await browser.open();
  const [ofOrders, ofLines] = [0, 1].map(() => fakeSource<any>([{ id: 1 }], { idempotent: true }));
  const orders = storeIn(page, ofOrders, { key: 'orders', more: [withReset()] });
  const lines = storeIn(page, ofLines, { key: 'lines', crud: { references: () => ({ orderId: orders }) } });
  await Promise.all([lines.getAll(), settle()]);

  browser.network = 'offline';
  await lines.patchOne({ id: 1, orderId: (await orders.createOne({})).value.id });
  const upload = lines.createOne({ scan: new File(['x'], 'scan.pdf') });
  await settle();
  orders.resetState();
  await settle();
  await browser.comeOnline();
  expect((await upload).status).toBe('success');
  expect(ofLines.rows).toMatchObject([{ id: 1, orderId: 2 }, { id: 2 }]);
});
