// npm run bench [-- <line>...] [--in node|chromium] [--ids numbers|UUIDs] [--runs <n>] [--rounds <n>] [--no-growth]
//                [--profile] [--write]
// Measures the built package beside its peers. It fails if a side did not do its work, and never for a timing.
// `--runs` repeats the usual size, and `--rounds` gives even the slowest side that many in each. `--profile` leaves
// CPU profiles in out-tsc/bench. `--write` puts each line's latest results into docs/performance.md.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { withPage } from '../tools/browser.mjs';
import { readFlags } from '../tools/flags.mjs';
import { productionBundle } from '../tools/production-bundle.mjs';
import { builtManifest, readJson, root, run } from '../tools/workspace.mjs';
import { isOurs, KINDS_OF_ID, placesOf } from './figures.mjs';
import { incompleteLines, writePage } from './page.mjs';
import { installPeers } from './peers.mjs';
import { printGrowth, printSides } from './report.mjs';

const GROWTH_ROUNDS = 5;

const { values: flags, positionals: chosen } = readFlags({
  in: { type: 'string', multiple: true, default: ['node', 'chromium'] },
  ids: { type: 'string', multiple: true, default: KINDS_OF_ID },
  runs: { type: 'string', default: '1' },
  'no-growth': { type: 'boolean' },
  write: { type: 'boolean' },
  rounds: { type: 'string' },
  profile: { type: 'boolean' },
});
const here = import.meta.dirname;
const output = join(root, 'out-tsc/bench');
const bundle = join(output, 'harness.mjs');
const resultsFile = join(output, 'results.json');
const results = existsSync(resultsFile) ? readJson(resultsFile) : {};

function refuse(message) {
  console.error(message);
  process.exit(1);
}

function refuseUnknown(what, given, known) {
  if (!given.every((value) => known.includes(value))) refuse(`${what} must be among ${known.join(', ')}.`);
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
      ? [
          '--cpu-prof',
          `--cpu-prof-dir=${output}`,
          `--cpu-prof-name=${call[0]}-${call[1].ids}-${call[1].scale}.cpuprofile`,
        ]
      : [];
  // Otherwise the collector's threads would go on with the set-up's garbage, and add to the CPU time of the work.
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

async function runLine(line, { place, ids }) {
  const rounds = flags.rounds && Number(flags.rounds);
  const measure = (options) => (place === 'node' ? inNode : inChromium)(line.id, { ids, ...options });

  const runs = [];
  while (runs.length < Number(flags.runs)) {
    runs.push(await measure({ scale: 1, rounds }));
    const where = place === 'node' ? 'Node' : `Chromium ${chromiumVersion}`;
    console.log(`  ${where}${line.hasRows ? `, ${ids}` : ''}`);
    printSides(line, runs.at(-1), place);
  }
  if (place === 'chromium' || flags['no-growth']) return { runs };

  // Both sizes get the same rounds, or a single cold one of the larger would be held against warm ones of the smaller.
  const only = runs[0].map(({ name }) => name).filter((name) => isOurs(name) || name === 'bare');
  const growth = [];
  for (const scale of line.scales)
    growth.push(await measure({ scale, only, rounds: rounds ?? GROWTH_ROUNDS }));
  printGrowth(line, growth);
  return { runs, growth };
}

let chromiumVersion;

refuseUnknown('--in', flags.in, ['node', 'chromium']);
refuseUnknown('--ids', flags.ids, KINDS_OF_ID);
if (![flags.runs, flags.rounds ?? '1'].every((count) => /^[1-9]\d*$/.test(count))) {
  refuse('--runs and --rounds must be whole numbers from 1.');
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
  const places = flags.in.filter((place) => placesOf(line).includes(place));
  if (!places.length) console.log('  It runs only in Node.');
  try {
    for (const place of places) {
      for (const ids of line.hasRows ? flags.ids : ['numbers']) {
        results[`${line.id} ${place} ${ids}`] = await runLine(line, { place, ids });
        writeFileSync(resultsFile, JSON.stringify(results));
      }
    }
  } catch (error) {
    console.error(`  FAILED ${error.message}`);
    process.exitCode = 1;
  }
}
if (flags.write && !process.exitCode) {
  const incomplete = incompleteLines(lines, results);
  if (incomplete.length) refuse(`--write needs three runs and the growth of: ${incomplete.join(' ')}`);
  await writePage(lines, results);
}
