import { books, expect, Shop, test } from './support/fixtures';

const [first, second] = books;
const euros = (amount: number) => `€${amount.toFixed(2)}`;

test('the header mirrors the cart', async ({ shop }) => {
  await shop.addToCart(first.title);
  await shop.addToCart(second.title);
  await shop.goTo('Cart');

  await shop.button(`One more of ${first.title}`).click();
  await expect(shop.cartCount).toHaveText('3');
  await expect(shop.cartTotal).toHaveText(euros(2 * first.price + second.price));

  await shop.button(`One fewer of ${first.title}`).click();
  await shop.button(`Remove ${second.title}`).click();
  await expect(shop.cartLines).toHaveCount(1);
  await expect(shop.cartCount).toHaveText('1');
  await expect(shop.cartTotal).toHaveText(euros(first.price));
});

test('a line holds at most twenty copies', async ({ shop, page }) => {
  await shop.addToCart(first.title);
  for (let copies = 1; copies < 22; copies++) await page.keyboard.press('Enter');
  await shop.addToCart(second.title);

  await expect(shop.cartTotal).toHaveText(euros(20 * first.price + second.price));
});

for (const cartStorage of ['localStorage', 'IndexedDB'] as const) {
  test.describe(`in ${cartStorage}`, () => {
    test.use({ cartStorage });

    test('the cart is there after a reload', async ({ shop, page, context }) => {
      await shop.addToCart(first.title);
      await shop.addToCart(second.title);
      await shop.goTo('Cart');
      if (cartStorage === 'IndexedDB') {
        // A browser need not finish a write to it while the page unloads. What another tab shows has been written.
        await expect((await Shop.open(await context.newPage())).cartCount).toHaveText('2');
      }

      await page.reload();

      await expect(shop.cartLines).toContainText([first.title, second.title]);
      await expect(shop.cartCount).toHaveText('2');
    });

    test('each user has a cart of their own', async ({ shop }) => {
      await shop.addToCart(first.title);

      await shop.switchTo('Customer');
      await expect(shop.cartCount).toHaveText('0');
      await shop.addToCart(second.title);
      await shop.addToCart(second.title);

      await shop.switchTo('Editor');
      await expect(shop.cartTotal).toHaveText(euros(first.price));
      await shop.switchTo('Customer');
      await expect(shop.cartTotal).toHaveText(euros(2 * second.price));
    });
  });
}

test('the switch chooses where carts are kept', async ({ shop, page }) => {
  const keepCartsIn = async (place: string) => {
    await Promise.all([page.waitForEvent('load'), page.getByLabel('Keep carts in').selectOption(place)]);
    await expect(page.getByLabel('Keep carts in')).toHaveValue(place);
  };
  await shop.addToCart(first.title);

  await keepCartsIn('IndexedDB');
  await shop.goTo('Cart');
  await expect(page.getByText('Your cart is empty.')).toBeVisible();

  await keepCartsIn('localStorage');
  await expect(shop.cartLines).toContainText([first.title]);
});
