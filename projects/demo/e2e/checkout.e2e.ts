import { books, expect, Shop, test } from './support/fixtures';

const [first, second] = books;
const stepOf = ({ page }: Shop) => page.locator('[aria-current=step]');

async function checkOutCart(shop: Shop) {
  await shop.goTo('Cart');
  await shop.link('Check out').click();
}

async function giveAddress(shop: Shop, street = '1 Quay Lane') {
  await shop.page.getByLabel('Name').fill('Front desk');
  await shop.page.getByLabel('Street').fill(street);
  await shop.page.getByLabel('City').fill('Harbour Town');
  await shop.button('Continue').click();
  await expect(stepOf(shop)).toHaveText('Delivery');
}

test('an order empties the cart and reaches the classic store, whose action fills the cart again', async ({
  shop,
  page,
  onServer,
}) => {
  await shop.addToCart(first.title);
  await checkOutCart(shop);
  await giveAddress(shop);
  await page.getByLabel('Express').check();
  await shop.button('Continue').click();
  await shop.button('Place order').click();

  await expect(page).toHaveURL('/cart');
  await expect(shop.toasts).toContainText('Order placed.');
  await expect(shop.cartCount).toHaveText('0');
  await expect(page.getByTestId('order-count')).toHaveText('1');
  expect(await onServer('orders')).toMatchObject([{ user: 'Editor', total: first.price + 6 }]);

  await shop.goTo('Orders');
  await shop.button('Add to cart again').click();
  await expect(shop.cartCount).toHaveText('1');

  await checkOutCart(shop);
  await expect(stepOf(shop)).toHaveText('Address');
  await page.reload();
  await expect(page.getByTestId('order-count')).toHaveText('1');
  await shop.switchTo('Customer');
  await expect(page.getByTestId('order-count')).toHaveText('0');
});

test('a failed order keeps the cart and can be placed again', async ({ shop, page, onServer }) => {
  await shop.addToCart(first.title);
  await checkOutCart(shop);
  await giveAddress(shop);
  await shop.button('Continue').click();
  await shop.failNextWrite();

  await shop.button('Place order').click();
  await expect(page.getByRole('alert')).toContainText('The order was not placed.');
  await expect(shop.cartCount).toHaveText('1');

  await shop.button('Place order').click();
  await expect(shop.cartCount).toHaveText('0');
  expect(await onServer('orders')).toHaveLength(1);
});

test('the step, the address and the way back outlast a reload', async ({ shop, page }) => {
  await shop.link(first.title).click();
  await shop.link('Buy now').click();
  await giveAddress(shop);

  await page.reload();

  await expect(stepOf(shop)).toHaveText('Delivery');
  await shop.button('Back').click();
  await expect(page.getByLabel('Street')).toHaveValue('1 Quay Lane');
  await shop.button('Cancel').click();
  await expect(page).toHaveURL(`/books/${first.id}`);
  expect(await page.evaluate(() => Object.keys(sessionStorage))).toEqual([]);
});

test('each flow has its own progress', async ({ shop, page }) => {
  await shop.addToCart(first.title);
  await checkOutCart(shop);
  await giveAddress(shop);

  await shop.goTo('Catalogue');
  await shop.link(second.title).click();
  await shop.link('Buy now').click();
  await expect(page.getByLabel('Street')).toHaveValue('');
  await giveAddress(shop, '2 Mill Road');
  await shop.button('Continue').click();
  await shop.button('Place order').click();
  await expect(page).toHaveURL(`/books/${second.id}`);
  await expect(shop.cartCount).toHaveText('1');

  await checkOutCart(shop);
  await expect(stepOf(shop)).toHaveText('Delivery');
  await shop.button('Continue').click();
  await expect(page.getByText('1 Quay Lane')).toBeVisible();
});

test('each tab has its own progress', async ({ shop, page, context }) => {
  await shop.addToCart(first.title);
  await checkOutCart(shop);
  await giveAddress(shop);

  const other = await Shop.open(await context.newPage());
  await checkOutCart(other);
  await expect(other.page.getByLabel('Street')).toHaveValue('');
  await giveAddress(other, '2 Mill Road');
  await other.button('Continue').click();
  await other.page.reload();
  await page.reload();

  await expect(stepOf(other)).toHaveText('Review');
  await expect(stepOf(shop)).toHaveText('Delivery');
});

test("one user's address is not shown to the next", async ({ shop, page }) => {
  await shop.addToCart(first.title);
  await checkOutCart(shop);
  await giveAddress(shop);

  await shop.switchTo('Customer');
  await shop.addToCart(first.title);
  await checkOutCart(shop);

  await expect(page.getByLabel('Street')).toHaveValue('');
});

test('undo does not put ordered books back in the cart', async ({ shop, page }) => {
  await shop.addToCart(first.title);
  await shop.addToCart(first.title);
  await checkOutCart(shop);
  await giveAddress(shop);
  await shop.button('Continue').click();
  await shop.button('Place order').click();
  await expect(page).toHaveURL('/cart');

  await page.keyboard.press('Control+z');
  await shop.goTo('Catalogue');
  await shop.addToCart(second.title);

  await expect(shop.cartTotal).toHaveText(`€${second.price.toFixed(2)}`);
});

test('a logout stops waiting for an order, and leaves the next user alone', async ({ shop, page }) => {
  await shop.switchTo('Customer');
  await shop.addToCart(first.title);
  await shop.switchTo('Editor');
  await shop.addToCart(first.title);
  await checkOutCart(shop);
  await giveAddress(shop);
  await shop.button('Continue').click();
  await shop.hold('POST');
  await Promise.all([page.waitForRequest('**/api/orders'), shop.button('Place order').click()]);

  await Promise.all([
    page.waitForEvent('requestfailed', (request) => request.method() === 'POST'),
    shop.button('Log out').click(),
  ]);

  await expect(page).toHaveURL('/');
  await shop.switchTo('Customer');
  await expect(shop.cartCount).toHaveText('1');
  await expect(page.getByTestId('order-count')).toHaveText('0');
});
