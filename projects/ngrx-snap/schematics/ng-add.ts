import { type Rule, SchematicsException, type Tree } from '@angular-devkit/schematics';
import { addDependency } from '@schematics/angular/utility';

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
  return (tree) =>
    declaredRange(tree, '@ngrx/signals') === undefined
      ? addDependency('@ngrx/signals', `^${angularMajor(tree)}.0.0`)
      : tree;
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

  throw new SchematicsException(
    'Cannot tell which Angular this app uses. Install @ngrx/signals of the same major as @angular/core.',
  );
}
