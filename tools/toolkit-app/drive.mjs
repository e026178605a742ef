import { expect } from '@playwright/test';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { withPage } from '../browser.mjs';

const books = [
  { id: 1, title: 'Emma' },
  { id: 2, title: 'Ulysses' },
];

function backend(currentSite) {
  return (request, response) => {
    const { pathname } = new URL(request.url, 'http://127.0.0.1');
    const send = (type, body) => response.writeHead(200, { 'Content-Type': type }).end(body);
    const data = pathname === '/api/books' ? books : books.find(({ id }) => pathname === `/api/books/${id}`);
    if (data) return send('application/json', JSON.stringify(data));
    if (pathname === '/') return send('text/html', readFileSync(join(currentSite(), 'index.html')));
    const script = join(currentSite(), pathname);
    return existsSync(script) ? send('text/javascript', readFileSync(script)) : response.writeHead(404).end();
  };
}

/** Runs in the page: a DevTools extension whose monitor is open. */
function installExtension() {
  window.monitor = { names: [], sent: '' };
  window.__REDUX_DEVTOOLS_EXTENSION__ = {
    connect({ name }) {
      window.monitor.names.push(name);
      return {
        init() {},
        unsubscribe() {},
        subscribe: (listener) => void setTimeout(listener, 0, { type: 'START' }),
        send: (...message) => void (window.monitor.sent += JSON.stringify(message)),
      };
    },
  };
}

/**
 * Takes the app through the same steps before and after the schematic, in one tab and at one address, so that the
 * second build finds what the first has stored.
 */
export function drive({ before, after }) {
  let site = before;
  return withPage(
    backend(() => site),
    async (page, address) => {
      const errors = [];
      page.on('pageerror', (error) => errors.push(error.stack));
      page.on('console', (message) => {
        const isAskedFor = message.location().url.endsWith('/api/books/3');
        if (message.type() === 'error' && !isAskedFor) errors.push(message.text());
      });
      const shows = (id, text) => expect(page.locator(`#${id}`)).toHaveText(text, { timeout: 30_000 });
      const click = (name) => page.getByRole('button', { name }).click();
      const step = async (button, id, text) => {
        await click(button);
        await shows(id, text);
      };

      async function useEachFeature() {
        await shows('book', 'resolved Emma');
        await shows('books', 'Emma Ulysses');
        await step('Next', 'book', 'resolved Ulysses');
        await step('Next', 'book', 'error');
        await step('Invent', 'books', 'Emma Ulysses Invented');
        await step('Reload', 'books', 'Emma Ulysses');
        await step('Order', 'order', 'true false');
        await step('Deliver', 'order', 'false true');
        await step('Refuse', 'order', 'false false Sold out');
        await step('Ask', 'count', '5');
        await step('Greet', 'greeting', 'Hello, Ann');
        await step('Note', 'note', 'noted true');

        await step('Reset', 'cart', '');
        await step('Add', 'cart', '1');
        await step('Write', 'draft', 'word1');
        await shows('frozen', 'true');
        await click('Keep');
        await step('Add', 'cart', '1,2');
        await step('Write', 'draft', 'word2');

        await expect.poll(() => page.evaluate(() => window.monitor.sent)).toMatch(/add a line/);
        const { names, sent } = await page.evaluate(() => window.monitor);
        expect(names).toEqual(['Toolkit shop']);
        expect(sent).toContain('shelf');
        expect(sent).not.toMatch(/secret|word1/);
      }

      async function findWhatWasStored() {
        await page.reload();
        await shows('cart', '1,2');
        await shows('note', 'noted true');
        await shows('draft', 'none');
        await step('Restore', 'draft', 'word1');
        const { local, session } = await page.evaluate(() => ({
          local: { ...localStorage },
          session: { ...sessionStorage },
        }));
        expect([Object.keys(local), Object.keys(session)]).toEqual([['cart'], ['draft']]);
        expect(local.cart).not.toContain('secret');
        return JSON.parse(local.cart);
      }

      try {
        await page.addInitScript(installExtension);
        await page.goto(address);
        await useEachFeature();
        expect(await findWhatWasStored()).toEqual({ lines: [1, 2] });
        site = after;
        await findWhatWasStored();
        await useEachFeature();
        await findWhatWasStored();

        await step('Add', 'cart', '1,2,3');
        await step('Write', 'draft', 'word3');
        await click('Keep');
        await page.reload();
        await shows('cart', '1,2,3');
        await step('Restore', 'draft', 'word3');
        expect(await page.evaluate(() => JSON.parse(localStorage.cart))).toMatchObject({ snap: 1 });
        expect(errors).toEqual([]);
      } finally {
        for (const error of errors) console.error(`In the page: ${error}`);
      }
    },
  );
}
