import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readJson, run } from '../tools/workspace.mjs';

const here = import.meta.dirname;

/** Installs the libraries that we compare with, unless they are there. */
export function installPeers() {
  const names = Object.keys(readJson(here, 'package.json').devDependencies);
  if (names.every((name) => existsSync(join(here, 'node_modules', name)))) return;
  run('npm', ['ci', '--ignore-scripts'], { cwd: here });
}
