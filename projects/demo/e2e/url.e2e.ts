import { books, expect, Shop, test } from './support/fixtures';

const titlesOf = (list: typeof books) => list.slice(0, 10).map(({ title }) => title);
const listsIn = (requests: string[]) => requests.filter((request) => request.includes('/api/books?'));

test('a shared link opens the same list, with one request', async ({ shop, page, browser }) => {
  await shop.search.fill('the');
  await page.getByLabel('Sort by').selectOption('Highest price');
  await expect(page).toHaveURL(/title=the/);
  await shop.button('Next').click();
  await expect(page).toHaveURL('/?sort=-price&page=2&title=the');
  await expect(shop.progress).toBeHidden();

  const other = new Shop(await browser.newPage());
  const requests = other.recordRequests();
  await other.page.goto(page.url());
  const found = books.filter(({ title }) => /the/i.test(title));
  await expect(other.page.getByText(`Page 2 of ${Math.ceil(found.length / 10)}`)).toBeVisible();
  await expect(other.titles).toHaveText(await shop.titles.allTextContents());
  await expect(other.search).toHaveValue('the');
  expect(listsIn(requests)).toHaveLength(1);
  await other.page.close();
});

test('Back and Forward turn the pages, with one request each and nothing to undo', async ({ shop, page }) => {
  await shop.button('Next').click();
  await expect(page).toHaveURL('/?page=2');
  await expect(shop.titles).toHaveText(titlesOf(books.slice(10)));
  const requests = shop.recordRequests();

  await page.goBack();
  await expect(shop.titles).toHaveText(titlesOf(books));
  await page.goForward();
  await expect(shop.titles).toHaveText(titlesOf(books.slice(10)));
  expect(listsIn(requests)).toHaveLength(2);
  await expect(shop.button('Undo')).toBeDisabled();
});

test('a click right after typing reaches its page, and the search stays off it', async ({ shop, page }) => {
  const searched = page.waitForResponse(/title_like=lantern/);
  await shop.search.pressSequentially('lantern');
  await shop.goTo('Cart');
  await searched;
  await expect(page).toHaveURL('/cart');

  await shop.goTo('Catalogue');
  await expect(page).toHaveURL('/?title=lantern');
  await expect(shop.search).toHaveValue('lantern');
});

test('orders are sorted and paged in the browser', async ({ shop, page, request }) => {
  const address = { name: 'N', street: 'S', city: 'C' };
  for (const total of [30, 70, 10, 60, 20, 50, 40])
    await request.post('/api/orders', { data: { user: 'Editor', address, lines: [], total } });
  await page.reload();
  await shop.goTo('Orders');
  const totals = page.locator('article .price');
  await expect(totals).toHaveText([/40/, /50/, /20/, /60/, /10/]);
  const requests = shop.recordRequests();

  await shop.button('Dearest first').click();
  await shop.button('Next').click();
  await expect(totals).toHaveText([/20/, /10/]);
  await expect(page).toHaveURL('/orders?orders.sort=-total&orders.page=2');
  expect(requests).toEqual([]);

  await page.reload();
  await expect(totals).toHaveText([/20/, /10/]);
});
