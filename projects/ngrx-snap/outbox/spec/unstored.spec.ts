import { settle, shop } from './browser';

/** An edit that storage had no room for, and that the server has refused. */
async function refusedEdit() {
  const context = await shop();
  const { browser, page, server, store } = context;
  jest.spyOn(browser.texts, 'set').mockImplementation(() => {
    throw new DOMException('', 'QuotaExceededError');
  });
  browser.network = 'offline';
  store.patchOne({ id: 1, title: 'Mine' });
  await settle();
  server.failNext('patch', { status: 422 });
  await browser.comeOnline();
  expect(page.errors.splice(0)).toMatchObject([{ code: 'quota' }, { status: 422 }]);
  return { ...context, id: store.outbox.failed()[0].id };
}

it('does not tell the caller that such a write is queued', async () => {
  const { browser, store } = await shop();
  const told = jest.fn();
  browser.network = 'offline';
  store.patchOne({ id: 1, scan: new File([], 'scan.pdf') }).then(told);
  await settle(5000);
  expect(told).not.toHaveBeenCalled();
  await browser.comeOnline();
  expect(told.mock.calls).toEqual([[{ status: 'success', value: expect.anything() }]]);
});

it('aborts the caller of such a write when its store is destroyed', async () => {
  const { browser, store } = await shop();
  browser.network = 'offline';
  const run = store.patchOne({ id: 1, scan: new File([], 'scan.pdf') });
  await settle();
  store.destroy();
  expect(await run).toEqual({ status: 'aborted' });
});

it('keeps the stored edit of such a create when its store is destroyed', async () => {
  const { browser, store, open } = await shop();
  browser.network = 'offline';
  store.createOne({ scan: new File([], 'scan.pdf') });
  await settle();
  await store.patchOne({ id: store.ids().at(-1), title: 'Typed' });
  store.destroy();
  await settle();
  expect((await open()).store.outbox.failed()).toMatchObject([{ fields: { title: 'Typed' } }]);
});

it('reports a refused write that could not be stored when the user leaves', async () => {
  const { page } = await refusedEdit();
  page.become('bob');
  await settle();
  expect(page.errors.map(({ code }) => code)).toEqual(['dropped']);
});

describe('the retry of a write that could not be stored', () => {
  it('is sent', async () => {
    const { server, store, id } = await refusedEdit();
    await store.outbox.retry(id);
    expect([server.rows[0].title, store.outbox.failed()]).toEqual(['Mine', []]);
  });

  it('goes back to failed() when it is refused again', async () => {
    const { server, store, id } = await refusedEdit();
    server.failNext('patch', { status: 422 });
    await store.outbox.retry(id);
    await settle();
    expect(store.outbox.failed()).toMatchObject([{ id, fields: { title: 'Mine' } }]);
    expect(store.lastError()).toMatchObject({ status: 422 });
    await store.outbox.discard(id);
  });

  it('is reported when the user leaves before it is sent', async () => {
    const { browser, page, store, id } = await refusedEdit();
    browser.network = 'offline';
    await store.outbox.retry(id);
    page.become('bob');
    await settle();
    expect(page.errors.map(({ code }) => code)).toEqual(['dropped']);
  });
});

it.each([
  ['reports a write', false, ['quota', 'dropped']],
  ['does not report an aborted write', true, ['quota']],
])('%s whose storing fails just after the user has left', async (_, aborts, codes) => {
  const { page, store } = await shop();
  page.memory.set = () =>
    new Promise((_, reject) => setTimeout(reject, 5, new DOMException('', 'QuotaExceededError')));
  const run = store.patchOne({ id: 1, title: 'Mine' });
  await settle(1);
  if (aborts) run.abort();
  page.become('bob');
  await settle(100);
  expect(page.errors.map(({ code }) => code)).toEqual(codes);
});

it('reports a write that could not be stored when its store is destroyed', async () => {
  const { page, store } = await refusedEdit();
  store.destroy();
  await settle();
  expect(page.errors.map(({ code }) => code)).toEqual(['dropped']);
});

it('does not report a write as lost that storage has, though it failed', async () => {
  const { browser, page, store } = await shop();
  const { set } = page.memory;
  page.memory.set = async (key, text) => {
    page.memory.set = set;
    await set(key, text);
    throw new Error('No answer.');
  };
  browser.network = 'offline';
  store.patchOne({ id: 1, title: 'Mine' });
  await settle();
  await store.outbox.flush();
  page.become('bob');
  await settle();
  expect(page.errors.map(({ code }) => code)).toEqual(['write-failed']);
});
