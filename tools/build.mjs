// npm run build
// The library, and what ng-packagr leaves out: the schematics, and the files that live above the library's folder.
import { buildSync } from 'esbuild';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { dist, library, root, run } from './workspace.mjs';

run('npx', ['ng', 'build', 'ngrx-snap']);

// The Angular CLI loads schematics with `require`.
buildSync({
  entryPoints: ['ng-add.ts', 'from-toolkit.ts'].map((name) => join(library, 'schematics', name)),
  outdir: join(dist, 'schematics'),
  outExtension: { '.js': '.cjs' },
  bundle: true,
  packages: 'external',
  format: 'cjs',
  platform: 'node',
});
for (const name of ['schematics/collection.json', 'schematics/no-options.json']) {
  cpSync(join(library, name), join(dist, name));
}
for (const name of ['README.md', 'LICENSE']) cpSync(join(root, name), join(dist, name));
