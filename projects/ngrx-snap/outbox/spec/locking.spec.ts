// With `locking`, a waiting write conflicts with other people's changes, and not with the user's own from whichever page.
import { signalStore, type } from '@ngrx/signals';
import { byEtag, byVersion, restSource, withCrud } from 'ngrx-snap/crud';
import { withOutbox } from 'ngrx-snap/outbox';
import { MemoryStorageProvider } from 'ngrx-snap/storage';
import { fakeSource } from 'ngrx-snap/testing';
import { setUpApp } from '../../spec/recipes/support';
import { createStore } from '../../spec/support/stores';
import { Browser, settle, storeIn } from './browser';

function ordersAndLines({ stored, lag, softDelete }: { stored: boolean; lag?: number; softDelete?: string }) {
  const browser = new Browser({ lag });
  const [ofOrders, ofLines] = [0, 1].map(() =>
    fakeSource<any>([{ id: 1, version: 1 }], { idempotent: true, version: 'version' }),
  );
  async function open() {
    const page = await browser.open();
    const orders = storeIn(page, ofOrders, { key: 'orders', stored });
    const crud = { locking: byVersion<any>('version'), softDelete, references: () => ({ orderId: orders }) };
    const lines = storeIn(page, ofLines, { key: 'lines', stored, crud });
    await Promise.all([lines.getAll(), settle()]);
    return { page, orders, lines };
  }
  return { browser, ofOrders, ofLines, open };
}

describe.each([false, true])('rows are stored: %s', (stored) => {
  /** The first edit is confirmed, and the second waits for an order that the server cannot create yet. */
  async function halfSent(...thenFailsWith: number[]) {
    const context = ordersAndLines({ stored });
    const { browser, ofOrders, ofLines, open } = context;
    const { page, orders, lines } = await open();
    browser.network = 'offline';
    await lines.patchOne({ id: 1, count: 1 });
    const { value } = await orders.createOne({});
    await lines.patchOne({ id: 1, count: 2, orderId: value.id });
    for (const status of [503, 503, 503, ...thenFailsWith]) ofOrders.failNext('create', { status });
    await browser.comeOnline();
    await settle(1100);
    expect([ofLines.rows[0].count, lines.outbox.waiting().length]).toEqual([1, 1]);
    return { ...context, page, orders, lines };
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

  it('the confirmed one is removed, so that the next page does not show its answer over newer data', async () => {
    const { browser, ofLines, open, page } = await halfSent();
    expect(browser.waitingKeys.filter((key) => key.includes('lines'))).toHaveLength(1);
    ofLines.rows = [{ id: 1, count: 1, note: 'theirs', version: 3 }];
    page.kill();
    const { lines } = await open();
    await settle(1100);
    expect(lines.entities()).toMatchObject([{ count: 2, note: 'theirs' }]);
  });

  it('an edit follows a confirmed one after its parent was refused and retried', async () => {
    const { ofLines, orders, lines } = await halfSent(422);
    await settle(120_000);
    await orders.outbox.retry(orders.outbox.failed()[0].id);
    await settle();
    expect([lines.outbox.failed(), ofLines.rows[0].count]).toEqual([[], 2]);
  });

  it("an edit of a new row that is retried with its parent does not overwrite somebody else's", async () => {
    const { browser, ofOrders, ofLines, open } = ordersAndLines({ stored });
    const { orders, lines } = await open();
    browser.network = 'offline';
    const line = (await lines.createOne({ count: 1 })).value;
    await lines.patchOne({ id: line.id, count: 2, orderId: (await orders.createOne({})).value.id });
    for (const status of [503, 422]) ofOrders.failNext('create', { status });
    await browser.comeOnline();
    await settle(120_000);

    ofLines.rows = [{ id: 2, count: 9, version: 2 }];
    await lines.getAll();
    await orders.outbox.retry(orders.outbox.failed()[0].id);
    await settle();
    expect([lines.outbox.failed()[0].error.code, ofLines.rows[0].count]).toEqual(['conflict', 9]);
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

describe("an edit made after somebody else's change has arrived, while an earlier edit waits", () => {
  const row = { id: 1, count: 0, note: 'first', version: 1 };

  async function editTheirNote(note: string) {
    const { browser, ofLines, open } = ordersAndLines({ stored: false });
    ofLines.rows = [row];
    const { lines } = await open();
    ofLines.failNext('patch', { status: 503 });
    await lines.patchOne({ id: 1, count: 1 });
    ofLines.rows = [{ ...row, note: 'theirs', version: 2 }];
    await lines.getAll();
    await lines.patchOne({ id: 1, note });
    return { browser, ofLines, lines };
  }

  it.each(['first', 'mine'])('is sent: %s', async (note) => {
    const { ofLines, lines } = await editTheirNote(note);
    await settle(120_000);
    expect([lines.outbox.failed(), ofLines.rows]).toMatchObject([[], [{ count: 1, note }]]);
  });

  it('conflicts if they go back to the old value', async () => {
    const { ofLines, lines } = await editTheirNote('mine');
    ofLines.rows = [{ ...row, version: 3 }];
    await settle(120_000);
    expect(ofLines.rows).toMatchObject([{ count: 1, note: 'first' }]);
    expect(lines.outbox.failed()[0].error.conflict.fields).toEqual(['note']);
  });
});

describe('behind a write that may have arrived', () => {
  const row = { id: 1, count: 0, note: 'first', version: 1 };

  it.each([
    ['a patch of their field conflicts', 'patchOne', { id: 1, note: 'mine' }, ['conflict']],
    ['an update of another field keeps theirs', 'updateOne', { ...row, count: 1, price: 5 }, []],
  ])('%s', async (_, method, input, codes) => {
    const { ofLines, open } = ordersAndLines({ stored: false });
    ofLines.rows = [row];
    const { lines } = await open();
    ofLines.failNext('patch', { status: 502 });
    await lines.patchOne({ id: 1, count: 1 });
    await lines[method](input);
    ofLines.rows = [{ ...row, count: 1, note: 'theirs', version: 3 }];
    await settle(120_000);
    expect(lines.outbox.failed().map(({ error }) => error.code)).toEqual(codes);
    expect(ofLines.rows[0].note).toBe('theirs');
  });

  it('an edit after a soft delete and a restore conflicts with theirs', async () => {
    const { ofLines, open } = ordersAndLines({ stored: false, softDelete: 'deletedAt' });
    ofLines.rows = [row];
    const { lines } = await open();
    ofLines.failNext('delete', { status: 502 });
    await lines.deleteOne(1);
    await lines.restoreOne(1);
    await lines.patchOne({ id: 1, note: 'mine' });
    ofLines.rows = [{ ...row, deletedAt: '2026-01-01T00:00:00Z', note: 'theirs', version: 3 }];
    await settle(120_000);
    expect([lines.outbox.failed()[0]?.error.code, ofLines.rows[0].note]).toEqual(['conflict', 'theirs']);
  });

  it.each(['first', 'mine'])(
    'a form that has shown their note sets it to %s, behind a patch with a version',
    async (note) => {
      const { ofLines, open } = ordersAndLines({ stored: false });
      ofLines.rows = [row];
      const { lines } = await open();
      ofLines.failNext('patch', { status: 502 });
      await lines.patchOne({ id: 1, version: 1, count: 1 });
      ofLines.rows = [{ ...row, count: 1, note: 'theirs', version: 3 }];
      await lines.getAll();
      await lines.updateOne({ ...lines.entities()[0], note });
      await settle(120_000);
      expect([lines.outbox.failed(), ofLines.rows[0].note]).toEqual([[], note]);
    },
  );

  it('an edit follows, though the list gave no version', async () => {
    const { ofLines, open } = ordersAndLines({ stored: false });
    ofLines.rows = [row];
    ofLines.getAll = () => Promise.resolve([{ id: 1, count: 0, note: 'first' }]);
    const { lines } = await open();
    ofLines.failNext('update', { status: 502 });
    await lines.updateOne({ id: 1, count: 1, note: 'first' });
    await lines.patchOne({ id: 1, count: 2 });
    ofLines.rows = [{ ...row, count: 1, version: 2 }];
    await settle(120_000);
    expect([lines.outbox.failed(), ofLines.rows[0].count]).toEqual([[], 2]);
  });
});

it('a form on a row whose update waits from an earlier page is based on that update', async () => {
  const { ofLines, open } = ordersAndLines({ stored: false });
  ofLines.rows = [{ id: 1, count: 0, price: 0, note: 'first', version: 1 }];
  const earlier = await open();
  for (const status of [503, 503]) ofLines.failNext('update', { status });
  await earlier.lines.updateOne({ ...ofLines.rows[0], count: 1 });
  earlier.page.kill();
  ofLines.rows = [{ ...ofLines.rows[0], note: 'theirs', version: 2 }];

  const { lines } = await open();
  await lines.updateOne({ ...lines.entities()[0], price: 5 });
  await settle(120_000);
  expect([lines.outbox.failed(), ofLines.rows]).toMatchObject([[], [{ count: 1, price: 5, note: 'theirs' }]]);
});

it('a form that outlasts a reload shares the base of its waiting patch', async () => {
  const { ofLines, open } = ordersAndLines({ stored: false });
  ofLines.rows = [{ id: 1, count: 0, price: 0, version: 1 }];
  const earlier = await open();
  for (const status of [503, 503]) ofLines.failNext('patch', { status });
  await earlier.lines.patchOne({ id: 1, version: 1, count: 1 });
  earlier.page.kill();
  ofLines.rows = [{ ...ofLines.rows[0], note: 'theirs', version: 2 }];

  const { lines } = await open();
  await lines.patchOne({ id: 1, version: 1, price: 5 });
  await settle(120_000);
  expect([lines.outbox.failed(), ofLines.rows]).toMatchObject([[], [{ count: 1, price: 5, note: 'theirs' }]]);
});

it('a patch that is mended with a version does not show that on the newer row', async () => {
  const { browser, ofLines, open } = ordersAndLines({ stored: false });
  const { lines } = await open();
  for (const status of [503, 422]) ofLines.failNext('patch', { status });
  await lines.patchOne({ id: 1, count: -1 });
  await settle(120_000);
  ofLines.rows = [{ id: 1, note: 'theirs', version: 2 }];
  await lines.getAll();
  browser.network = 'offline';
  await lines.outbox.retry(lines.outbox.failed()[0].id, { count: 1, version: 1 });
  expect(lines.entities()).toEqual([{ id: 1, count: 1, note: 'theirs', version: 2 }]);
});

it('edits are merged though only the later one knows an ETag', async () => {
  jest.useRealTimers();
  const { answer, http } = setUpApp();
  const source = () => restSource<any>({ url: '/lines' });
  const { store } = createStore<any>(
    signalStore(
      withCrud({ entity: type<any>(), source, locking: byEtag() }),
      withOutbox('lines', MemoryStorageProvider),
    ),
  );
  const row = { id: 1, count: 0 };
  const tagged = { headers: { ETag: '"1"' } };
  store.getAll();
  await answer('GET /lines', [row]);
  store.patchOne({ id: 1, count: 1 });
  await answer('GET /lines/1', null, { status: 503 });
  store.getOne(1, { force: true });
  await answer('GET /lines/1', row, tagged);
  await store.patchOne({ id: 1, note: 'mine' });

  store.outbox.flush();
  await answer('GET /lines/1', row, tagged);
  expect((await answer('PATCH /lines/1', null, tagged)).body).toEqual({ count: 1, note: 'mine' });
  http.verify();
});

it('an edit that reads its row first is not sent again after a lost answer', async () => {
  const { ofLines, open } = ordersAndLines({ stored: false });
  ofLines.getAll = () => Promise.resolve([{ id: 1 }]);
  const { lines } = await open();
  ofLines.loseNextAnswer('patch');
  await lines.patchOne({ id: 1, count: 1 });
  await settle(120_000);
  const rows = [{ id: 1, count: 1, version: 2 }];
  expect([lines.outbox.failed(), lines.entities(), ofLines.rows]).toEqual([[], rows, rows]);
});
