// With `locking`, a waiting write never conflicts with the user's own earlier write, whichever page has sent that.
import { byVersion } from 'ngrx-snap/crud';
import { fakeSource } from 'ngrx-snap/testing';
import { Browser, settle, storeIn } from './browser';

function ordersAndLines({ stored, lag }: { stored: boolean; lag?: number }) {
  const browser = new Browser({ lag });
  const [ofOrders, ofLines] = [0, 1].map(() =>
    fakeSource<any>([{ id: 1, version: 1 }], { idempotent: true, version: 'version' }),
  );
  async function open() {
    const page = await browser.open();
    const orders = storeIn(page, ofOrders, { key: 'orders', stored });
    const crud = { locking: byVersion<any>('version'), references: () => ({ orderId: orders }) };
    const lines = storeIn(page, ofLines, { key: 'lines', stored, crud });
    await Promise.all([lines.getAll(), settle()]);
    return { page, orders, lines };
  }
  return { browser, ofOrders, ofLines, open };
}

describe.each([false, true])('rows are stored: %s', (stored) => {
  /** The first edit is confirmed, and the second waits for an order that the server cannot create yet. */
  async function halfSent() {
    const context = ordersAndLines({ stored });
    const { browser, ofOrders, ofLines, open } = context;
    const { page, orders, lines } = await open();
    browser.network = 'offline';
    await lines.patchOne({ id: 1, count: 1 });
    const { value } = await orders.createOne({});
    await lines.patchOne({ id: 1, count: 2, orderId: value.id });
    for (let tries = 0; tries < 3; tries++) ofOrders.failNext('create', { status: 503 });
    await browser.comeOnline();
    await settle(1100);
    expect([ofLines.rows[0].count, lines.outbox.waiting().length]).toEqual([1, 1]);
    return { ...context, page };
  }

  it.each([
    ['a reload', (page) => page.kill()],
    ['a logout', (page) => page.become(null)],
  ])('an edit follows a confirmed one across %s', async (_, leave) => {
    const { browser, ofLines, page, open } = await halfSent();
    leave(page);
    await settle();
    const { lines } = await open();
    await settle(120_000);
    const rows = [{ id: 1, count: 2, orderId: 2, version: 3 }];
    expect([lines.outbox.failed(), ofLines.rows, lines.entities()]).toEqual([[], rows, rows]);
    expect(browser.waitingKeys).toEqual([]);
  });

  it("it still conflicts with somebody else's", async () => {
    const { ofLines, page, open } = await halfSent();
    page.kill();
    ofLines.rows = [{ id: 1, count: 9, version: 3 }];
    const { lines } = await open();
    await settle(120_000);
    expect(lines.outbox.failed()[0].error.conflict.fields).toEqual(['count']);
    expect([ofLines.rows[0].count, lines.entities()]).toEqual([9, ofLines.rows]);
  });

  it('the confirmed one is removed when the later one is discarded', async () => {
    const { browser, open, page } = await halfSent();
    page.kill();
    browser.network = 'offline';
    const { lines } = await open();
    await lines.outbox.discard(lines.outbox.waiting()[0].id);
    expect(browser.waitingKeys.filter((key) => key.includes('lines'))).toEqual([]);
  });

  it('a delete follows an edit that another tab has sent, before this one has heard of it', async () => {
    const { browser, ofLines, open } = ordersAndLines({ stored, lag: 2 });
    const [first, second] = [await open(), await open()];
    browser.network = 'offline';
    const { value } = await first.orders.createOne({});
    await settle(3);
    await second.lines.patchOne({ id: 1, orderId: value.id });
    await second.lines.deleteOne(1);
    await settle(3);
    await browser.comeOnline();
    await settle(120_000);
    expect([second.lines.outbox.failed(), ofLines.rows]).toEqual([[], []]);
  });
});
