import type { Browser } from '@playwright/test';
import { expect, openNotes, saveLine, shownIn, test } from './support/notes';
import { serveNginx, serveRecords } from './support/record-server.mjs';

const running: { close(): Promise<void> }[] = [];
test.afterEach(async () => {
  for (const one of running.splice(0).reverse()) await one.close();
});

async function closedAfterTest<T extends (typeof running)[number]>(starting: Promise<T>): Promise<T> {
  const started = await starting;
  running.push(started);
  return started;
}

for (const xhr of [false, true]) {
  test.describe(xhr ? 'with XMLHttpRequest' : 'with fetch', () => {
    const openDevice = async (browser: Browser, url: string) =>
      openNotes(await closedAfterTest(browser.newContext()), url, { provider: 'server', xhr });

    /** Two devices that start with no record save in turn, and then a third comes. */
    async function saveInTurn(browser: Browser, url: string): Promise<void> {
      const [phone, laptop] = [await openDevice(browser, url), await openDevice(browser, url)];
      await saveLine(phone, 'a');
      await saveLine(laptop, 'b');
      await saveLine(phone, 'c');
      await saveLine(laptop, 'd');
      const tablet = await openDevice(browser, url);
      await saveLine(tablet, 'e');
      for (const device of [phone, laptop, tablet])
        expect(await shownIn(device)).toMatchObject({ status: 'ready', errors: [] });
    }
    const ALL = ['a', 'b', 'c', 'd', 'e'];

    test('devices save and merge behind nginx with gzip', async ({ browser, script }) => {
      const server = await closedAfterTest(serveRecords(script, { compares: true }));
      const { url } = await closedAfterTest(serveNginx(server.url));
      await saveInTurn(browser, url);
      expect(server.lines()).toEqual(ALL);
      expect((await fetch(`${url}/records/notes`)).headers.get('ETag')).toMatch(/^W\//);
    });

    test('behind nginx, a save between the read and the write is not overwritten', async ({
      browser,
      script,
    }) => {
      let beforePut: (() => Promise<void>) | undefined;
      const gate = async ({ method }: { method: string }, _: unknown, next: () => void) => {
        const interlude = method === 'PUT' ? beforePut : undefined;
        if (interlude) beforePut = undefined;
        await interlude?.();
        next();
      };
      const server = await closedAfterTest(serveRecords(script, { compares: true, gate }));
      const { url } = await closedAfterTest(serveNginx(server.url));
      const phone = await openDevice(browser, url);
      await saveLine(phone, 'a');
      const laptop = await openDevice(browser, url);
      beforePut = () => saveLine(phone, 'b');
      await saveLine(laptop, 'c');
      expect(server.lines()).toEqual(['a', 'b', 'c']);
    });

    for (const [name, options] of Object.entries({
      'on plain Express': {},
      'where the tag of a read never matches': { compares: true, suffix: '-gzip' },
      'where the browser may cache the record': { compares: true, cacheControl: 'max-age=3600' },
    })) {
      test(`devices save and merge ${name}`, async ({ browser, script }) => {
        const server = await closedAfterTest(serveRecords(script, options));
        await saveInTurn(browser, server.url);
        expect(server.lines()).toEqual(ALL);
      });
    }

    for (const [method, status] of [
      ['PUT', 302],
      ['PUT', 303],
      ['GET', 302],
    ] as const) {
      test(`a ${status} from ${method} to a login page is an error, and loses nothing`, async ({
        browser,
        script,
      }) => {
        let loggedIn = true;
        const gate = (request: { method: string }, response: any, next: () => void) =>
          loggedIn || request.method !== method
            ? next()
            : response.redirect(status, '/login?next=/records/notes');
        const server = await closedAfterTest(serveRecords(script, { gate }));
        const phone = await openDevice(browser, server.url);
        await saveLine(phone, 'a');

        loggedIn = false;
        await saveLine(phone, 'b');
        expect(await shownIn(phone)).toMatchObject({
          status: 'error',
          errors: [
            expect.stringContaining(`${method} of the record "notes" was redirected to ${server.url}/login.`),
          ],
        });

        loggedIn = true;
        await phone.evaluate(() => notes.saveToStorage());
        expect(server.lines()).toEqual(['a', 'b']);
      });
    }
  });
}

test('a record is saved while a 50 kB beacon is under way', async ({ context, script }) => {
  const server = await closedAfterTest(serveRecords(script, { compares: true }));
  const page = await openNotes(context, server.url, { provider: 'server' });
  const beacon = (size: number) =>
    page.evaluate((length) => navigator.sendBeacon('/beacon', 'x'.repeat(length)), size);
  expect([await beacon(50_000), await beacon(20_000)]).toEqual([true, false]);

  await saveLine(page, 'x'.repeat(20_000));
  expect(await shownIn(page)).toMatchObject({ status: 'ready', errors: [] });
  expect(server.lines()).toHaveLength(1);
});
