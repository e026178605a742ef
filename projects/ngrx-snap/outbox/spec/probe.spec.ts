import { settle, shop } from './browser';

/** The first create may have arrived, so the second waits until a read proves the connection. */
async function inDoubt() {
  const context = await shop({ fake: { idempotent: false } });
  context.browser.network = 'down';
  await context.store.createOne({ title: 'First' });
  await context.store.createOne({ title: 'Second' });
  return context;
}

it('is offline while the probe gets no answer', async () => {
  const { store } = await inDoubt();
  await settle(60_000);
  expect([store.outbox.status(), store.outbox.waiting().length]).toEqual(['offline', 1]);
});

it('sends the create when the probe fails for a reason of its own', async () => {
  const { store, server, browser } = await inDoubt();
  server.getAll = () => Promise.reject(new Error('The page size must be at least 10.'));
  await browser.comeOnline();
  await settle(60_000);
  expect([store.outbox.status(), server.rows.at(-1).title]).toEqual(['idle', 'Second']);
});
