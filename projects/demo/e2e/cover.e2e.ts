import type { Page } from '@playwright/test';
import { books, expect, test } from './support/fixtures';

const [book] = books;
const PIXEL = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);

/** A PNG of this many bytes. Browsers ignore what follows its end. */
const image = (size: number) => ({
  name: 'cover.png',
  mimeType: 'image/png',
  buffer: Buffer.concat([PIXEL], size),
});

/** Gives a function that sets the bytes a second that the page can send, or lifts the limit with -1. */
async function uplinkOf(page: Page) {
  const session = await page.context().newCDPSession(page);
  await session.send('Network.enable');
  return (uploadThroughput: number) =>
    session.send('Network.emulateNetworkConditions', {
      offline: false,
      latency: 0,
      downloadThroughput: -1,
      uploadThroughput,
    });
}

test('a cover is uploaded with a progress bar, saved with the book, and undone', async ({
  shop,
  page,
  onServer,
  baseURL,
}) => {
  const limitUplink = await uplinkOf(page);
  const file = image(1_500_000);
  const bar = shop.editor.getByRole('progressbar', { name: 'Upload' });
  const position = () => bar.evaluate((element: HTMLProgressElement) => element.position);
  await shop.button(`Edit ${book.title}`).click();

  await limitUplink(30_000);
  await shop.editor.getByLabel('Cover').setInputFiles(file);
  await expect.poll(position).toBeGreaterThan(0);
  const first = await position();
  await expect.poll(position).toBeGreaterThan(first);
  await expect(bar).toHaveAttribute('max', '1500000');
  await expect(shop.button('Save')).toBeDisabled();

  await limitUplink(-1);
  await expect(bar).toBeHidden();
  await shop.button('Save').click();
  await expect(shop.toasts).toHaveText('Book saved.');
  await expect(shop.row(book.title).locator('img')).toHaveJSProperty('naturalWidth', 1);
  const { cover } = await onServer(`books/${book.id}`);
  expect(file.buffer.equals(Buffer.from(await (await fetch(baseURL + cover)).arrayBuffer()))).toBe(true);

  await shop.button('Undo').click();
  await expect(shop.row(book.title).locator('img')).toHaveCount(0);
});

test('a refused upload says why, and the next one goes through', async ({ shop }) => {
  const picker = shop.editor.getByLabel('Cover');
  await shop.button(`Edit ${book.title}`).click();

  await picker.setInputFiles(image(2_000_001));
  await expect(picker).toHaveAccessibleDescription('Choose an image of 2 MB or less.');
  await picker.setInputFiles({ name: 'cover.svg', mimeType: 'image/svg+xml', buffer: Buffer.from('<svg/>') });
  await expect(picker).toHaveAccessibleDescription('Choose a JPEG, PNG or WebP image.');
  await expect(shop.editor.locator('img')).toHaveCount(0);

  await picker.setInputFiles(image(1000));
  await expect(shop.editor.locator('img')).toHaveJSProperty('naturalWidth', 1);
  await expect(picker).toHaveAccessibleDescription('');
});
