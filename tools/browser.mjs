import { chromium } from '@playwright/test';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, join } from 'node:path';

const onPath = (process.env.PATH ?? '')
  .split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find(existsSync);

/** Chromium from `CHROME_BIN`, else from `PATH`, else Playwright's own, with no traffic of its own. */
export const launchOptions = {
  executablePath: process.env.CHROME_BIN || onPath,
  args: [
    '--disable-gpu',
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  ],
};

/** Serves `onRequest` on a free loopback port, and calls `use` with a blank page and the server's address. */
export async function withPage(onRequest, use, args = []) {
  const browser = await chromium.launch({ ...launchOptions, args: [...launchOptions.args, ...args] });
  const server = createServer(onRequest).listen(0, '127.0.0.1');
  try {
    await once(server, 'listening');
    return await use(await browser.newPage(), `http://127.0.0.1:${server.address().port}`);
  } finally {
    await browser.close();
    server.close();
  }
}
