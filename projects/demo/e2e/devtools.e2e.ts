import { books, expect, Shop } from './support/fixtures';
import { Monitor, testWithExtension } from './support/redux-devtools';

const test = testWithExtension.extend<{ monitor: Monitor; fullCart: Shop }>({
  /** Opened after the shop's first list has loaded, so that no row comes unasked. */
  monitor: async ({ context, shop: _shop }, use) => {
    const monitor = await Monitor.open(context);
    await expect(monitor.named('[catalogue] getAll succeeded')).toHaveCount(1);
    await use(monitor);
  },

  /** The cart's page, after three books were added with a row each. */
  fullCart: async ({ shop, monitor }, use) => {
    await add(shop, first, second, third);
    await shop.goTo('Cart');
    await expect(monitor.named(ADD)).toHaveCount(3);
    await use(shop);
  },
});

const ADD = '[cart] add';
const [first, second, third, fourth] = books.map(({ title }) => title);

async function add(shop: Shop, ...titles: string[]) {
  await shop.page.bringToFront();
  for (const title of titles) await shop.addToCart(title);
}

async function expectCart(shop: Shop, ...titles: string[]) {
  await shop.page.bringToFront();
  await expect(shop.cartLines).toHaveCount(titles.length);
  await expect(shop.cartLines).toContainText(titles);
  await expect(shop.cartCount).toHaveText(String(titles.length));
}

test('a monitor opened after the page gets the earlier rows, by name', async ({ shop, context }) => {
  await add(shop, first);
  await shop.button('Dark theme').click();

  const monitor = await Monitor.open(context);

  await expect(monitor.rows).toContainText(['@@INIT', '[catalogue] ', ADD, '[theme] toggle']);
  await monitor.press('Jump', monitor.named(ADD));
  await expect(shop.button('Dark theme')).toHaveAttribute('aria-pressed', 'false');
  await expect(shop.cartCount).toHaveText('1');
});

test('a monitor opened before the page gets each row', async ({ page, context }) => {
  const monitor = await Monitor.open(context);
  await page.bringToFront();
  const shop = await Shop.open(page);

  await add(shop, first, second);

  await expect(monitor.named(ADD)).toHaveCount(2);
  await monitor.press('Jump', monitor.named(ADD).first());
  await expect(shop.cartCount).toHaveText('1');
});

test('Jump shows a row, and the next change makes it the present', async ({ fullCart: shop, monitor }) => {
  await monitor.press('Jump', monitor.named(ADD).nth(1));
  await expectCart(shop, first, second);

  await shop.button(`Remove ${first}`).click();
  await expectCart(shop, second);
  await shop.page.reload();
  await expectCart(shop, second);
});

test('the slider moves through the rows', async ({ fullCart: shop, monitor }) => {
  await monitor.slide('ArrowLeft');
  await expectCart(shop, first, second);
  await monitor.slide('Home');
  await expectCart(shop);
  await monitor.slide('End');
  await expectCart(shop, first, second, third);
});

test('Jump finds its row after maxAge has trimmed others', async ({ shop, monitor }) => {
  for (const title of [first, second, third, fourth]) {
    await add(shop, title);
    for (let copies = 1; copies < 15; copies++) await shop.page.keyboard.press('Enter');
  }
  await expect(shop.cartCount).toHaveText('60');
  await monitor.page.bringToFront();
  await expect(monitor.named(ADD)).toHaveCount(49);

  // Of 60 additions the monitor holds the last 49, and row 0 stands for the 11 before them.
  await monitor.press('Jump', monitor.rows.nth(9));
  await expect(shop.cartCount).toHaveText('20');
  await monitor.slide('Home');
  await expect(shop.cartCount).toHaveText('11');
});

test('a jump sends no request, writes no storage and adds no row', async ({ shop, page, monitor }) => {
  await add(shop, first);
  await shop.search.fill(second);
  await expect(shop.titles.first()).toHaveText(second);
  await add(shop, second);
  await page.waitForFunction((title) => Object.values(localStorage).join().includes(title), second);
  await expect(monitor.named(ADD)).toHaveCount(2);

  const rows = await monitor.rows.count();
  const requests = shop.recordRequests();
  const writes = await page.evaluateHandle(() => {
    const keys: string[] = [];
    for (const name of ['setItem', 'removeItem'] as const) {
      const write = Storage.prototype[name];
      Storage.prototype[name] = function (key: string, value?: string) {
        keys.push(key);
        write.call(this, key, value!);
      };
    }
    return keys;
  });

  await monitor.press('Jump', monitor.named(ADD).first());
  await page.bringToFront();
  await expect(shop.cartCount).toHaveText('1');
  await expect(shop.search).toHaveValue('');
  await expect(shop.rows).toHaveCount(10);
  // Longer than any debounce of the search and of storage.
  await page.waitForTimeout(2500);
  expect(requests).toEqual([]);
  expect(await writes.jsonValue()).toEqual([]);
  await expect(monitor.rows).toHaveCount(rows);

  // The same probes do see what a real change sets off.
  await add(shop, third);
  await shop.search.fill(third);
  await expect.poll(() => requests).not.toEqual([]);
  await expect.poll(() => writes.jsonValue()).toContainEqual(expect.stringContaining('cart'));
});

test('Skip takes a row out, and puts it back', async ({ fullCart: shop, monitor }) => {
  await monitor.press('Skip', monitor.named(ADD).nth(1));
  await expectCart(shop, first, third);
  await monitor.press('Skip', monitor.named(ADD).nth(1));
  await expectCart(shop, first, second, third);
});

test('Sweep drops a skipped row, and the others still lead to their states', async ({
  fullCart: shop,
  monitor,
}) => {
  await monitor.press('Skip', monitor.named(ADD).first());
  await monitor.click('Sweep');
  await expect(monitor.named(ADD)).toHaveCount(2);
  await expectCart(shop, second, third);

  await monitor.press('Jump', monitor.named(ADD).first());
  await expectCart(shop, second);
});

test('Revert goes back to the Commit, and Reset to the declared state', async ({
  fullCart: shop,
  monitor,
}) => {
  await monitor.click('Commit');
  await expect(monitor.rows).toHaveCount(1);
  await expectCart(shop, first, second, third);

  await shop.button(`Remove ${first}`).click();
  await expect(monitor.named('[cart] remove')).toHaveCount(1);
  await expectCart(shop, second, third);
  await monitor.click('Revert');
  await expectCart(shop, first, second, third);
  await expect(monitor.rows).toHaveCount(1);

  await monitor.click('Reset');
  await expectCart(shop);
});

test('Pause lets the shop work, and gathers its changes in one row', async ({ shop, monitor }) => {
  await add(shop, first);
  await expect(monitor.named(ADD)).toHaveCount(1);

  await monitor.setRecording(false);
  await add(shop, second, third);
  await expect(shop.cartCount).toHaveText('3');
  await monitor.setRecording(true);
  await add(shop, fourth);

  await expect(monitor.rows).toContainText([ADD, '@@PAUSED', ADD]);
  await expect(monitor.named(ADD)).toHaveCount(2);
  await monitor.press('Jump', monitor.named('@@PAUSED'));
  await expect(shop.cartCount).toHaveText('3');
});

test('an exported history comes back by Import', async ({ fullCart: shop, monitor }) => {
  const file = await monitor.export();
  await monitor.click('Reset');
  await expectCart(shop);

  await monitor.import(file);

  await expectCart(shop, first, second, third);
  await monitor.press('Jump', monitor.named(ADD).first());
  await expectCart(shop, first);
});

test('a file that is not a history is refused with a notice', async ({ fullCart: shop, monitor, errors }) => {
  await monitor.import('{ "name": "a package" }');
  await expect(monitor.page.getByText('This file is not a history. It needs')).toBeVisible();

  await monitor.import('title,price');
  await expect(monitor.page.getByText('This file is not a history. It is not JSON')).toBeVisible();
  // The extension's own attempt to parse it.
  await expect.poll(() => errors.at(-1)).toContain('not valid JSON');
  errors.pop();

  await expectCart(shop, first, second, third);
});

test('the dispatcher calls a method, and evaluates nothing', async ({ fullCart: shop, monitor }) => {
  await monitor.dispatch(`{ "type": "${ADD}", "payload": (document.title = "evaluated") }`);
  await expect(monitor.page.getByText('The dispatcher takes JSON')).toBeVisible();
  await expect(shop.page).not.toHaveTitle('evaluated');

  await monitor.dispatch(JSON.stringify({ type: ADD, payload: { id: 999, title: 'Dispatched', price: 5 } }));
  await expectCart(shop, first, second, third, 'Dispatched');
});
