import { books, expect, Shop, test } from './support/fixtures';

const [book] = books;

for (const [choice, price] of [
  ['Keep mine', 12],
  ['Keep theirs', 11],
] as const) {
  test(`two editors who change one price see the conflict: ${choice}`, async ({
    shop,
    browser,
    baseURL,
    onServer,
  }) => {
    const other = await Shop.open(await browser.newPage({ baseURL }));
    await other.edit(book.title, { Price: '11' });
    await expect(other.toasts).toHaveText('Book saved.');
    await other.page.close();

    await shop.edit(book.title, { Price: '12' });
    const conflict = shop.page.getByRole('group', { name: 'Conflict' });
    await expect(conflict).toContainText('Somebody else has set the price to 11. You wanted 12.');
    await expect(shop.row(book.title)).toContainText('€11.00');
    await shop.button(choice).click();

    await expect(conflict).toBeHidden();
    await expect(shop.row(book.title)).toContainText(`€${price}.00`);
    await expect.poll(() => onServer(`books/${book.id}`)).toMatchObject({ price });
  });
}

test('two editors who change different fields both succeed', async ({ shop, browser, baseURL, onServer }) => {
  const other = await Shop.open(await browser.newPage({ baseURL }));
  await other.edit(book.title, { Title: 'Their Title' });
  await expect(other.toasts).toHaveText('Book saved.');
  await other.page.close();

  await shop.edit(book.title, { Price: '12' });
  await expect(shop.row('Their Title')).toContainText('€12.00');
  await expect.poll(() => onServer(`books/${book.id}`)).toMatchObject({ title: 'Their Title', price: 12 });
});
