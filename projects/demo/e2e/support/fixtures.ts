import { test as base, expect } from '@playwright/test';
import { makeBooks } from '../../server/books.mjs';
import { serveShop } from '../../server/serve-shop.mjs';
import { buildShop, type Configuration } from './build-shop';
import { Shop } from './shop';

export { expect, Shop };

/** The backend's books in the order that the catalogue opens with, ten to a page. */
export const books = makeBooks().sort((a, b) => b.year - a.year);

interface Fixtures {
  /** Where carts are kept. Set it with `test.use`. */
  cartStorage: 'localStorage' | 'IndexedDB';
  /** The catalogue, open in `page`. */
  shop: Shop;
  /** Uncaught and logged errors of all tabs. Any that a test leaves in it fail that test. */
  errors: string[];
  /** What the backend holds at a path, such as `books/7`. */
  onServer: (path: string) => Promise<any>;
}

interface WorkerFixtures {
  /** The build that is served. Set it with `test.use` at the top of a file. */
  configuration: Configuration;
  /** The folder of that build. */
  build: string;
}

export const test = base.extend<Fixtures, WorkerFixtures>({
  configuration: ['development', { option: true, scope: 'worker' }],
  cartStorage: ['localStorage', { option: true }],

  build: [
    async ({ configuration }, use, { project }) => use(await buildShop(configuration, project.outputDir)),
    { scope: 'worker', timeout: 600_000 },
  ],

  // Each test gets a backend with fresh data, on a port of its own.
  baseURL: async ({ build }, use) => {
    const server = await serveShop(build);
    await use(server.url);
    await server.close();
  },

  storageState: async ({ baseURL, cartStorage }, use) => {
    const localStorage = [{ name: 'shop:switches', value: JSON.stringify({ cartStorage }) }];
    await use({
      cookies: [],
      origins: cartStorage === 'IndexedDB' ? [{ origin: baseURL!, localStorage }] : [],
    });
  },

  errors: [
    async ({ context }, use) => {
      const errors: string[] = [];
      context.on('weberror', (error) => errors.push(String(error.error())));
      context.on('console', (message) => {
        // Chromium itself logs each request that fails.
        const text = message.text();
        if (message.type() === 'error' && !text.startsWith('Failed to load resource')) errors.push(text);
      });
      await use(errors);
      expect(errors).toEqual([]);
    },
    { auto: true },
  ],

  shop: async ({ page }, use) => use(await Shop.open(page)),

  onServer: async ({ baseURL }, use) => use(async (path) => (await fetch(`${baseURL}/api/${path}`)).json()),
});
