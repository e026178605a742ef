import { books, expect, test } from './support/fixtures';

const [book] = books;

test('an edit shows at once and reaches the server', async ({ shop, onServer }) => {
  const release = await shop.hold('PATCH');

  await shop.edit(book.title, { Title: 'A Better Title', Price: '12.5' });
  await expect(shop.row('A Better Title')).toContainText('€12.50');
  await expect(shop.row('A Better Title')).toContainText('Saving…');
  release();

  await expect(shop.toasts).toHaveText('Book saved.');
  await expect(shop.row('A Better Title')).not.toContainText('Saving…');
  expect(await onServer(`books/${book.id}`)).toMatchObject({ ...book, title: 'A Better Title', price: 12.5 });
});

test('a failed edit rolls back, and the next one goes through', async ({ shop, page, onServer }) => {
  await shop.failNextWrite();
  const release = await shop.hold('PATCH');

  await shop.edit(book.title, { Title: 'A Doomed Title' });
  await expect(shop.titles.first()).toHaveText('A Doomed Title');
  release();

  await expect(shop.titles.first()).toHaveText(book.title);
  await expect(shop.row(book.title)).toContainText('Rolled back');
  await expect(shop.toasts).toContainText('Not saved.');
  await expect(shop.button('Undo')).toBeDisabled();
  await expect(page.getByLabel('Fail the next write')).not.toBeChecked();
  expect(await onServer(`books/${book.id}`)).toMatchObject(book);

  await shop.edit(book.title, { Title: 'A Second Try' });
  await expect.poll(() => onServer(`books/${book.id}`)).toMatchObject({ title: 'A Second Try' });
});

test('an input in a new row keeps its focus and text when the real id arrives', async ({
  shop,
  page,
  onServer,
}) => {
  const release = await shop.hold('POST');
  const title = shop.editor.getByLabel('Title');

  await shop.button('New book').click();
  await expect(title).toBeFocused();
  await page.keyboard.type('Half a');
  await expect(shop.row('Untitled')).not.toHaveAttribute('data-id', '361');
  await expect(shop.button('Add to cart: Untitled')).toBeDisabled();
  release();

  await expect(shop.row('Untitled')).toHaveAttribute('data-id', '361');
  await expect(title).toBeFocused();
  await page.keyboard.type(' Thought\n');
  await expect.poll(() => onServer('books/361')).toMatchObject({ title: 'Half a Thought' });
});

test('an edit made before the real id arrives reaches the new book', async ({ shop, page, onServer }) => {
  const release = await shop.hold('POST');

  await shop.button('New book').click();
  await expect(shop.editor.getByLabel('Title')).toBeFocused();
  await page.keyboard.type('Quick Fingers\n');
  await expect(shop.row('Quick Fingers')).toBeVisible();
  release();

  await expect.poll(() => onServer('books/361')).toMatchObject({ title: 'Quick Fingers' });
});

test('a new row that the server refuses goes away', async ({ shop }) => {
  await shop.failNextWrite();

  await shop.button('New book').click();

  await expect(shop.toasts).toContainText('Not saved.');
  await expect(shop.rows).toHaveCount(10);
});

test('checks the EAN-13 and its check digit', async ({ shop, onServer }) => {
  const requests = shop.recordRequests();
  const ean = shop.editor.getByLabel('EAN-13');

  await shop.edit(book.title, { 'EAN-13': '12345' });
  await expect(ean).toHaveAccessibleDescription('An EAN-13 has 13 digits.');

  await ean.fill('2001234567890');
  await ean.press('Enter');
  await expect(ean).toHaveAccessibleDescription(/check digit does not match/);
  expect(requests).toEqual([]);

  await ean.fill('200-1-2345-6789-3');
  await ean.press('Enter');
  await expect.poll(() => onServer(`books/${book.id}`)).toMatchObject({ ean: '2001234567893' });
});

test('refuses a blank title and a negative price', async ({ shop }) => {
  await shop.edit(book.title, { Title: '  ', Price: '-1' });

  await expect(shop.editor.getByLabel('Title')).toHaveAccessibleDescription('A book needs a title.');
  await expect(shop.editor.getByLabel('Price')).toHaveAccessibleDescription('Enter 0 or more.');
  await expect(shop.titles.first()).toHaveText(book.title);
});

test("shows the server's error at its field, and keeps what was typed", async ({ shop, onServer }) => {
  const ean = shop.editor.getByLabel('EAN-13');

  await shop.edit(book.title, { Price: '7', 'EAN-13': books[1].ean! });
  await expect(ean).toHaveAccessibleDescription(`"${books[1].title}" has this EAN.`);

  await ean.fill('');
  await expect(ean).toHaveAccessibleDescription('');
  await ean.press('Enter');
  await expect.poll(() => onServer(`books/${book.id}`)).toMatchObject({ price: 7, ean: null });
});

test('a refresh during an edit updates only the fields that were left alone', async ({
  shop,
  request,
  onServer,
}) => {
  await shop.button(`Edit ${book.title}`).click();
  await shop.editor.getByLabel('Title').fill('Half Typed');
  await request.patch(`/api/books/${book.id}`, { data: { price: 99 } });

  // The catalogue loads its page again when a book has gone to the bin.
  await shop.select(books[1].title);
  await shop.button('Move to the bin').click();
  await expect(shop.editor.getByLabel('Price')).toHaveValue('99');
  await expect(shop.editor.getByLabel('Title')).toHaveValue('Half Typed');

  await shop.button('Save').click();
  await expect.poll(() => onServer(`books/${book.id}`)).toMatchObject({ title: 'Half Typed', price: 99 });
});
