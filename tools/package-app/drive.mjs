import { expect } from '@playwright/test';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { withPage } from '../browser.mjs';

function backend(site) {
  const books = [
    { id: 1, title: 'Emma' },
    { id: 2, title: 'Ulysses' },
  ];
  return async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
    const send = (type, body) => response.writeHead(200, { 'Content-Type': type }).end(body);
    const sendJson = (value) => send('application/json', JSON.stringify(value));

    switch (`${request.method} ${pathname}`) {
      case 'GET /':
        return send('text/html', readFileSync(join(site, 'index.html')));
      case 'GET /api/books':
        return sendJson(books);
      case 'PATCH /api/books/1':
        books[0].title = `${(await json(request)).title} on the server`;
        return sendJson(books[0]);
      case 'GET /api/storage/note':
        return response.writeHead(204).end();
      case 'PUT /api/drafts/1':
      case 'PUT /api/storage/a':
        return sendJson('saved');
      case 'GET /api/price':
        return sendJson(searchParams.get('count') * 10);
    }
    const script = join(site, pathname);
    return existsSync(script) ? send('text/javascript', readFileSync(script)) : response.writeHead(404).end();
  };
}

/** Runs in the page: a DevTools extension whose monitor is open. */
function installExtension() {
  window.sentToMonitor = '';
  window.__REDUX_DEVTOOLS_EXTENSION__ = {
    connect: () => ({
      init() {},
      unsubscribe() {},
      subscribe: (listener) => void setTimeout(listener, 0, { type: 'START' }),
      send: (...message) => void (window.sentToMonitor += JSON.stringify(message)),
    }),
  };
}

/** Uses each feature of the built app in Chromium. Returns the version of Angular that ran. */
export function drive(site) {
  return withPage(backend(site), async (page, address) => {
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.stack));
    page.on('console', (message) => /error|warning/.test(message.type()) && errors.push(message.text()));
    const shows = (selector, text) => expect(page.locator(selector)).toHaveText(text, { timeout: 30_000 });
    const click = (name) => page.getByRole('button', { name }).click();

    try {
      await page.addInitScript(installExtension);
      await page.goto(address);
      await shows('h2', ['Emma', 'Ulysses']);
      await shows('#call-state', 'loaded');
      await shows('#user', 'Reader');
      expect(JSON.parse(await page.textContent('#internals'))).toEqual({
        origins: ['user', 'reset'],
        hydratedBeforeOnInit: 7,
        laterSlices: { before: 5, after: { count: 0, name: 'a' }, keys: 2 },
      });

      await click('Add 2');
      await click('Add 1');
      await shows('#cart', '2,1');
      await shows('#discount', '50');
      await shows('#price', '20');
      expect(await page.evaluate(() => window.sentToMonitor)).toContain('[shop] add');

      await click('Rename 1');
      await shows('h2', ['Renamed on the server', 'Ulysses']);
      await click('Undo');
      await shows('#cart', '2');

      await shows('#offers', '7 error');
      await click('Dismiss');
      await shows('#offers', 'local');

      await page.reload();
      await shows('#cart', '2');
      await shows('#price', '10');

      const angular = await page.textContent('#angular');
      expect(await page.evaluate(() => window.probeRouteClient())).toEqual([
        'aborted',
        'dropped',
        'aborted',
        'dropped',
      ]);
      // Angular 21 never ends its own pending task for a request to a destroyed client.
      if (parseInt(angular) >= 22) await page.evaluate(() => window.whenStable());
      expect(errors).toEqual([]);
      return angular;
    } finally {
      for (const error of errors) console.error(`In the page: ${error}`);
    }
  });
}
