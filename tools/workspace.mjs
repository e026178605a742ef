import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const root = dirname(import.meta.dirname);
export const dist = join(root, 'dist/ngrx-snap');

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** The manifest of the built package. */
export function builtManifest() {
  if (existsSync(join(dist, 'package.json'))) return readJson(dist, 'package.json');
  console.error('The package is not built. Run `npm run build` first.');
  process.exit(1);
}

/** Runs a command to its end, and throws if it fails. Returns its output when `stdio` pipes it. */
export function run(command, args, options) {
  const result = spawnSync(command, args, { cwd: root, stdio: 'inherit', encoding: 'utf8', ...options });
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
