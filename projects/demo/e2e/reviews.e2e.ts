import type { Page } from '@playwright/test';
import { books, expect, test } from './support/fixtures';

const reviewsOn = (page: Page) => page.getByRole('list', { name: 'Reviews' }).getByRole('listitem');

async function post(page: Page, text: string) {
  await page.getByLabel('Your review').fill(text);
  await page.keyboard.press('Enter');
}

test('reviews scroll to their end, newest first, each once', async ({ shop, page, onServer }) => {
  await page.setViewportSize({ width: 1200, height: 600 });
  await shop.link(books[0].title).click();
  const reviews = reviewsOn(page);
  await expect(reviews).toHaveCount(10);
  await post(page, 'Worth it.');
  await expect(shop.toasts).toContainText('Review posted.');
  for (const left of [25, 24]) {
    await reviews.nth(1).getByRole('button').click();
    await expect(page.getByTestId('review-count')).toHaveText(`${left}`);
  }

  await expect(async () => {
    await page.mouse.wheel(0, 5000);
    await expect(reviews).toHaveCount(24, { timeout: 500 });
  }).toPass();
  await expect(shop.progress).toBeHidden();
  const stored = await onServer(`books/${books[0].id}/reviews?_sort=id&_order=desc`);
  const shown = await reviews.evaluateAll((items) => items.map((item) => Number(item.dataset['id'])));
  expect(shown).toEqual(stored.map(({ id }: { id: number }) => id));
  await expect(reviews.first()).toContainText('Worth it.');
});

test('a review can be written for a book that is still being created', async ({ shop, page, onServer }) => {
  const release = await shop.hold('POST');
  await shop.button('New book').click();
  await shop.link('Untitled').click();
  await post(page, 'The first!');
  await expect(reviewsOn(page)).toContainText(['The first! Sending…']);
  release();

  await expect(page).toHaveURL('/books/361');
  await expect.poll(() => onServer('books/361/reviews')).toMatchObject([{ bookId: 361, text: 'The first!' }]);
  await expect(reviewsOn(page)).toHaveCount(1);
});
