// npm run test:package [-- --angular 21.0|21|22] [--toolkit 21|22] [--git] [--keep]
// Adds the tarball to tools/package-app outside the checkout, then type-checks, builds and runs that app.
// tools/toolkit-app is written for ngrx-toolkit, and runs before and after `from-toolkit`, by default on 21.
// `--toolkit` runs only that app.
// `--git` installs the last commit by its git URL instead. `--keep` leaves the apps behind.
import assert from 'node:assert/strict';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { drive } from './package-app/drive.mjs';
import { drive as drivePages } from './pages-app/drive.mjs';
import { drive as driveToolkitApp } from './toolkit-app/drive.mjs';
import { pack, readJson, root, run } from './workspace.mjs';

/** Where no `signals` is given, `ng add` has to choose it. */
const targets = {
  '21.0': { angular: '~21.0.0', typescript: '~5.9.0', signals: '~21.0.0' },
  21: { angular: '^21.0.0', typescript: '~5.9.0' },
  22: { angular: '^22.0.0', typescript: '~6.0.0', node: '24' },
};

/** The toolkit's package for each major. The app is written with the first name. */
const toolkits = { 21: '@angular-architects/ngrx-toolkit', 22: '@ngrx-toolkit/core' };

const { values: flags } = parseArgs({
  options: {
    angular: { type: 'string', multiple: true },
    toolkit: { type: 'string', multiple: true },
    git: { type: 'boolean' },
    keep: { type: 'boolean' },
  },
});
const runsAll = !flags.angular && !flags.toolkit && !flags.git;
const chosen = choose('angular', targets, runsAll ? ['21.0', '21', '22'] : flags.git ? ['21'] : []);
const chosenToolkits = choose('toolkit', toolkits, runsAll ? ['21'] : []);

function choose(flag, known, otherwise) {
  const names = flags[flag] ?? otherwise;
  if (names.every((name) => Object.hasOwn(known, name))) return names;
  console.error(`--${flag} takes one of ${Object.keys(known).join(', ')}.`);
  process.exit(1);
}

function install(folder, dependencies, env) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, dependencies }, null, 2));
  run('npm', ['install', '--no-audit', '--no-fund'], { cwd: folder, env });
}

/** An environment in which `node` is that major, taken from the npm registry. */
function environmentWithNode(major, folder) {
  if (!existsSync(folder)) install(folder, { node: major });
  return { ...process.env, PATH: join(folder, 'node_modules/node/bin') + delimiter + process.env.PATH };
}

/** Copies an app out of the checkout, installs Angular and `dependencies`, and adds the library. */
function setUp(source, { name, dependencies, scratch, tarball }) {
  const { angular, typescript, node } = targets[name];
  const app = join(scratch, `${source}-${name}`);
  const env = node && environmentWithNode(node, join(scratch, `node-${node}`));
  const inApp = (command, ...args) => run(command, args, { cwd: app, env });
  const installed = (dependency) => readJson(app, 'node_modules', dependency, 'package.json').version;

  cpSync(join(root, 'tools', source), app, { recursive: true });
  const packages = ['build', 'cli', 'common', 'compiler', 'compiler-cli', 'core', 'platform-browser'];
  const framework = Object.fromEntries(packages.map((part) => [`@angular/${part}`, angular]));
  install(app, { ...framework, ...dependencies, rxjs: '~7.8.0', tslib: '^2.3.0', typescript }, env);

  if (flags.git) inApp('npm', 'install', '--no-audit', '--no-fund', `git+${pathToFileURL(root)}`);
  inApp('npx', 'ng', 'add', tarball ?? 'ngrx-snap', '--skip-confirmation');
  return { app, inApp, installed };
}

async function test(name, scratch, tarball) {
  const dependencies = { '@ngrx/signals': targets[name].signals };
  const { app, inApp, installed } = setUp('package-app', { name, dependencies, scratch, tarball });
  assert.equal(parseInt(installed('@ngrx/signals')), parseInt(name), 'the major of @ngrx/signals');
  assert(readJson(app, 'package.json').dependencies['@ngrx/signals'], '@ngrx/signals is declared');

  // The CLI brings a zod of its own, which an import in the library could find by accident.
  assert(!existsSync(join(app, 'node_modules/@ngrx/store')), '@ngrx/store is not installed');
  rmSync(join(app, 'node_modules/zod'), { recursive: true, force: true });

  inApp('npx', 'tsc', '--declaration', '--emitDeclarationOnly');
  inApp('npx', 'ng', 'build');
  const ran = await drive(join(app, 'dist/browser'));
  assert(ran.startsWith(`${name}.`), `Angular ${ran} ran`);

  // The app has built without the router and forms. Signal Forms had other names in 21.0.
  if (name !== '21.0') {
    const parts = ['forms', 'router'].map((part) => `@angular/${part}@${installed('@angular/core')}`);
    inApp('npm', 'install', '--no-audit', '--no-fund', ...parts);
    cpSync(join(root, 'tools/pages-app/pages.ts'), join(app, 'src/main.ts'));
    inApp('npx', 'ng', 'build');
    await drivePages(join(app, 'dist/browser'));
  }
  console.log(
    `Passed on Angular ${ran}, NgRx ${installed('@ngrx/signals')}, TypeScript ${installed('typescript')}.`,
  );
}

async function testToolkitApp(name, scratch, tarball) {
  const toolkit = toolkits[name];
  const dependencies = {
    [toolkit]: `^${name}.0.0`,
    '@ngrx/signals': `^${name}.0.0`,
    '@ngrx/store': `^${name}.0.0`,
  };
  const { app, inApp, installed } = setUp('toolkit-app', { name, dependencies, scratch, tarball });
  const files = readdirSync(join(app, 'src')).map((file) => join(app, 'src', file));
  const sources = () => files.map((file) => readFileSync(file, 'utf8'));
  const build = (folder) => {
    inApp('npx', 'ng', 'build');
    renameSync(join(app, 'dist/browser'), join(app, `.${folder}`));
    return join(app, `.${folder}`);
  };
  const migrate = () => inApp('npx', 'ng', 'generate', 'ngrx-snap:from-toolkit');

  sources().forEach((text, index) => writeFileSync(files[index], text.replaceAll(toolkits[21], toolkit)));
  const before = build('before');
  migrate();
  const migrated = sources();
  const left = [...migrated.join('').matchAll(/import ([^;]*) from '[^']*ngrx-toolkit[^']*'/g)];
  assert.deepEqual(
    left.flatMap(([, names]) => names.replace(/\/\/.*/g, '').match(/\w+/g)),
    ['withIndexedDB', 'withStorageSync', 'withUndoRedo'],
  );
  migrate();
  assert.deepEqual(sources(), migrated, 'a second run changes nothing');

  inApp('npx', 'tsc', '--noEmit');
  await driveToolkitApp({ before, after: build('after') });
  if (toolkit === toolkits[21]) inApp('node', 'run-cases.mjs');
  console.log(`Moved from ${toolkit} ${installed(toolkit)}.`);
}

const scratch = mkdtempSync(join(tmpdir(), 'ngrx-snap-'));
try {
  const tarball = flags.git ? undefined : pack(scratch).tarball;
  for (const name of chosen) await test(name, scratch, tarball);
  for (const name of chosenToolkits) await testToolkitApp(name, scratch, tarball);
} finally {
  if (flags.keep) console.log(`The apps are in ${scratch}.`);
  else rmSync(scratch, { recursive: true });
}
