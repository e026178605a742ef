import { books, expect, test } from './support/fixtures';

const titles = books.map(({ title }) => title);

test('moves the selected books to the bin in one request, and restores them', async ({ shop, page }) => {
  const requests = shop.recordRequests();

  await shop.select(titles[0], titles[1]);
  await expect(page.getByText('2 selected')).toBeVisible();
  await shop.button('Move to the bin').click();
  await expect(shop.titles).toHaveText(titles.slice(2, 12));
  await expect(page.getByText('358 books')).toBeVisible();
  expect(requests.filter((request) => !request.startsWith('GET'))).toEqual(['PATCH /api/books/delete']);

  await shop.button('Open the bin').click();
  await expect(shop.titles).toHaveText(titles.slice(0, 2));
  await shop.button(`Restore ${titles[0]}`).click();
  await expect(shop.titles).toHaveText([titles[1]]);
  await shop.select(titles[1]);
  await shop.button('Restore selected').click();
  await expect(page.getByText('Nothing in the bin.')).toBeVisible();

  await shop.button('Close the bin').click();
  await expect(shop.titles).toHaveText(titles.slice(0, 10));
});

test('a failed bulk delete puts each book back in its place', async ({ shop }) => {
  await shop.failNextWrite();
  const release = await shop.hold('PATCH');

  await shop.select(titles[1], titles[4]);
  await shop.button('Move to the bin').click();
  await expect(shop.rows).toHaveCount(8);
  release();

  await expect(shop.titles).toHaveText(titles.slice(0, 10));
  await expect(shop.toasts).toContainText('Not saved.');
});

test('deletes for good from the bin', async ({ shop, onServer }) => {
  await shop.select(titles[0]);
  await shop.button('Move to the bin').click();
  await expect(shop.toasts).toHaveText('Moved to the bin.');
  await shop.button('Open the bin').click();
  await expect(shop.titles).toHaveText([titles[0]]);

  await shop.select(titles[0]);
  await shop.button('Delete for good').click();

  await expect.poll(() => onServer(`books/${books[0].id}`)).toEqual({});
  await expect(shop.rows).toHaveCount(0);
});

test('emptying the last page shows the one before it', async ({ shop, page }) => {
  const lanterns = titles.filter((title) => title.includes('Lantern'));
  await shop.search.fill('lantern');
  await expect(page.getByText('Page 1 of 2', { exact: true })).toBeVisible();
  await shop.button('Next').click();
  await expect(shop.titles).toHaveText(lanterns.slice(10));

  await page.getByLabel('Select all on this page').check();
  await shop.button('Move to the bin').click();

  await expect(shop.titles).toHaveText(lanterns.slice(0, 10));
});
