import { provideAsyncDefaults } from 'ngrx-snap/async';
import { byVersion } from 'ngrx-snap/crud';
import { z } from 'zod';
import { settle, shop } from './browser';

/** The server has made row 4, and then turns writes away while it still answers lists. */
async function lostCreate(options = {}, draft: object = { title: 'New' }) {
  const context = await shop(options);
  const { browser, server, store } = context;
  server.loseNextAnswer('create');
  const { value } = await store.createOne(draft);
  browser.onRequest = (_, name) => name.startsWith('get') || server.failNext(name, { status: 503 });
  async function recover(next: any) {
    browser.onRequest = () => undefined;
    await next.outbox.flush();
    await settle();
  }
  return { ...context, id: value.id, recover };
}

describe('a create whose answer is lost shows once', () => {
  it.each([false, true])('after each reload (rows are stored: %s)', async (stored) => {
    const { page, open, server, id, recover } = await lostCreate({ stored });
    page.kill();
    const second = await open();
    await settle(5000);
    expect(second.store.ids()).toEqual([1, 2, 3, id]);
    second.page.kill();
    const { store } = await open();
    expect(store.ids()).toEqual([1, 2, 3, id]);
    await recover(store);
    expect([store.ids(), server.rows.length]).toEqual([[1, 2, 3, 4], 4]);
  });

  it('in a tab that was open before it was sent', async () => {
    const { server, store, open } = await shop();
    const other = (await open()).store;
    server.loseNextAnswer('create');
    const { value } = await store.createOne({ title: 'New' });
    await settle();
    await other.getAll();
    expect(other.ids()).toEqual([1, 2, 3, value.id]);
  });

  it('if the server has its date as text', async () => {
    const due = new Date(0);
    const { server, store, id } = await lostCreate({}, { title: 'New', due });
    server.rows = JSON.parse(JSON.stringify(server.rows));
    await store.getAll();
    expect(store.ids()).toEqual([1, 2, 3, id]);
  });

  it('if an edit was merged into it', async () => {
    const { browser, server, store } = await shop();
    browser.network = 'offline';
    const { value } = await store.createOne({ title: 'New' });
    await store.patchOne({ id: value.id, title: 'Renamed' });
    server.loseNextAnswer('create');
    await browser.comeOnline();
    await store.getAll();
    expect(store.ids()).toEqual([1, 2, 3, value.id]);
  });
});

it.each([false, true])(
  'an older row with the same fields is not hidden (rows are stored: %s)',
  async (stored) => {
    const { browser, server, page, store, open } = await shop({ stored });
    browser.onRequest = (_, name) => name === 'create' && server.failNext(name, { status: 0 });
    const { value } = await store.createOne({ title: 'Book 1' });
    await settle(5000);
    page.kill();
    expect((await open()).store.ids()).toEqual([1, 2, 3, value.id]);
  },
);

it.each([
  ['padded text', 'Dune', ' Dune '],
  ['a number as text', 12.5, '12.50'],
  ['a time in another zone', new Date(0), '1970-01-01T01:00:00+01:00'],
  ['null for nothing', undefined, null],
  ['a list', ['a', 1], ['a', '1']],
])('among many rows, an older one with %s is not hidden either', async (_, sent, held) => {
  const { browser, server, page, store, open } = await shop();
  server.rows = Array.from({ length: 300 }, (_, index) => ({ id: index + 1, shelf: 'A', value: -index }));
  await store.getAll();
  await store.createOne({ shelf: 'A', value: 'searched for first' });
  await store.patchOne({ id: 7, value: held });

  browser.onRequest = (_, name) => name === 'create' && server.failNext(name, { status: 0 });
  await store.createOne({ shelf: 'A', value: sent });
  page.kill();
  const ids = (await open()).store.ids();
  expect([ids.length, ids.includes(7)]).toEqual([302, true]);
});

it("a create's first answer replaces what a list has brought meanwhile", async () => {
  const { server, store } = await shop();
  server.hold('create');
  store.createOne({ title: 'New', state: 'ready' });
  await settle();
  const before = server.rows;
  server.rows = [...before, { id: 4, title: 'New', state: 'half made' }];
  await store.getAll();
  server.rows = before;
  server.release();
  await settle();
  expect(store.entities().slice(3)).toEqual([{ id: 4, title: 'New', state: 'ready' }]);
});

it('with locking, text that differs only in white space is a conflict', async () => {
  const { server, store } = await shop({
    fake: { version: 'version' },
    crud: { locking: byVersion('version') },
  });
  server.rows = [{ id: 1, version: 1 }];
  await store.getAll();
  server.rows = [{ id: 1, version: 2, code: 'run()' }];
  expect(await store.patchOne({ id: 1, code: '  run()' })).toMatchObject({ error: { code: 'conflict' } });
});

it("with locking, a repeated edit of '007' conflicts with somebody else's 7", async () => {
  const { browser, server, store } = await shop({
    fake: { version: 'version' },
    crud: { locking: byVersion('version') },
  });
  server.rows = [{ id: 1, version: 1 }];
  await store.getAll();
  browser.network = 'down';
  await store.patchOne({ id: 1, code: '007' });
  server.rows = [{ id: 1, version: 2, code: 7 }];
  await browser.comeOnline();
  expect(store.outbox.failed()).toMatchObject([{ error: { code: 'conflict' } }]);
});

it("a create's repeated answer does not replace what a list has brought since", async () => {
  const { page, open, server, recover } = await lostCreate();
  page.kill();
  server.rows = server.rows.map((row) => (row.id === 4 ? { id: 4, title: 'Theirs' } : row));
  const { store } = await open();
  await recover(store);
  expect(store.entities().slice(3)).toEqual([{ id: 4, title: 'Theirs' }]);
});

it('with locking, an edit of a date that has arrived is no conflict', async () => {
  const fake = { idempotent: false, version: 'version' };
  const { server, store } = await shop({ fake, crud: { locking: byVersion('version') } });
  server.rows = [{ id: 1, version: 1 }];
  await store.getAll();
  server.loseNextAnswer('patch');
  await store.patchOne({ id: 1, due: new Date(0) });
  server.rows = JSON.parse(JSON.stringify(server.rows));
  await store.outbox.flush();
  expect([store.outbox.failed(), store.outbox.waiting()]).toEqual([[], []]);
});

describe('the retry of a refused create that may have arrived', () => {
  it('makes no second row if its answer was of no use', async () => {
    let isStrict = true;
    const schema = z.looseObject({ id: z.number() }).refine(({ id }) => id < 4 || !isStrict);
    const { server, store } = await shop({ crud: { schema } });
    store.createOne({ title: 'New' });
    await settle();
    isStrict = false;
    await store.outbox.retry(store.outbox.failed()[0].id);
    expect([server.rows.length, store.ids()]).toEqual([4, [1, 2, 3, 4]]);
  });

  it.each([
    ['patchOne', (id: number) => ({ id, price: 9 }), [{ id: 4, title: 'New', price: 9 }]],
    ['deleteOne', (id: number) => id, []],
  ])('is not merged with a later %s', async (method, input, rows) => {
    const { browser, server, store } = await shop();
    server.loseNextAnswer('create');
    server.failNext('create', { status: 403 });
    const { value } = await store.createOne({ title: 'New' });
    await settle(1000);
    browser.network = 'offline';
    await store.outbox.retry(store.outbox.failed()[0].id);
    await store[method](input(value.id));
    await browser.comeOnline();
    expect(server.rows.slice(3)).toEqual(rows);
  });

  it('makes no second row after an error without a status', async () => {
    const { server, store } = await shop();
    server.loseNextAnswer('create', new Error('Network Error'));
    store.createOne({ title: 'New' });
    await settle();
    await store.outbox.retry(store.outbox.failed()[0].id);
    expect([server.rows.length, store.ids()]).toEqual([4, [1, 2, 3, 4]]);
  });

  it('is sent at once after an error without a status, if the server has no keys', async () => {
    const { server, store } = await shop({ fake: { idempotent: false } });
    server.failNext('create', new Error('The shelf is full.'));
    store.createOne({ title: 'New' });
    await settle();
    await store.outbox.retry(store.outbox.failed()[0].id);
    expect([server.rows.length, store.outbox.failed()]).toEqual([4, []]);
  });

  it("does not take somebody else's row for its own after an error without a status", async () => {
    const { server, store } = await shop({ fake: { idempotent: false } });
    server.failNext('create', new Error('Not signed in'));
    store.createOne({ id: 50, title: 'Mine' });
    await settle();
    server.rows = [...server.rows, { id: 50, title: 'Theirs' }];
    await store.outbox.retry(store.outbox.failed()[0].id);
    expect(store.outbox.failed()).toMatchObject([{ fields: { title: 'Mine' } }]);
  });

  it.each([
    ['an answer that could not be parsed', new SyntaxError()],
    ['a lost answer and an error without a status', { status: 0 }],
  ])('makes no second row if it is mended after %s', async (_, first) => {
    const { browser, server, store } = await shop();
    server.loseNextAnswer('create', first);
    store.createOne({ title: 'New' });
    await settle();
    browser.onRequest = () => server.failNext('create', new Error('No token'));
    await settle(1000);
    browser.onRequest = () => undefined;
    await store.outbox.retry(store.outbox.failed()[0].id, { title: 'Mended' });
    expect(server.rows).toHaveLength(4);
  });

  it('takes its own id for a success, and its edits follow', async () => {
    const { server, store } = await shop({ fake: { idempotent: false } });
    server.loseNextAnswer('create');
    server.failNext('create', { status: 403 });
    await store.createOne({ id: 50, title: 'New' });
    await store.patchOne({ id: 50, price: 2 });
    await settle(1000);
    await store.outbox.retry(store.outbox.failed()[0].id);
    expect([server.rows.slice(3), store.outbox.failed()]).toEqual([[{ id: 50, title: 'New', price: 2 }], []]);
  });

  it('stays refused if it is mended and its id is taken', async () => {
    const { server, store } = await shop({ fake: { idempotent: false } });
    for (const status of [0, 403, 409]) server.failNext('create', { status });
    await store.createOne({ id: 50, title: 'New' });
    await settle(1000);
    await store.outbox.retry(store.outbox.failed()[0].id, { title: 'Mended' });
    expect([store.outbox.failed().length, store.ids()]).toEqual([1, [1, 2, 3]]);
  });

  it('has a new key if it is mended after an error without a status', async () => {
    const { browser, server, store } = await shop();
    server.failNext('create', new Error('The title is taken.'));
    store.createOne({ title: 'New' });
    await settle();
    const [{ id }] = store.outbox.failed();
    browser.onRequest = jest.fn();
    await store.outbox.retry(id, { title: 'Mended' });
    expect(jest.mocked(browser.onRequest).mock.calls[0][2][1].idempotencyKey).toBe(`${id}-1`);
  });

  it('has a new key once the server has refused its content', async () => {
    const { browser, server, store } = await shop();
    const keys: string[] = [];
    browser.onRequest = (_, __, args) => keys.push(args.at(-1).idempotencyKey);
    server.failNext('create', { status: 0 });
    server.failNext('create', { status: 422 });
    await store.createOne({ title: '' });
    await settle(1000);
    const [{ id }] = store.outbox.failed();
    await store.outbox.retry(id, { title: 'Mended' });
    expect(keys).toEqual([id, id, `${id}-1`]);
  });
});

it("after a gateway's error, a create that cannot be repeated waits for a list to get through", async () => {
  const { browser, server, store } = await shop({ fake: { idempotent: false } });
  browser.onRequest = (_, name) => server.failNext(name, { status: 502 });
  expect(await store.createOne({ title: 'First' })).toMatchObject({ error: { code: 'uncertain' } });
  expect(await store.createOne({ title: 'Second' })).toMatchObject({ queued: true });
  browser.onRequest = () => undefined;
  await store.outbox.flush();
  expect(server.rows.slice(3)).toEqual([{ id: 4, title: 'Second' }]);
});

it('after a timeout, such a create waits too', async () => {
  const providers = [provideAsyncDefaults({ writes: { timeout: 100 } })];
  const { server, store } = await shop({ fake: { idempotent: false }, providers });
  server.hold();
  const outcomes = [];
  for (const title of ['First', 'Second'])
    outcomes.push((await Promise.all([store.createOne({ title }), settle(200)]))[0]);
  expect(outcomes).toMatchObject([{ error: { code: 'uncertain' } }, { queued: true }]);
});

it.each([
  ['waits', []],
  ['was refused', [{ status: 403 }]],
])('shows what the server has after discarding a write that has arrived, and %s', async (_, errors) => {
  const { store, server } = await shop();
  server.loseNextAnswer('patch');
  for (const error of errors) server.failNext('patch', error);
  await store.patchOne({ id: 1, title: 'Arrived' });
  await settle(errors.length * 60_000);
  await store.outbox.discard([...store.outbox.waiting(), ...store.outbox.failed()][0].id);
  await settle();
  expect([store.entities(), server.rows[0].title]).toEqual([server.rows, 'Arrived']);
});
