import type { Page } from '@playwright/test';
import { books, expect, Shop, test } from './support/fixtures';

const CART = 'shop:Editor:cart';
const [first, second, third] = books;

/** What `spyOnStorage` leaves in each tab. */
declare const spied: { writes: number; connections: IDBDatabase[] };

function spyOnStorage(cart: string): void {
  const spied = { writes: 0, connections: [] as IDBDatabase[] };
  Object.assign(window, { spied });
  const { setItem } = Storage.prototype;
  const { put } = IDBObjectStore.prototype;
  const { open } = IDBFactory.prototype;

  Storage.prototype.setItem = function (key, text) {
    if (key === cart) spied.writes++;
    setItem.call(this, key, text);
  };
  IDBObjectStore.prototype.put = function (text, key) {
    if (key === cart) spied.writes++;
    return put.call(this, text, key);
  };
  IDBFactory.prototype.open = function (...args) {
    const request = open.apply(this, args);
    request.addEventListener('success', () => spied.connections.push(request.result));
    return request;
  };
}

const writesOf = (page: Page) => page.evaluate(() => spied.writes);

/** Clicks "Add to cart" from inside the page, at a time of the clock that all tabs share. */
const addAt = (shop: Shop, title: string, time: number) =>
  shop.button(`Add to cart: ${title}`).evaluate(async (button: HTMLElement, time) => {
    await new Promise((resolve) => setTimeout(resolve, time - Date.now()));
    button.click();
  }, time);

/** Adds a book in a tab whose timers no longer run, so that only leaving can save it. */
async function addUnsaved(shop: Shop, title: string): Promise<void> {
  const writes = await writesOf(shop.page);
  await shop.page.evaluate(() => void Object.assign(window, { setTimeout: () => 1e9 }));
  await shop.addToCart(title);
  expect(await writesOf(shop.page)).toBe(writes);
}

const closers: Record<string, (page: Page) => Promise<void>> = {
  'the user': (page) => page.close({ runBeforeUnload: true }),
  'a script': (page) => page.evaluate(() => window.close()),
};

test.beforeEach(({ context }) => context.addInitScript(spyOnStorage, CART));

for (const cartStorage of ['localStorage', 'IndexedDB'] as const) {
  test.describe(`in ${cartStorage}`, () => {
    test.use({ cartStorage });

    test('lines that three tabs add at once end up in all, and the writes stop', async ({
      shop,
      context,
    }) => {
      const tabs = [shop, await Shop.open(await context.newPage()), await Shop.open(await context.newPage())];
      const allWrites = () => Promise.all(tabs.map(({ page }) => writesOf(page)));
      expect(await allWrites()).toEqual([0, 0, 0]);

      // The first round races to create the record, the others to replace it.
      for (const added of [0, 3, 6]) {
        const time = Date.now() + 500;
        await Promise.all(tabs.map((tab, index) => addAt(tab, books[added + index].title, time)));
        for (const tab of tabs) await expect(tab.cartCount).toHaveText(String(added + 3));
      }

      await expect(async () => {
        const before = await allWrites();
        // Longer than any debounce.
        await shop.page.waitForTimeout(2500);
        expect(await allWrites()).toEqual(before);
      }).toPass({ timeout: 10_000 });

      tabs.push(await Shop.open(await context.newPage()));
      for (const tab of tabs) await tab.goTo('Cart');
      const lines = await shop.cartLines.allTextContents();
      expect(lines).toHaveLength(9);
      for (const { title } of books.slice(0, 9)) expect(lines.join()).toContain(title);
      for (const tab of tabs) await expect(tab.cartLines).toHaveText(lines);
    });

    test('a change just before a reload is there afterwards', async ({ shop, page }) => {
      for (const [index, { title }] of [first, second].entries()) {
        await addUnsaved(shop, title);
        await page.reload();
        await expect(shop.cartCount).toHaveText(String(index + 1));
      }
    });

    for (const [who, close] of Object.entries(closers)) {
      test(`a change just before ${who} closes the tab is there afterwards`, async ({ shop, page }) => {
        // Only a tab that a script has opened can be closed by one.
        const [popup] = await Promise.all([
          page.waitForEvent('popup'),
          page.evaluate(() => void window.open()),
        ]);
        // No other tab is left that could save the change.
        await page.goto('about:blank');
        await addUnsaved(await Shop.open(popup), first.title);

        await Promise.all([popup.waitForEvent('close'), close(popup)]);

        await Shop.open(page);
        await expect(shop.cartCount).toHaveText('1');
      });
    }
  });
}

test('a full localStorage gives quota, and the shop goes on', async ({ shop, page, errors }) => {
  await page.evaluate(() => {
    for (let size = 2 ** 22, index = 0; size >= 1; index++) {
      try {
        localStorage.setItem(`filler ${index}`, 'x'.repeat(size));
      } catch {
        size /= 2;
      }
    }
  });

  await shop.addToCart(first.title);
  await expect(shop.storageError).toContainText('quota');
  await shop.addToCart(second.title);
  await expect(shop.cartCount).toHaveText('2');

  await page.evaluate(() => localStorage.removeItem('filler 0'));
  await shop.addToCart(third.title);
  await expect(shop.storageError).toBeHidden();
  await page.reload();
  await expect(shop.cartCount).toHaveText('3');

  expect(errors).not.toEqual([]);
  for (const error of errors.splice(0)) expect(error).toContain('storage is full');
});

test.describe('IndexedDB is opened again', () => {
  test.use({ cartStorage: 'IndexedDB' });

  const mishaps: Record<string, (page: Page) => Promise<unknown>> = {
    'its connection was closed': (page) =>
      page.evaluate(() => spied.connections.forEach((connection) => connection.close())),
    'the database was deleted': (page) =>
      page.evaluate(() => new Promise((done) => (indexedDB.deleteDatabase('ngrx-snap').onsuccess = done))),
    "the site's data was cleared": async (page) => {
      const session = await page.context().newCDPSession(page);
      const { origin } = new URL(page.url());
      await session.send('Storage.clearDataForOrigin', { origin, storageTypes: 'indexeddb' });
    },
  };

  for (const [name, happen] of Object.entries(mishaps)) {
    test(`after ${name}`, async ({ shop, page, context }) => {
      const other = await Shop.open(await context.newPage());
      await shop.addToCart(first.title);
      await expect(other.cartCount).toHaveText('1');

      await happen(page);
      await shop.addToCart(second.title);

      await expect(other.cartCount).toHaveText('2');
      expect(await page.evaluate(() => spied.connections.length)).toBe(2);
      await page.reload();
      await expect(shop.cartCount).toHaveText('2');
    });
  }
});
