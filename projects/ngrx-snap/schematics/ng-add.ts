// The devkit is imported for its types only. Apps do not declare it, so pnpm with `hoist=false` cannot find it.
import type { Rule, Tree } from '@angular-devkit/schematics';

type Manifest = { version?: string } & Partial<
  Record<'dependencies' | 'devDependencies' | 'peerDependencies', Record<string, string>>
>;

/**
 * Adds `@ngrx/signals` of the app's Angular major.
 *
 * The library needs it, yet calls it an optional peer: npm fills a required peer with its newest major, and then
 * refuses the whole install in an app on an older Angular, before this schematic could run.
 */
export function ngAdd(): Rule {
  return (tree, context) => {
    if (declaredRange(tree, '@ngrx/signals') !== undefined) return;
    addDependency(tree, '@ngrx/signals', `^${angularMajor(tree)}.0.0`);
    context.addTask({
      toConfiguration: () => ({
        name: 'node-package',
        options: { command: 'install', quiet: true, hideOutput: true },
      }),
    });
  };
}

/** Keeps the manifest's indentation and line ends, and its dependencies in order. */
function addDependency(tree: Tree, name: string, range: string): void {
  const text = tree.readText('package.json');
  const manifest = tree.readJson('package.json') as Manifest;
  const entries = Object.entries(manifest.dependencies ?? {});
  const next = entries.findIndex(([other]) => other > name);
  entries.splice(next < 0 ? entries.length : next, 0, [name, range]);

  const indent = /^[ \t]+(?=")/m.exec(text)?.[0];
  const json = JSON.stringify({ ...manifest, dependencies: Object.fromEntries(entries) }, null, indent);
  const lineEnd = text.includes('\r\n') ? '\r\n' : '\n';
  tree.overwrite('package.json', json.replaceAll('\n', lineEnd) + text.slice(text.trimEnd().length));
}

function declaredRange(tree: Tree, name: string): string | undefined {
  const { dependencies, devDependencies, peerDependencies } = tree.readJson('package.json') as Manifest;
  return { ...peerDependencies, ...devDependencies, ...dependencies }[name];
}

function angularMajor(tree: Tree): string {
  // The installed version comes first, as a range may be `latest`, `catalog:` or span two majors.
  const installed = 'node_modules/@angular/core/package.json';
  const version = tree.exists(installed)
    ? (tree.readJson(installed) as Manifest).version
    : declaredRange(tree, '@angular/core');
  const major = version?.match(/^[\^~=v]?(\d+)[\w.-]*$/)?.[1];
  if (major) return major;

  throw new Error(
    'Cannot tell which Angular this app uses. Install @ngrx/signals of the same major as @angular/core.',
  );
}
