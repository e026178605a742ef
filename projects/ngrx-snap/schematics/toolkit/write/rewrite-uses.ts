// Writes each moving use as its counterpart. Most only change their import; the rules here are for the others.
import ts from 'typescript';
import { readStorageCall, type StorageCall } from '../read/storage-call';
import { featureListOf } from '../read/stores';
import { callAround, callOf, packageNameOf } from '../read/syntax';
import type { Use } from '../read/uses';
import type { Workspace } from '../read/workspace';
import { COUNTERPARTS, DEVTOOLS_FEATURES, type Target } from '../toolkit-exports';
import { FileEdits } from './file-edits';
import { FileImports } from './file-imports';

interface Rewrite {
  readonly workspace: Workspace;
  readonly edits: FileEdits;
  readonly imports: FileImports;
}

/** The most arguments that every supported `signalStore` takes. */
const MAX_FEATURES = 10;

export function rewriteUses(workspace: Workspace, moving: readonly Use[]): Workspace {
  const files = new Set(moving.map(({ node }) => node.getSourceFile()));
  return workspace.with(
    [...files].map((file) => {
      const uses = moving.filter(({ node }) => node.getSourceFile() === file);
      const edits = new FileEdits(file);
      const rewrite = { workspace, edits, imports: new FileImports(workspace, edits, uses) };
      for (const use of uses) rewriteUse(use, rewrite);
      rewriteDevtoolsFeatures(
        uses.filter(({ name }) => DEVTOOLS_FEATURES.includes(name)),
        rewrite,
      );
      rewrite.imports.write();
      return [file.fileName, edits.apply()];
    }),
  );
}

function rewriteUse(use: Use, rewrite: Rewrite): void {
  const target = COUNTERPARTS.get(use.name)?.target;
  if (use.name === 'withStorageSync') rewriteStorage(use, rewrite);
  else if (use.name === 'withImmutableState') rewriteImmutableState(use, rewrite);
  else if (use.name === 'withDevToolsStub') rename(use, declareStub(use, rewrite), rewrite);
  else if (target) rename(use, rewrite.imports.nameOf(target, use), rewrite);
}

function rename({ node }: Use, name: string, { edits }: Rewrite): void {
  if (node.getText() === name) return;
  edits.replace(node, ts.isShorthandPropertyAssignment(node.parent) ? `${node.getText()}: ${name}` : name);
}

/** The app may choose the stub in a development build too, so it stays a feature that does nothing. */
function declareStub(use: Use, { imports }: Rewrite): string {
  const real = imports.nameOf({ name: 'withDevtools', from: 'ngrx-snap/devtools' });
  return imports.declare(use, (name) => `const ${name}: typeof ${real} = () => (store) => store`);
}

/** Of the features of `withDevtools`, the first mapper becomes an option, and the others go. */
function rewriteDevtoolsFeatures(uses: Use[], { workspace, edits }: Rewrite): void {
  const features = uses.map(({ name, node }) => ({ name, call: callOf(node) as ts.CallExpression }));
  for (const devtools of new Set(features.map(({ call }) => callAround(call) as ts.CallExpression))) {
    const own = features
      .filter(({ call }) => call.parent === devtools)
      .sort((a, b) => a.call.pos - b.call.pos);
    const mapper = own.find(({ name }) => name === 'withMapper')?.call;
    edits.removeFromList(
      devtools.arguments,
      own.map(({ call }) => call).filter((call) => call !== mapper),
    );
    if (!mapper) continue;

    edits.replace(mapper, `{ map: ${mapper.arguments[0]?.getText()} }`);
    // `map` is typed by the slices that are declared before it.
    const list = featureListOf(workspace, devtools);
    if (list) edits.moveToEnd(list.arguments, devtools);
  }
}

function rewriteStorage(use: Use, { workspace, edits, imports }: Rewrite): void {
  const { call, key, provider, slices, isManual } = readStorageCall(workspace, use) as StorageCall;
  const options = [
    ...Object.entries<string[]>({ ...slices }).map(
      ([name, keys]) => `${name}: [${keys.map((slice) => edits.quoted(slice)).join(', ')}]`,
    ),
    ...(isManual ? ['autoload: false', 'autosave: false'] : []),
  ];
  const callee = imports.nameOf(COUNTERPARTS.get(use.name)?.target as Target, use);
  const args = [key.getText(), imports.nameOf({ name: provider, from: 'ngrx-snap/storage' })];
  if (options.length) args.push(`{ ${options.join(', ')} }`);
  edits.replace(call, `${callee}(${args.join(', ')})`);
}

function rewriteImmutableState(use: Use, rewrite: Rewrite): void {
  const { workspace, edits, imports } = rewrite;
  const call = callOf(use.node) as ts.CallExpression;
  const list = featureListOf(workspace, call);
  const isStore = list && packageNameOf(workspace, list.expression) === 'signalStore';
  const withState = imports.nameOf({ name: 'withState', from: '@ngrx/signals' });
  const frozen = `${imports.nameOf({ name: 'withFrozenState', from: 'ngrx-snap/guards' })}()`;

  edits.removeFromList(call.arguments, call.arguments.slice(1));
  if (isStore && list.arguments.length < MAX_FEATURES) {
    rename(use, withState, rewrite);
    edits.insert(call.end, `,${edits.separatorAt(call)}${frozen}`);
  } else {
    rename(
      use,
      `${imports.nameOf({ name: 'signalStoreFeature', from: '@ngrx/signals' })}(${withState}`,
      rewrite,
    );
    edits.insert(call.end, `, ${frozen})`);
  }
}
