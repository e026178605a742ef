// npm run build
// The library, and what ng-packagr leaves out: the schematic, and the files that live above the library's folder.
import { buildSync } from 'esbuild';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { dist, library, root, run } from './workspace.mjs';

run('npx', ['ng', 'build', 'ngrx-snap']);

// The Angular CLI loads schematics with `require`.
buildSync({
  entryPoints: [join(library, 'schematics/ng-add.ts')],
  outfile: join(dist, 'schematics/ng-add.cjs'),
  format: 'cjs',
  platform: 'node',
});
cpSync(join(library, 'schematics/collection.json'), join(dist, 'schematics/collection.json'));
for (const name of ['README.md', 'LICENSE']) cpSync(join(root, name), join(dist, name));
