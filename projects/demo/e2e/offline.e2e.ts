import type { Page } from '@playwright/test';
import { books, expect, Shop, test } from './support/fixtures';

const [first, second] = books;

test('edits made offline wait, and reach the server when it is back', async ({ shop, page, onServer }) => {
  await page.getByLabel('Offline').check();
  await shop.edit(first.title, { Price: '11' });
  await shop.edit(second.title, { Price: '12' });
  await expect(page.getByTestId('waiting')).toHaveText('2 changes wait for the server.');
  await expect(shop.row(first.title)).toContainText('Waiting');
  await expect(shop.toasts).toContainText('Kept on this device');
  await expect(page.locator('body')).not.toContainText(/Book saved|Saving/);

  await page.getByLabel('Offline').uncheck();
  await expect(page.getByTestId('waiting')).toBeHidden();
  await expect.poll(() => onServer(`books/${second.id}`)).toMatchObject({ price: 12 });
});

for (const [choice, price] of [
  ['Try again', 11],
  ['Discard', first.price],
] as const) {
  test(`a refused change outlasts a reload: ${choice}`, async ({ shop, page, onServer }) => {
    await page.getByLabel('Offline').check();
    await shop.edit(first.title, { Price: '11' });
    await shop.failNextWrite();
    await page.getByLabel('Offline').uncheck();
    const refused = page.getByRole('group', { name: 'Refused change' });
    await expect(refused).toContainText(first.title);

    await page.reload();
    await expect(refused).toContainText('The server refused it');
    await shop.button(choice).click();
    await expect(refused).toBeHidden();
    await expect.poll(() => onServer(`books/${first.id}`)).toMatchObject({ price });
  });
}

/** Runs in the page, with the shop's stores, which a development build lets a test reach. */
const withStores = <T, A>(page: Page, use: (stores: any, argument: A) => T, argument?: A) =>
  page.evaluate(
    `(${use})(ng.getComponent(document.querySelector('shop-outbox-panel')), ${JSON.stringify(argument)})`,
  ) as Promise<Awaited<T>>;

const waitingIn = (page: Page) =>
  withStores(
    page,
    ({ catalogue, reviews }) => catalogue.outbox.waiting().length + reviews.outbox.waiting().length,
  );

test('three tabs write offline; one closes, one reloads and one freezes', async ({
  shop,
  context,
  onServer,
}) => {
  test.slow();
  const pages = [shop.page, await context.newPage(), await context.newPage()];
  for (const page of pages.slice(1)) await Shop.open(page);
  await context.route('**/api/**', (route) => route.abort());

  const queued = await Promise.all(
    pages.map((page, tab) =>
      withStores(
        page,
        async ({ catalogue, reviews }, tab) => {
          const runs = Array.from({ length: 50 }, (_, index) => {
            const title = `Offline ${tab}-${index}`;
            const book = catalogue.createOne({
              title,
              genre: 'Poetry',
              price: 1,
              ean: null,
              year: 2100,
              blurb: '',
            });
            const { id } = catalogue.entities().find((one: any) => one.title === title);
            return [book, reviews.createOne({ bookId: id, text: title })];
          });
          return (await Promise.all(runs.flat())).filter(({ queued }) => queued).length;
        },
        tab,
      ),
    ),
  );
  expect(queued).toEqual([100, 100, 100]);

  const [closed, reloaded, frozen] = pages;
  await closed.close();
  await reloaded.reload();
  await expect(reloaded.getByTestId('waiting')).toHaveText('300 changes wait for the server.');
  const session = await context.newCDPSession(frozen);
  await session.send('Page.setWebLifecycleState', { state: 'frozen' });
  await context.unrouteAll();
  await reloaded.evaluate(() => window.dispatchEvent(new Event('online')));
  await expect.poll(() => waitingIn(reloaded), { timeout: 120_000 }).toBe(0);
  await session.send('Page.setWebLifecycleState', { state: 'active' });
  await expect.poll(() => waitingIn(frozen), { timeout: 60_000 }).toBe(0);

  const made = await onServer('books?year=2100');
  const written = await onServer('reviews?text_like=Offline');
  const pairs = (rows: any[], id: string, text: string) =>
    rows.map((row) => `${row[id]} ${row[text]}`).sort();
  expect(new Set(made.map(({ title }: any) => title)).size).toBe(150);
  expect([made.length, pairs(written, 'bookId', 'text')]).toEqual([150, pairs(made, 'id', 'title')]);
  for (const page of [reloaded, frozen]) {
    const shown = await withStores(page, ({ catalogue }) =>
      catalogue.entities().filter(({ year }: any) => year === 2100),
    );
    expect(pairs(shown, 'id', 'title')).toEqual(pairs(made, 'id', 'title'));
    await expect(page.getByRole('group', { name: 'Refused change' })).toHaveCount(0);
  }
});
