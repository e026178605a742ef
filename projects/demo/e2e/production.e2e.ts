import { books, expect, test } from './support/fixtures';

test.use({ configuration: 'production' });

test('the production build edits, undoes and keeps a cart, without zone.js', async ({ shop, page }) => {
  await shop.addToCart(books[0].title);
  await shop.edit(books[0].title, { Title: 'A Better Title' });
  await expect(shop.toasts).toHaveText('Book saved.');
  await shop.button('Undo').click();
  await expect(shop.titles.first()).toHaveText(books[0].title);

  await page.reload();

  await expect(shop.cartCount).toHaveText('1');
  expect(await page.evaluate(() => 'Zone' in window)).toBe(false);
});
