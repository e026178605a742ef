import type { Locator } from '@playwright/test';
import { books, expect, test } from './support/fixtures';

const [book] = books;

async function tabTo(target: Locator) {
  await expect(target).toBeVisible();
  for (let presses = 0; presses < 80; presses++) {
    if (await target.evaluate((element) => element === document.activeElement)) break;
    await target.page().keyboard.press('Tab');
  }
  await expect(target).toBeFocused();
}

test('a book can be edited and bought with the keyboard alone', async ({ shop, page }) => {
  const { keyboard } = page;
  const activate = async (target: Locator) => {
    await tabTo(target);
    await keyboard.press('Enter');
  };

  await activate(shop.button('Skip to content'));
  await activate(shop.button(`Edit ${book.title}`));
  await expect(shop.editor.getByLabel('Title')).toBeFocused();
  await keyboard.type('By Keys\n');
  await expect(shop.button('Edit By Keys')).toBeFocused();

  await activate(shop.link('By Keys'));
  await expect(page.getByRole('main')).toBeFocused();
  await activate(shop.link('Buy now'));
  for (const label of ['Name', 'Street', 'City']) {
    await tabTo(page.getByLabel(label));
    await keyboard.type(`Some ${label}`);
  }
  await keyboard.press('Enter');
  await expect(page.getByRole('heading', { name: 'Delivery' })).toBeFocused();
  await activate(shop.button('Continue'));
  await activate(shop.button('Place order'));

  await expect(page.getByTestId('order-count')).toHaveText('1');
});

test.describe('on a phone', () => {
  test.use({ viewport: { width: 320, height: 640 } });

  test('no page scrolls sideways, even with a long title', async ({ shop, page }) => {
    const title = 'Unbroken'.repeat(15);
    const expectToFit = async (shown: Locator) => {
      await expect(shown).toBeVisible();
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
    };

    await shop.edit(book.title, { Title: title });
    await shop.addToCart(title);
    await shop.select(title);
    await shop.button(`Edit ${title}`).click();
    await expectToFit(shop.editor);

    await shop.link(title).click();
    await expectToFit(shop.link('Buy now'));

    await shop.goTo('Cart');
    await expectToFit(shop.cartLines);

    await shop.link('Check out').click();
    await expectToFit(page.getByLabel('Street'));
  });
});
