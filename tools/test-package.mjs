// npm run test:package [-- --angular 21.0|21|22] [--git] [--keep]
// Adds the tarball to tools/package-app outside the checkout, then type-checks, builds and runs that app.
// `--git` installs the last commit by its git URL instead. `--keep` leaves the apps behind.
import assert from 'node:assert/strict';
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { drive } from './package-app/drive.mjs';
import { pack, readJson, root, run } from './workspace.mjs';

/** Where no `signals` is given, `ng add` has to choose it. */
const targets = {
  '21.0': { angular: '~21.0.0', typescript: '~5.9.0', signals: '~21.0.0' },
  21: { angular: '^21.0.0', typescript: '~5.9.0' },
  22: { angular: '^22.0.0', typescript: '~6.0.0', node: '24' },
};

const { values: flags } = parseArgs({
  options: {
    angular: { type: 'string', multiple: true },
    git: { type: 'boolean' },
    keep: { type: 'boolean' },
  },
});
const chosen = flags.angular ?? (flags.git ? ['21'] : ['21.0', '21', '22']);
if (!chosen.every((name) => Object.hasOwn(targets, name))) {
  console.error(`--angular takes one of ${Object.keys(targets).join(', ')}.`);
  process.exit(1);
}

function install(folder, dependencies, env) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, dependencies }, null, 2));
  run('npm', ['install', '--no-audit', '--no-fund'], { cwd: folder, env });
}

/** An environment in which `node` is that major, taken from the npm registry. */
function environmentWithNode(major, folder) {
  install(folder, { node: major });
  return { ...process.env, PATH: join(folder, 'node_modules/node/bin') + delimiter + process.env.PATH };
}

async function test(name, scratch, tarball) {
  const { angular, typescript, signals, node } = targets[name];
  const app = join(scratch, `angular-${name}`);
  const env = node && environmentWithNode(node, join(scratch, `node-${node}`));
  const inApp = (command, ...args) => run(command, args, { cwd: app, env });
  const installed = (dependency) => readJson(app, 'node_modules', dependency, 'package.json').version;

  cpSync(join(root, 'tools/package-app'), app, { recursive: true });
  const packages = ['build', 'cli', 'common', 'compiler', 'compiler-cli', 'core', 'platform-browser'];
  const framework = Object.fromEntries(packages.map((part) => [`@angular/${part}`, angular]));
  install(app, { ...framework, '@ngrx/signals': signals, rxjs: '~7.8.0', tslib: '^2.3.0', typescript }, env);

  if (flags.git) inApp('npm', 'install', '--no-audit', '--no-fund', `git+${pathToFileURL(root)}`);
  inApp('npx', 'ng', 'add', tarball ?? 'ngrx-snap', '--skip-confirmation');
  assert.equal(parseInt(installed('@ngrx/signals')), parseInt(name), 'the major of @ngrx/signals');
  assert(readJson(app, 'package.json').dependencies['@ngrx/signals'], '@ngrx/signals is declared');

  // The CLI brings a zod of its own, which an import in the library could find by accident.
  assert(!existsSync(join(app, 'node_modules/@ngrx/store')), '@ngrx/store is not installed');
  rmSync(join(app, 'node_modules/zod'), { recursive: true, force: true });

  inApp('npx', 'tsc', '--declaration', '--emitDeclarationOnly');
  inApp('npx', 'ng', 'build');
  const ran = await drive(join(app, 'dist/browser'));
  assert(ran.startsWith(`${name}.`), `Angular ${ran} ran`);
  console.log(
    `Passed on Angular ${ran}, NgRx ${installed('@ngrx/signals')}, TypeScript ${installed('typescript')}.`,
  );
}

const scratch = mkdtempSync(join(tmpdir(), 'ngrx-snap-'));
try {
  const tarball = flags.git ? undefined : pack(scratch).tarball;
  for (const name of chosen) await test(name, scratch, tarball);
} finally {
  if (flags.keep) console.log(`The apps are in ${scratch}.`);
  else rmSync(scratch, { recursive: true });
}
