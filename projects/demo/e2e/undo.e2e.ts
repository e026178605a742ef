import { books, expect, test } from './support/fixtures';

const [first, second] = books;
const titles = books.map(({ title }) => title);

test('the keyboard undoes and redoes across the cart and the catalogue', async ({ shop, page, onServer }) => {
  const savedTitle = async () => (await onServer(`books/${second.id}`)).title;
  await shop.addToCart(first.title);
  await shop.edit(second.title, { Title: 'A Better Title' });
  await expect(shop.toasts).toHaveText('Book saved.');

  await page.keyboard.press('Control+z');
  await expect(shop.titles.nth(1)).toHaveText(second.title);
  await expect.poll(savedTitle).toBe(second.title);
  await expect(shop.cartCount).toHaveText('1');

  await page.keyboard.press('Control+z');
  await expect(shop.cartCount).toHaveText('0');
  await expect(shop.button('Undo')).toBeDisabled();

  await page.keyboard.press('Control+Shift+Z');
  await expect(shop.cartCount).toHaveText('1');
  await page.keyboard.press('Control+y');
  await expect(shop.titles.nth(1)).toHaveText('A Better Title');
  await expect.poll(savedTitle).toBe('A Better Title');
});

test('a bulk delete is one step, also when its books have left the page', async ({ shop }) => {
  await shop.select(titles[0], titles[3]);
  await shop.button('Move to the bin').click();
  await expect(shop.titles.last()).toHaveText(titles[11]);

  await shop.button('Undo').click();
  await expect(shop.titles).toHaveText(titles.slice(0, 10));

  await shop.button('Redo').click();
  await expect(shop.titles.last()).toHaveText(titles[11]);
});

test('an edit can be undone from another page of the catalogue', async ({ shop, onServer }) => {
  await shop.edit(first.title, { Price: '1' });
  await expect(shop.toasts).toHaveText('Book saved.');
  await shop.button('Next').click();
  await expect(shop.titles.first()).toHaveText(titles[10]);

  await shop.button('Undo').click();

  await expect.poll(() => onServer(`books/${first.id}`)).toMatchObject(first);
  await expect(shop.progress).toBeHidden();
  await expect(shop.titles).toHaveText(titles.slice(10, 20));
});

test('undo takes a new book out of the catalogue', async ({ shop, page, onServer }) => {
  await shop.button('New book').click();
  await expect(shop.toasts).toHaveText('Book added.');
  await page.keyboard.press('Escape');

  await page.keyboard.press('Control+z');

  await expect(shop.titles).toHaveText(titles.slice(0, 10));
  await expect.poll(() => onServer('books?id=361&binned=false')).toEqual([]);
});

test('a text field keeps its own undo', async ({ shop, page }) => {
  await shop.addToCart(first.title);
  await shop.search.press('x');

  await page.keyboard.press('Control+z');

  await expect(shop.search).toHaveValue('');
  await expect(shop.cartCount).toHaveText('1');
});

test('an undo that the server refuses can be tried again', async ({ shop, onServer }) => {
  await shop.edit(first.title, { Title: 'A Better Title' });
  await expect(shop.toasts).toHaveText('Book saved.');
  await shop.failNextWrite();

  await shop.button('Undo').click();
  await expect(shop.toasts).toContainText('Not saved.');
  await expect(shop.titles.first()).toHaveText('A Better Title');

  await shop.button('Undo').click();
  await expect.poll(() => onServer(`books/${first.id}`)).toMatchObject(first);
});
