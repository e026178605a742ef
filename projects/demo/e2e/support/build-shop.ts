import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';

export type Configuration = 'development' | 'production' | 'production-devtools';

const workspace = resolve(__dirname, '../../../..');

/**
 * Builds the shop, once for each run and configuration, and gives the folder that holds its `index.html`.
 * Runs that name one folder in `SHOP_BUILDS` share the builds in it.
 */
export async function buildShop(configuration: Configuration, runFolder: string): Promise<string> {
  const output = resolve(process.env['SHOP_BUILDS'] || join(runFolder, 'builds'), configuration);
  const browser = join(output, 'browser');
  if (existsSync(join(browser, 'index.html'))) return browser;

  // Each failed test starts a new worker, which should not wait for the same failure again.
  const failure = join(runFolder, `${configuration}.log`);
  if (existsSync(failure)) throw new Error(await readFile(failure, 'utf8'));

  const ng = join(workspace, 'node_modules/@angular/cli/bin/ng.js');
  const args = [ng, 'build', 'demo', `--configuration=${configuration}`, `--output-path=${output}`];
  try {
    await promisify(execFile)(process.execPath, args, { cwd: workspace });
  } catch (error) {
    await mkdir(runFolder, { recursive: true });
    await writeFile(failure, String(error));
    throw error;
  }
  return browser;
}
