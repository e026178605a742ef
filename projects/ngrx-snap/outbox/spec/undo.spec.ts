import { byVersion } from 'ngrx-snap/crud';
import { withUndoRedo } from 'ngrx-snap/history';
import { settle, shop } from './browser';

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
