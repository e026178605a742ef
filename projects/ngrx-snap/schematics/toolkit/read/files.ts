// Reads the schematic's tree into a `Workspace`, and writes the changed files back.
import type { DirEntry, Tree } from '@angular-devkit/schematics';
import { isUtf8 } from 'node:buffer';
import { posix } from 'node:path';
import ts from 'typescript';
import { Workspace } from './workspace';

const SKIPPED_FOLDER = /^(\..*|node_modules)$/;
const OUTPUT_FOLDER = /^\/(dist|out-tsc|coverage|tmp)$/;
const SOURCE = /\.([cm]?ts|tsx|html)$/;
/** A script that is served as it is. A minified one is taken to be a package's. */
const PLAIN_SCRIPT = /\/(public|assets)\/.*(?<!\.min)\.m?js$/;
const TSCONFIG = /\/tsconfig[^/]*\.json$/;

/** A file in an older encoding is read byte for byte, so that it is written back as it was. */
const encodingOf = (content: Buffer): BufferEncoding => (isUtf8(content) ? 'utf8' : 'latin1');

export function readWorkspace(tree: Tree): Workspace {
  const root = findRoot(tree);
  const paths = listFiles(tree.root);
  const texts = new Map<string, string>();
  for (const path of paths.filter((name) => SOURCE.test(name) || PLAIN_SCRIPT.test(name))) {
    const content = tree.read(path);
    if (content) texts.set(root + path, content.toString(encodingOf(content)));
  }
  const configs = paths.filter((path) => TSCONFIG.test(path)).map((path) => root + path);
  return new Workspace({ root, options: compilerOptions(root, configs), parsed: new Map() }, texts);
}

export function writeWorkspace(tree: Tree, { before, after }: { before: Workspace; after: Workspace }): void {
  for (const [file, text] of after.texts) {
    if (text === before.texts.get(file)) continue;
    const path = after.relative(file);
    tree.overwrite(path, Buffer.from(text, encodingOf(tree.read(path) as Buffer)));
  }
}

function listFiles(folder: DirEntry): string[] {
  const inner = folder.subdirs
    .filter((name) => !SKIPPED_FOLDER.test(name) && !OUTPUT_FOLDER.test(posix.join(folder.path, name)))
    .flatMap((name) => listFiles(folder.dir(name)));
  return [...folder.subfiles.map((name) => posix.join('/', folder.path, name)), ...inner];
}

/** A tree does not say where it is on disk, and TypeScript has to follow links in `node_modules` there. */
function findRoot(tree: Tree): string {
  const manifest = tree.readText('package.json');
  for (let folder = process.cwd().replaceAll('\\', '/'); ; folder = posix.dirname(folder)) {
    if (ts.sys.readFile(`${folder}/package.json`) === manifest) return folder.replace(/\/$/, '');
    if (folder === posix.dirname(folder))
      throw new Error('Run from-toolkit inside the workspace that it should change.');
  }
}

/** The options of the root's tsconfig, with the path aliases of every project. */
function compilerOptions(root: string, configs: string[]): ts.CompilerOptions {
  const host = { ...ts.sys, readDirectory: () => [], onUnRecoverableConfigFileDiagnostic: () => undefined };
  const optionsOf = (file: string): ts.CompilerOptions =>
    ts.getParsedCommandLineOfConfigFile(file, {}, host)?.options ?? {};
  const main = [`${root}/tsconfig.base.json`, `${root}/tsconfig.json`].find((file) => configs.includes(file));

  const paths: Record<string, string[]> = {};
  for (const options of configs.map(optionsOf)) {
    const base = options.baseUrl ?? (options['pathsBasePath'] as string);
    const aliases = { ...(options.baseUrl && { '*': ['*'] }), ...options.paths };
    for (const [alias, targets] of Object.entries(aliases)) {
      paths[alias] = [
        ...new Set([...(paths[alias] ?? []), ...targets.map((target) => posix.join(base, target))]),
      ];
    }
  }
  return {
    // Nx sets `strict` in each project, and not at the root.
    strict: true,
    experimentalDecorators: true,
    ...(main && optionsOf(main)),
    paths,
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    noEmit: true,
  };
}
