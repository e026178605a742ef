import type { Page } from '@playwright/test';
import { launchOptions } from '../../../tools/browser.mjs';
import { expect, openNotes, saveLine, shownIn, test } from './support/notes';
import { serveRecords } from './support/record-server.mjs';

// Playwright turns the back/forward cache off.
test.use({ launchOptions: { ...launchOptions, ignoreDefaultArgs: ['--disable-back-forward-cache'] } });

let server: Awaited<ReturnType<typeof serveRecords>>;
test.beforeEach(async ({ script }) => void (server = await serveRecords(script)));
test.afterEach(() => server.close());

const linesIn = async (page: Page) => (await shownIn(page)).lines;

for (const provider of ['local', 'idb'] as const) {
  for (const pending of [[], ['typed']]) {
    for (const leave of ['closes', 'reloads'] as const) {
      test(`${provider}: a patch on visibilitychange is saved as the page ${leave}, after ${pending.length} more`, async ({
        context,
      }) => {
        const page = await openNotes(context, server.url, { provider });
        await page.evaluate((lines) => {
          document.addEventListener('visibilitychange', () => notes.add('last'));
          // Chromium now and then drops a transaction that reaches it in the same moment as the end of its page.
          addEventListener('visibilitychange', () => {
            for (const end = Date.now() + 100; Date.now() < end;);
          });
          // Typed just before the page goes, however slow the machine is.
          addEventListener('beforeunload', () => lines.forEach(notes.add));
        }, pending);
        if (leave === 'reloads') await page.reload();
        else await Promise.all([page.waitForEvent('close'), page.close({ runBeforeUnload: true })]);

        const next = await openNotes(context, server.url, { provider });
        await expect.poll(() => linesIn(next)).toEqual([...pending, 'last']);
      });
    }
  }

  test(`${provider}: a page comes back from the back/forward cache, with what another tab saved`, async ({
    context,
  }) => {
    const [page, other] = [
      await openNotes(context, server.url, { provider }),
      await openNotes(context, server.url, { provider }),
    ];
    await saveLine(page, 'a');
    await page.goto(`${server.url}/login`);
    await saveLine(other, 'b');

    // Playwright loses track of a page that is restored, so it is asked through the protocol.
    const session = await context.newCDPSession(page);
    const ask = async (expression: string) =>
      (await session.send('Runtime.evaluate', { expression, returnByValue: true })).result.value;
    await ask('history.back()');
    // A page that had been evicted would have no store.
    await expect.poll(() => ask('globalThis.notes?.lines()')).toEqual(['a', 'b']);
    await saveLine(other, 'c');
    await expect.poll(() => ask('notes.lines()')).toEqual(['a', 'b', 'c']);
  });
}

test('while a tab stands still in an IndexedDB save, the others say timeout, and nothing is lost', async ({
  context,
}) => {
  const open = () => openNotes(context, server.url, { provider: 'idb' });
  const [stuck, other] = [await open(), await open()];
  // The debugger stops the tab between the save's read and its write, where it holds the lock.
  const session = await context.newCDPSession(stuck);
  await session.send('Debugger.enable');
  const paused = new Promise((resolve) => session.once('Debugger.paused', resolve));
  await stuck.evaluate(`{
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = function (...args) {
      IDBObjectStore.prototype.put = put;
      debugger;
      return put.apply(this, args);
    };
    notes.add('a');
  }`);
  await paused;

  const [late] = await Promise.all([open(), saveLine(other, 'b')]);
  for (const tab of [other, late]) {
    expect(await shownIn(tab)).toMatchObject({
      status: 'error',
      errors: [expect.stringMatching(/^timeout/)],
    });
  }

  await session.send('Debugger.resume');
  for (const tab of [stuck, other, late]) {
    await expect.poll(() => shownIn(tab)).toMatchObject({ lines: ['a', 'b'], status: 'ready' });
  }
});
