import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';

export const root = dirname(import.meta.dirname);
export const library = join(root, 'projects/ngrx-snap');
export const dist = join(root, 'dist/ngrx-snap');

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** The manifest of the built package. */
export function builtManifest() {
  if (existsSync(join(dist, 'package.json'))) return readJson(dist, 'package.json');
  console.error('The package is not built. Run `npm run build` first.');
  process.exit(1);
}

/** The built package's entry points: the name to import, and the paths of its code and its types. */
export function entryPoints() {
  return Object.entries(builtManifest().exports)
    .filter(([, files]) => files.types)
    .map(([subpath, files]) => ({
      name: posix.join('ngrx-snap', subpath),
      code: join(dist, files.default),
      types: join(dist, files.types),
    }));
}

/** Packs the built package into a folder. */
export function pack(folder) {
  builtManifest();
  const output = run('npm', ['pack', '--json', '--pack-destination', folder], { cwd: dist, stdio: 'pipe' });
  const [{ filename, files }] = JSON.parse(output);
  return { tarball: join(folder, filename), files: files.map(({ path }) => path) };
}

/** Runs a command to its end, and throws if it fails. Returns its output when `stdio` pipes it. */
export function run(command, args, options) {
  // On Windows npm and npx are batch files.
  const shell = process.platform === 'win32';
  const result = spawnSync(command, args, {
    cwd: root,
    stdio: 'inherit',
    encoding: 'utf8',
    shell,
    ...options,
  });
  if (result.status !== 0) {
    throw new Error(
      `\`${command} ${args.join(' ')}\` failed: ${result.error?.message ?? result.stderr ?? ''}`,
    );
  }
  return result.stdout;
}

/** Prints the problems that a check found, and makes the process fail if there are any. */
export function report(problems, allWell) {
  for (const problem of problems) console.error(problem);
  if (problems.length) process.exitCode = 1;
  else console.log(allWell);
}
