// npm run size [-- <line>...] [--files]
// What each import adds to a production build, without Angular, NgRx and RxJS. `--files` says where the bytes are.
import { SourceMap } from 'node:module';
import { frameworksLeftOut, gzipped, kB, shakenBundle } from './bundle-size.mjs';
import { readFlags } from './flags.mjs';
import { productionBundle } from './production-bundle.mjs';
import { builtManifest, report, root } from './workspace.mjs';

const features = {
  'call-state': ['withCallState'],
  mirror: ['withMirror'],
  redux: ['withRedux'],
  storage: ['withStorage', 'LocalStorageProvider'],
  async: ['withAsyncProcess', 'asyncProcess'],
  crud: ['withCrud', 'restSource'],
  devtools: ['withDevtools'],
};

/** What any of the larger features has brought into an app. */
const kernel = {
  internal: ['observe', 'onStart', 'OpenRun', 'patchAs', 'snapFeature', 'deepEqual', 'SnapError'],
};

/**
 * In gzipped bytes. A line without a budget is only measured. One that misses its budget has a `ceiling`, which keeps
 * it from growing unnoticed.
 */
const lines = {
  'call-state': { budget: 1_500 },
  mirror: { budget: 600 },
  redux: { budget: 2_200, ceiling: 2_400 },
  storage: { budget: 12_000, ceiling: 17_100 },
  async: { budget: 10_500, ceiling: 12_900 },
  crud: {
    budget: 26_000,
    ceiling: 46_700,
    imports: { async: [...features.async, 'asyncMutation'], crud: features.crud },
  },
  devtools: { budget: 200 },
  monitor: { imports: { devtools: ['withDevtools', 'provideDevtools'] } },
  history: { imports: { history: ['withUndoRedo'] } },
  resource: { budget: 3_000, imports: { resource: ['withResource'] } },
  view: { budget: 2_000, ceiling: 2_500, imports: { view: ['withEntityView'] } },
  router: { budget: 3_000, ceiling: 3_700, imports: { router: ['withQueryParams'] }, beyond: kernel },
  forms: { budget: 3_000, ceiling: 3_300, imports: { forms: ['editRow'] }, beyond: kernel },
  offline: {
    budget: 44_000,
    ceiling: 68_400,
    imports: {
      crud: features.crud,
      dialects: ['django'],
      storage: ['withStorage', 'IDBStorageProvider'],
      outbox: ['withOutbox'],
      view: ['withEntityView'],
    },
  },
  ...Object.fromEntries(
    ['django', 'feathers', 'jsonApi', 'jsonServer', 'laravel', 'odata', 'postgrest', 'spring'].map((name) => [
      name,
      { budget: 1_200, imports: { dialects: [name] } },
    ]),
  ),
  all: { budget: 37_000, ceiling: 62_800, imports: features, title: 'All seven features' },
};

const reexport = (imports) =>
  Object.entries(imports)
    .map(([entry, names]) => `export { ${names} } from 'ngrx-snap/${entry}';`)
    .join('');
const bundleOf = (imports) => shakenBundle(reexport(imports), root);

function printFiles({ code, map }) {
  const sourceMap = new SourceMap(JSON.parse(map));
  const bytes = new Map();
  code.split('\n').forEach((text, line) => {
    for (let column = 0; column < text.length; column++) {
      const source = sourceMap.findEntry(line, column).originalSource ?? '(imports)';
      const file = source.replace(/^.*(projects\/ngrx-snap|node_modules)\//, '');
      bytes.set(file, (bytes.get(file) ?? 0) + 1);
    }
  });
  for (const [file, count] of [...bytes].sort((a, b) => b[1] - a[1])) {
    console.log(`${String(count).padStart(20)} B minified  ${file}`);
  }
}

async function checkBudget(name, showFiles) {
  const { budget, ceiling = budget, imports = { [name]: features[name] }, title, beyond } = lines[name];
  const bundle = await bundleOf({ ...beyond, ...imports });
  const size = gzipped(bundle.code) - (beyond ? gzipped((await bundleOf(beyond)).code) : 0);
  const what = title ?? Object.values(imports).flat().join(', ');
  const verdict = size > budget ? ' (misses its budget)' : '';
  console.log(
    `${name.padEnd(11)}${kB(size).padStart(9)} of ${(budget ? kB(budget) : 'any').padStart(8)}  ${what}${verdict}`,
  );
  if (showFiles) printFiles(bundle);
  return size > ceiling ? [`${name} is ${size - ceiling} bytes over ${kB(ceiling)}.`] : [];
}

/** An app that starts with call state and the kernel, and uses the other features in a lazy route. */
async function checkLazyRoute() {
  const { 'call-state': eager, ...lazy } = features;
  const modules = {
    main: `export { withReset } from 'ngrx-snap'; ${reexport({ 'call-state': eager })}
           export const loadRoute = () => import('route');`,
    route: reexport(lazy),
  };
  const app = {
    name: 'app',
    setup(bundler) {
      bundler.onResolve({ filter: /^(main|route)$/ }, ({ path }) => ({ path, namespace: 'app' }));
      bundler.onLoad({ filter: /./, namespace: 'app' }, ({ path }) => ({
        contents: modules[path],
        resolveDir: root,
      }));
    },
  };
  const { metafile } = await productionBundle({
    entryPoints: ['main'],
    splitting: true,
    metafile: true,
    plugins: [app, frameworksLeftOut],
  });

  const first = new Set(['main.js']);
  for (const chunk of first) {
    for (const { path, kind, external } of metafile.outputs[chunk].imports) {
      if (kind === 'import-statement' && !external) first.add(path);
    }
  }
  const problems = Object.keys(lazy).flatMap((entry) => {
    const file = `dist/ngrx-snap/fesm2022/ngrx-snap-${entry}.mjs`;
    const chunks = Object.keys(metafile.outputs).filter((chunk) => metafile.outputs[chunk].inputs[file]);
    if (!chunks.length) return `ngrx-snap/${entry} is in no chunk.`;
    return chunks.some((chunk) => first.has(chunk)) ? `ngrx-snap/${entry} leaks into the first chunk.` : [];
  });
  if (!problems.length) console.log(`lazy       Not in the first chunk: ${Object.keys(lazy).join(', ')}`);
  return problems;
}

const { values, positionals } = readFlags({ files: { type: 'boolean' } });
const known = [...Object.keys(lines), 'lazy'];
const problems = [];

builtManifest();
for (const name of positionals.length ? positionals : known) {
  try {
    if (!known.includes(name)) throw new Error(`no such line. Choose from ${known.join(', ')}.`);
    problems.push(...(await (name === 'lazy' ? checkLazyRoute() : checkBudget(name, values.files))));
  } catch (error) {
    problems.push(`${name}: ${error.message}`);
  }
}
report(
  problems,
  'Within the budgets, or the ceilings of those that are missed (minified and gzipped; 1 kB is 1,000 bytes).',
);
