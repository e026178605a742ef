import { books, expect, Shop, test } from './support/fixtures';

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

test("a guest's cart joins the user's at login", async ({ shop, page }) => {
  await shop.addToCart(first.title);
  await shop.button('Log out').click();
  await expect(shop.cartCount).toHaveText('0');
  await shop.addToCart(second.title);

  await shop.switchTo('Editor');
  await expect(shop.cartCount).toHaveText('2');
  await page.reload();
  await expect(shop.cartCount).toHaveText('2');
  await shop.switchTo('Customer');
  await expect(shop.cartCount).toHaveText('0');
});

test('"Log out" waits for unsaved work', async ({ shop, onServer }) => {
  const release = await shop.hold('PATCH');
  await shop.edit(first.title, { Price: '11' });
  await shop.edit(first.title, { Price: '12' });
  await shop.button('Log out').click();
  await expect(shop.button('Saving…')).toBeDisabled();
  await expect(shop.user).toHaveValue('Editor');

  release();
  await expect(shop.user).toHaveValue('Guest');
  expect(await onServer(`books/${first.id}`)).toMatchObject({ price: 12 });
});

test('a switch that does not wait sends nothing as the next user', async ({ shop, onServer }) => {
  const release = await shop.hold('PATCH');
  await shop.edit(first.title, { Price: '11' });
  await shop.edit(first.title, { Price: '12' });
  await shop.switchTo('Customer');
  release();

  await expect(shop.progress).toBeHidden();
  expect(await onServer(`books/${first.id}`)).toMatchObject({ price: 11 });

  await shop.switchTo('Editor');
  await expect.poll(() => onServer(`books/${first.id}`)).toMatchObject({ price: 12 });
});

for (const cartStorage of ['localStorage', 'IndexedDB'] as const) {
  test.describe(`two tabs, with ${cartStorage}`, () => {
    test.use({ cartStorage });

    test('a logout in one leaves the other as it is', async ({ shop, context }) => {
      const other = await Shop.open(await context.newPage());
      await shop.addToCart(first.title);
      await shop.button('Log out').click();
      await expect(shop.user).toHaveValue('Guest');
      await expect(other.cartCount).toHaveText('1');

      await other.addToCart(second.title);
      await expect(other.cartCount).toHaveText('2');
      await expect(shop.cartCount).toHaveText('0');
      await shop.switchTo('Editor');
      await expect(shop.cartCount).toHaveText('2');
    });

    test('a cart that one forgets is not written back by the other', async ({ shop, context }) => {
      const other = await Shop.open(await context.newPage());
      await shop.addToCart(first.title);
      await expect(other.cartCount).toHaveText('1');

      await shop.button('Forget my saved cart').click();
      await expect(shop.cartCount).toHaveText('0');
      await expect(other.cartCount).toHaveText('0');
      await other.addToCart(second.title);
      await expect(shop.cartCount).toHaveText('1');
    });
  });
}
