import { books, expect, test } from './support/fixtures';

const [first, second] = books;

test('a read-only user can shop but not change books', async ({ shop, page }) => {
  await shop.switchTo('Customer');
  await shop.addToCart(first.title);

  await expect(shop.cartCount).toHaveText('1');
  await expect(shop.rows.getByRole('checkbox')).toHaveCount(0);
  await expect(page.getByRole('button', { name: /^Edit|New book|bin/ })).toHaveCount(0);

  await page.reload();
  await expect(page.getByText('Read-only.')).toBeVisible();
});

test('all users share the theme', async ({ shop, page }) => {
  await shop.button('Dark theme').click();
  await shop.switchTo('Customer');
  await page.reload();

  await expect(shop.user).toHaveValue('Customer');
  await expect(page.locator('html')).toHaveCSS('color-scheme', 'dark');
});

test('logout resets all but the theme, and keeps the saved cart', async ({ shop, page }) => {
  const viewed = page.getByRole('region', { name: 'Recently viewed' }).getByRole('link');
  await shop.button('Dark theme').click();
  await shop.link(second.title).click();
  await expect(viewed).toHaveCount(1);
  await shop.goTo('Catalogue');
  await shop.addToCart(first.title);
  await page.getByLabel('Sort by').selectOption('Lowest price');
  await shop.search.fill('lantern');
  await expect(page.getByText('20 books')).toBeVisible();
  await page.getByLabel('Select all on this page').check();
  await shop.failNextWrite();

  await shop.button('Log out').click();

  await expect(shop.user).toHaveValue('Guest');
  await expect(page.getByText('360 books')).toBeVisible();
  await expect(shop.titles.first()).toHaveText(first.title);
  await expect(shop.search).toHaveValue('');
  await expect(page.getByLabel('Sort by')).toHaveValue('Newest first');
  await expect(page.getByLabel('Fail the next write')).not.toBeChecked();
  await expect(shop.cartCount).toHaveText('0');
  await expect(viewed).toHaveCount(0);
  await expect(shop.button('Undo')).toBeDisabled();
  await expect(page.locator('html')).toHaveCSS('color-scheme', 'dark');

  await shop.switchTo('Editor');
  await expect(shop.cartCount).toHaveText('1');
});
