// npm run bench [-- <line>...] [--in node|chromium] [--scale 1|10] [--rounds <n>] [--profile]
// Measures the built package beside its peers. It fails if a side did not do its work, and never for a timing.
// `--rounds` gives even the slowest side that many. `--profile` leaves CPU profiles in out-tsc/bench.
import { existsSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { withPage } from '../tools/browser.mjs';
import { productionBundle } from '../tools/production-bundle.mjs';
import { builtManifest, readJson, root, run } from '../tools/workspace.mjs';
import { printGrowth, printSides } from './report.mjs';

const { values: flags, positionals: chosen } = parseArgs({
  allowPositionals: true,
  options: {
    in: { type: 'string', multiple: true, default: ['node', 'chromium'] },
    scale: { type: 'string', multiple: true, default: ['1', '10'] },
    rounds: { type: 'string' },
    profile: { type: 'boolean' },
  },
});
const here = import.meta.dirname;
const output = join(root, 'out-tsc/bench');
const bundle = join(output, 'harness.mjs');

function refuseUnknown(what, given, known) {
  if (given.every((value) => known.includes(value))) return;
  console.error(`${what} must be among ${known.join(', ')}.`);
  process.exit(1);
}

function installPeers() {
  const names = Object.keys(readJson(here, 'package.json').devDependencies);
  if (names.every((name) => existsSync(join(here, 'node_modules', name)))) return;
  run('npm', ['ci', '--ignore-scripts'], { cwd: here });
}

function build() {
  // This folder has a manifest of its own, so the root's `exports` do not reach it.
  const builtPackage = {
    name: 'built-package',
    setup(bundler) {
      bundler.onResolve({ filter: /^ngrx-snap/ }, ({ path, kind, resolveDir }) =>
        resolveDir.startsWith(here) ? bundler.resolve(path, { kind, resolveDir: root }) : undefined,
      );
    },
  };
  return productionBundle({
    entryPoints: [join(here, 'harness.mjs')],
    outdir: output,
    outExtension: { '.js': '.mjs' },
    write: true,
    // Names stay, for stack traces and profiles.
    minify: false,
    minifySyntax: true,
    // The Angular CLI lowers object spread in every app, which changes what copying a large object costs.
    supported: { 'object-rest-spread': false },
    plugins: [builtPackage],
  });
}

function inNode(...call) {
  const profile =
    flags.profile && call.length
      ? ['--cpu-prof', `--cpu-prof-dir=${output}`, `--cpu-prof-name=${call[0]}-${call[1]}.cpuprofile`]
      : [];
  // Otherwise V8's other threads would go on with the set-up and add to the CPU time of the work, and the
  // compiler's would keep the last round's objects alive.
  const oneThread = ['--single-threaded-gc'];
  const args = [...profile, '--expose-gc', ...oneThread, join(here, 'in-node.mjs'), bundle];
  const options = { shell: false, stdio: 'pipe' };
  return JSON.parse(run(process.execPath, call.length ? [...args, JSON.stringify(call)] : args, options));
}

function inChromium(...call) {
  // Cross-origin isolation gives `performance.now` its full precision.
  const isolated = {
    'Cross-Origin-Opener-Policy': 'same-origin',
    'Cross-Origin-Embedder-Policy': 'require-corp',
  };
  const serve = ({ url }, response) =>
    url === '/harness.mjs'
      ? response.writeHead(200, { 'Content-Type': 'text/javascript' }).end(readFileSync(bundle))
      : response
          .writeHead(200, { 'Content-Type': 'text/html', ...isolated })
          .end('<script type="module" src="/harness.mjs"></script>');

  const measure = async (page, address) => {
    await page.goto(address);
    chromiumVersion = page.context().browser().version();
    return page.evaluate((call) => globalThis.bench.measure(...call), call);
  };
  return withPage(serve, measure, ['--js-flags=--expose-gc']);
}

async function runLine(line) {
  const rounds = flags.rounds && Number(flags.rounds);
  for (const place of flags.in) {
    if (place === 'chromium' && !line.inChromium) continue;
    const results = {};
    for (const scale of flags.scale) {
      results[scale] = await (place === 'node' ? inNode : inChromium)(line.id, Number(scale), rounds);
      const heading = `${place === 'node' ? 'Node' : `Chromium ${chromiumVersion}`}, ${scale === '1' ? 'usual size' : 'ten times the size'}`;
      printSides(line, results[scale], heading, place === 'node' && scale === '1');
    }
    if (place === 'node' && results[1] && results[10]) printGrowth(results[1], results[10]);
  }
}

let chromiumVersion;

refuseUnknown('--in', flags.in, ['node', 'chromium']);
refuseUnknown('--scale', flags.scale, ['1', '10']);
if (!/^[1-9]\d*$/.test(flags.rounds ?? '1')) {
  console.error('--rounds must be a whole number from 1.');
  process.exit(1);
}
builtManifest();
installPeers();
await build();
const lines = inNode();
refuseUnknown(
  'A line',
  chosen,
  lines.map(({ id }) => id),
);

const version = (name) => `${name} ${readJson(root, 'node_modules', name, 'package.json').version}`;
console.log(
  `${version('@angular/core')}, ${version('@ngrx/signals')}, Node ${process.version} with jsdom, ${cpus().length} × ${cpus()[0].model}`,
);
console.log(
  'Medians of interleaved rounds: CPU time in Node, wall time in Chromium. A slow side runs fewer rounds.',
);

for (const line of lines.filter(({ id }) => !chosen.length || chosen.includes(id))) {
  console.log(`\n${line.id}: ${line.title}`);
  try {
    await runLine(line);
  } catch (error) {
    console.error(`  FAILED ${error.message}`);
    process.exitCode = 1;
  }
}
