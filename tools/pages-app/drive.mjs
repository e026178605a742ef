import { expect } from '@playwright/test';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { withPage } from '../browser.mjs';

/** Uses the router, both kinds of form and a view of the built app in Chromium. */
export function drive(site) {
  const serve = ({ url }, response) => {
    const isPage = /^\/(\?|$)/.test(url);
    const file = join(site, isPage ? 'index.html' : url);
    if (!existsSync(file)) return response.writeHead(204).end();
    return response
      .writeHead(200, { 'Content-Type': isPage ? 'text/html' : 'text/javascript' })
      .end(readFileSync(file));
  };

  return withPage(serve, async (page, address) => {
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.stack));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    const shows = (selector, text) => expect(page.locator(selector)).toHaveText(text, { timeout: 30_000 });

    await page.goto(`${address}/?table.page=2`);
    await shows('h2', ['Ulysses']);
    await page.getByRole('button', { name: 'First page' }).click();
    await expect(page).toHaveURL(`${address}/`, { timeout: 30_000 });

    await page.getByLabel('Title').fill('Antigone');
    await page.getByRole('button', { name: 'Save' }).click();
    await shows('h2', ['Antigone', 'Beloved']);
    await page.getByLabel('Phone').fill('');
    await page.getByLabel('Phone').pressSequentially('123');
    await shows('p', '123');

    await page.goBack();
    await shows('h2', ['Ulysses']);
    expect(errors).toEqual([]);
  });
}
