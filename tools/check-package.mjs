// npm run check:package
// Checks the tarball, and that the root manifest, which serves installs by git URL, describes the same package.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { builtManifest, dist, entryPoints, pack, readJson, report, root, run } from './workspace.mjs';

const sharedFields = [
  'name',
  'version',
  'description',
  'license',
  'keywords',
  'sideEffects',
  'peerDependencies',
  'peerDependenciesMeta',
  'dependencies',
];

function manifestProblems() {
  const built = builtManifest();
  const own = readJson(root, 'package.json');
  const inDist = (path) => `./${posix.join('dist/ngrx-snap', path)}`;
  const differing = [
    ...sharedFields.filter((field) => !isDeepStrictEqual(own[field], built[field])),
    ...(own.schematics === inDist(built.schematics) ? [] : ['schematics']),
    ...entryPoints()
      .filter(({ name, code }) => fileURLToPath(import.meta.resolve(name)) !== code)
      .map(({ name }) => `exports (${name})`),
  ];
  return differing.map((field) => `package.json and the library's package.json differ in ${field}.`);
}

/** The collection, and each factory and schema that it names. */
function schematicFiles() {
  const { schematics } = readJson(dist, 'schematics/collection.json');
  const named = Object.values(schematics).flatMap(({ factory, schema }) => [factory.split('#')[0], schema]);
  return ['collection.json', ...named].map((file) => posix.join('schematics', file));
}

const folder = mkdtempSync(join(tmpdir(), 'ngrx-snap-'));
try {
  const problems = manifestProblems();
  const { tarball, files } = pack(folder);
  for (const file of ['README.md', 'LICENSE', ...schematicFiles()]) {
    if (!files.includes(file)) problems.push(`The tarball of ${dist} lacks ${file}.`);
  }
  run('npx', ['publint', 'run', tarball, '--strict']);
  // Like Angular itself, the package is ES modules only.
  run('npx', ['attw', tarball, '--profile', 'esm-only', '--format', 'table-flipped', '--no-emoji']);
  report(problems, 'The tarball is whole, and the two manifests agree.');
} finally {
  rmSync(folder, { recursive: true });
}
