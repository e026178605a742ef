import { books, expect, type Shop, test } from './support/fixtures';

const [first, second] = books;

async function view(shop: Shop, title: string) {
  await shop.goTo('Catalogue');
  await shop.link(title).click();
  await expect(shop.page.getByRole('heading', { level: 1 })).toHaveText(title);
}

test('a book is fetched once for its page and for the checkout', async ({ shop, page }) => {
  const requests = shop.recordRequests();

  await view(shop, first.title);
  await view(shop, second.title);
  await view(shop, first.title);
  await shop.link('Buy now').click();
  await expect(page.getByRole('heading', { name: 'Address' })).toBeVisible();

  expect(requests.filter((line) => !line.includes('/reviews'))).toEqual([
    `GET /api/books/${first.id}`,
    `GET /api/books/${second.id}`,
  ]);
});

test('an edit makes the cached book stale', async ({ shop }) => {
  await view(shop, first.title);
  await shop.goTo('Catalogue');
  await shop.edit(first.title, { Title: 'A Better Title' });
  await expect(shop.toasts).toHaveText('Book saved.');

  await view(shop, 'A Better Title');
});

test('lists the five books viewed last, the latest first', async ({ shop, page }) => {
  const viewed = page.getByRole('region', { name: 'Recently viewed' }).getByRole('link');
  const titles = books.slice(0, 6).map(({ title }) => title);

  for (const title of titles) await view(shop, title);
  await expect(viewed).toHaveText([5, 4, 3, 2, 1].map((index) => titles[index]));

  await viewed.nth(2).click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(titles[3]);
  await expect(viewed).toHaveText([3, 5, 4, 2, 1].map((index) => titles[index]));
});

test("a book's page loads its code only when it is opened", async ({ shop, page }) => {
  const script = page.waitForResponse((response) => response.url().endsWith('.js'));

  await shop.link(first.title).click();

  expect(await (await script).text()).toContain('Back to the catalogue');
});

for (const id of ['9999', 'nonsense']) {
  test(`says that there is no book ${id}`, async ({ page }) => {
    await page.goto(`/books/${id}`);

    await expect(page.getByRole('heading', { level: 1 })).toHaveText('This book could not be loaded');
  });
}
