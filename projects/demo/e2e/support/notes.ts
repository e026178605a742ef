import { type BrowserContext, test as base, type Page } from '@playwright/test';
import { build } from 'esbuild';
import { join } from 'node:path';
import type { NotesOptions } from './notes-app';

export { expect } from '@playwright/test';

export const test = base.extend<object, { script: string }>({
  script: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const { outputFiles } = await build({
        entryPoints: [join(__dirname, 'notes-app.ts')],
        tsconfig: join(__dirname, '../../../../tsconfig.json'),
        bundle: true,
        write: false,
        ignoreAnnotations: true,
      });
      await use(outputFiles[0].text);
    },
    { scope: 'worker' },
  ],
});

/** Opens the app in a new tab, and waits for its record. */
export async function openNotes(context: BrowserContext, url: string, options: NotesOptions): Promise<Page> {
  const page = await context.newPage();
  await page.goto(url);
  await page.evaluate((given) => startNotes(given), options);
  return page;
}

export const saveLine = (page: Page, line: string): Promise<void> =>
  page.evaluate((text) => {
    notes.add(text);
    return notes.saveToStorage();
  }, line);

export const shownIn = (page: Page) =>
  page.evaluate(() => ({ lines: notes.lines(), status: notes.storageStatus(), errors: notes.errors }));
