import { books, expect, test } from './support/fixtures';

const titlesOf = (list: typeof books) => list.slice(0, 10).map(({ title }) => title);

test('pages through the books', async ({ shop, page }) => {
  await expect(shop.titles).toHaveText(titlesOf(books));
  await expect(page.getByText('360 books')).toBeVisible();

  await shop.button('Next').click();
  await expect(shop.titles).toHaveText(titlesOf(books.slice(10)));
  await expect(page.getByText('Page 2 of 36')).toBeVisible();

  await shop.button('Previous').click();
  await expect(shop.titles).toHaveText(titlesOf(books));
});

test('a new sort or filter starts at page 1', async ({ shop, page }) => {
  const byTitle = [...books].sort((a, b) => (a.title < b.title ? -1 : 1));
  await shop.button('Next').click();

  await page.getByLabel('Sort by').selectOption('Title, A to Z');
  await expect(shop.titles).toHaveText(titlesOf(byTitle));

  await shop.button('Next').click();
  await page.getByLabel('Genre').selectOption('Poetry');
  await expect(shop.titles).toHaveText(titlesOf(byTitle.filter(({ genre }) => genre === 'Poetry')));
});

test('searches once, when the typing rests', async ({ shop, page }) => {
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(3_600_000);
  const requests = shop.recordRequests();

  for (const letter of 'lantern') {
    await shop.search.press(letter);
    await page.clock.runFor(200);
  }
  await page.clock.resume();

  await expect(shop.titles).toHaveText(titlesOf(books.filter(({ title }) => title.includes('Lantern'))));
  expect(requests).toEqual([expect.stringContaining('title_like=lantern&')]);
});

test('takes a search as text, whatever it looks like', async ({ shop, page }) => {
  await shop.edit(books[0].title, { Title: 'C++ & <b>(.*)</b> 100%' });
  await expect(shop.toasts).toHaveText('Book saved.');

  await shop.search.fill('++ & <b>(.*');
  await expect(shop.titles).toHaveText(['C++ & <b>(.*)</b> 100%']);

  await shop.search.fill('[');
  await expect(page.getByText('No book matches.')).toBeVisible();
});

test('shows one progress bar for as long as the server is slow', async ({ shop, page }) => {
  await page.getByLabel('Latency').selectOption('Half a second');
  const release = await shop.hold('GET');
  // Not `requestfinished`, which Chromium does not always send for a request that was answered.
  const response = page.waitForResponse('**/api/books?*');

  await shop.button('Next').click();
  await expect(shop.progress).toBeVisible();
  release();

  await expect(shop.titles).toHaveText(titlesOf(books.slice(10)));
  await expect(shop.progress).toBeHidden();
  expect((await response).request().timing().responseStart).toBeGreaterThan(450);
});

test('says when the books cannot be loaded, and tries again', async ({ shop, page }) => {
  await page.route('**/api/books?*', (route) => route.abort(), { times: 1 });

  await shop.button('Next').click();
  await expect(shop.toasts).toHaveText('Not loaded. The server cannot be reached.');

  await shop.button('Try again').click();
  await expect(shop.titles).toHaveText(titlesOf(books.slice(10)));
  await expect(page.getByRole('alert')).toBeHidden();
});

test('another page size starts again from the first page', async ({ shop, page }) => {
  await shop.button('Next').click();
  await page.getByLabel('Books on a page').selectOption('25');
  await expect(shop.rows).toHaveCount(25);
  await expect(page.getByRole('navigation', { name: 'Pages' })).toContainText('Page 1 of 15');
});
