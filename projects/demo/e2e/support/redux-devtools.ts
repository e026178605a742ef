import {
  type BrowserContext,
  type BrowserContextOptions,
  chromium,
  type Locator,
  type Page,
} from '@playwright/test';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { launchOptions } from '../../../../tools/browser.mjs';
import { test } from './fixtures';

// Follows from the `key` in the extension's manifest.
const EXTENSION_ID = 'lmhkpmbekcpmknklioeibfkpmmfibljd';

/** The shop's `test`, in a browser that has the real Redux DevTools extension. */
export const testWithExtension = test.extend({
  context: async ({ baseURL, colorScheme }, use) => {
    const folder = mkdtempSync(join(tmpdir(), 'redux-devtools-'));
    const context = await launchWithExtension(folder, { baseURL, colorScheme });
    await use(context);
    await context.close();
    rmSync(folder, { recursive: true, maxRetries: 3 });
  },

  // The content script tries to inject the page bundle inline, which a version 3 manifest forbids and makes needless.
  errors: async ({ errors }, use) => {
    await use(errors);
    const isInjection = (text: string) => /^Executing inline script violates .* chrome-extension:/.test(text);
    errors.push(...errors.splice(0).filter((text) => !isInjection(text)));
  },
});

async function launchWithExtension(folder: string, options: BrowserContextOptions): Promise<BrowserContext> {
  const extension = copyExtension(join(folder, 'extension'));
  const context = await chromium.launchPersistentContext(join(folder, 'profile'), {
    ...options,
    executablePath: launchOptions.executablePath,
    // Playwright's own headless shell loads no extensions, its full Chromium does.
    channel: launchOptions.executablePath ? undefined : 'chromium',
    ignoreDefaultArgs: ['--disable-extensions'],
    args: [
      ...launchOptions.args,
      `--disable-extensions-except=${extension}`,
      `--load-extension=${extension}`,
    ],
  });
  if (!context.serviceWorkers().length) await context.waitForEvent('serviceworker');
  return context;
}

/**
 * `electron-devtools-vendor` ships the extension with a version 2 manifest, which Chromium no longer loads. This
 * puts its unchanged bundles under a version 3 manifest.
 */
function copyExtension(target: string): string {
  const source = join(
    dirname(require.resolve('electron-devtools-vendor/package.json')),
    'extensions/redux-devtools',
  );
  const read = (file: string) => readFileSync(join(source, file), 'utf8');
  const write = (file: string, text: string) => writeFileSync(join(target, file), text);
  cpSync(source, target, { recursive: true });

  const { name, version, key } = JSON.parse(read('manifest.json'));
  const loopback = { matches: ['http://127.0.0.1/*'], run_at: 'document_start' };
  const manifest = {
    manifest_version: 3,
    name,
    version,
    key,
    commands: {},
    permissions: ['storage', 'notifications', 'contextMenus'],
    background: { service_worker: 'worker.js' },
    content_scripts: [
      { ...loopback, js: ['content.bundle.js'] },
      { ...loopback, js: ['page.bundle.js'], world: 'MAIN' },
    ],
  };
  write('manifest.json', JSON.stringify(manifest));

  // The background bundle expects a page. The interval keeps the worker from being put to sleep.
  write(
    'worker.js',
    `self.window = self;
     chrome.pageAction = { show() {}, setIcon() {} };
     importScripts('background.bundle.js');
     setInterval(() => chrome.runtime.getPlatformInfo(), 20000);`,
  );

  // The panel is opened as a tab, where chrome.devtools does not exist.
  write('panel-shim.js', 'chrome.devtools = { inspectedWindow: { getResources() {} } };');
  write(
    'devpanel.html',
    read('devpanel.html').replace('<script ', '<script src="/panel-shim.js"></script><script '),
  );
  return target;
}

/** The extension's panel, as a developer uses it. */
export class Monitor {
  readonly rows: Locator;
  readonly slider: Locator;

  private constructor(readonly page: Page) {
    this.rows = page.locator('[data-id]');
    this.slider = page.locator('input[type=range]');
  }

  static async open(context: BrowserContext): Promise<Monitor> {
    const page = await context.newPage();
    await page.goto(`chrome-extension://${EXTENSION_ID}/devpanel.html`);
    return new Monitor(page);
  }

  /** The rows with exactly this name. */
  named(name: string): Locator {
    return this.rows.filter({ has: this.page.getByText(name, { exact: true }) });
  }

  async press(button: 'Jump' | 'Skip', row: Locator): Promise<void> {
    await this.page.bringToFront();
    await row.hover();
    await row.getByText(button, { exact: true }).click();
  }

  async click(button: 'Commit' | 'Revert' | 'Reset' | 'Sweep'): Promise<void> {
    await this.page.bringToFront();
    await this.page.getByText(button, { exact: true }).click();
  }

  async setRecording(on: boolean): Promise<void> {
    await this.page.bringToFront();
    await this.page.getByLabel(on ? 'Start recording' : 'Pause recording').click();
    await this.page.getByLabel(on ? 'Pause recording' : 'Start recording').waitFor();
  }

  async slide(key: 'ArrowLeft' | 'ArrowRight' | 'Home' | 'End'): Promise<void> {
    await this.page.bringToFront();
    await this.slider.press(key);
  }

  /** Exports the history and gives the text of the file. */
  async export(): Promise<string> {
    await this.page.bringToFront();
    const download = this.page.waitForEvent('download');
    await this.page.getByLabel('Export to a file').click();
    return readFileSync(await (await download).path(), 'utf8');
  }

  async import(content: string): Promise<void> {
    await this.page.bringToFront();
    const file = { name: 'state.json', mimeType: 'application/json', buffer: Buffer.from(content) };
    await this.page.locator('input[type=file]').setInputFiles(file);
  }

  async dispatch(text: string): Promise<void> {
    await this.page.bringToFront();
    const editor = this.page.locator('.CodeMirror');
    if (!(await editor.isVisible())) await this.page.getByLabel('Show Dispatcher').click();
    await editor.click();
    await this.page.keyboard.press('ControlOrMeta+a');
    await this.page.keyboard.insertText(text);
    await this.page.getByRole('button', { name: 'Dispatch', exact: true }).click();
  }
}
