import { defineConfig } from '@playwright/test';
import { join } from 'node:path';
import { launchOptions } from '../../tools/browser.mjs';

// Workers inherit the id, so that runs in one checkout at the same time each have their own folder.
const run = (process.env['SHOP_RUN'] ??= `${Date.now()}-${process.pid}`);

export default defineConfig({
  testDir: 'e2e',
  testMatch: '*.e2e.ts',
  outputDir: join(__dirname, 'test-results', run),
  globalTeardown: './e2e/support/remove-builds.ts',
  forbidOnly: !!process.env['CI'],
  reporter: 'list',
  workers: 1,
  // A test that passes only the second time is listed as flaky.
  retries: process.env['CI'] ? 1 : 0,
  // Generous, so that a busy machine fails no test.
  timeout: 120_000,
  expect: { timeout: 20_000 },
  use: {
    launchOptions,
    actionTimeout: 30_000,
    colorScheme: 'light',
    screenshot: 'only-on-failure',
  },
});
