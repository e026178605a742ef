import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { books, expect } from './support/fixtures';
import { Monitor, testWithExtension } from './support/redux-devtools';

// Texts that survive minification, one from each part: connecting, the commands, the encoding and Import.
const MARKS = ['__REDUX_DEVTOOLS_EXTENSION__', 'JUMP_TO_ACTION', '$omitted', 'is not a history'];

function marksIn(build: string): string[] {
  const scripts = readdirSync(build).filter((file) => file.endsWith('.js'));
  expect(scripts).not.toEqual([]);
  const code = scripts.map((file) => readFileSync(join(build, file), 'utf8')).join('\n');
  return MARKS.filter((mark) => code.includes(mark));
}

const production = testWithExtension.extend({
  configuration: ['production', { scope: 'worker' }],
});
const optedIn = testWithExtension.extend({
  configuration: ['production-devtools', { scope: 'worker' }],
});

production('the production bundle lacks the DevTools code', async ({ build, shop }) => {
  expect(marksIn(build)).toEqual([]);

  await shop.addToCart(books[0].title);
  await expect(shop.cartCount).toHaveText('1');
});

optedIn('with `production: true` the bundle has it, and Jump works', async ({ build, shop, context }) => {
  expect(marksIn(build)).toEqual(MARKS);

  await shop.addToCart(books[0].title);
  await shop.addToCart(books[1].title);
  const monitor = await Monitor.open(context);
  await monitor.press('Jump', monitor.named('[cart] add').first());
  await expect(shop.cartCount).toHaveText('1');
});
