// Finds each place that names an export of the toolkit, through aliases, namespaces and the app's own re-exports.
import ts from 'typescript';
import { TOOLKIT_MODULE } from '../toolkit-exports';
import { findAll, symbolOf } from './syntax';
import type { Workspace } from './workspace';

export type Binding = ts.ImportSpecifier | ts.NamespaceImport;

export interface Use {
  /** The toolkit's name for the export, or else the package's name. */
  readonly name: string;
  readonly node: ts.Node;
  /**
   * - `named`: the code names one export.
   * - `passive`: a re-export, or an import that nothing uses.
   * - `opaque`: the module as a whole, as in `import()`, so any export may be in use.
   */
  readonly kind: 'named' | 'passive' | 'opaque';
  readonly binding?: Binding;
}

const TOOLKIT_FILE = /\/(@angular-architects\/ngrx-toolkit|@ngrx-toolkit\/core)\//;
const PACKAGE = 'ngrx-toolkit';

export function findUses(workspace: Workspace): Use[] {
  return workspace.files.flatMap((file) => [
    ...moduleUses(workspace, file),
    ...importedUses(workspace, file),
  ]);
}

export function isToolkitNode(node: ts.Node | undefined): boolean {
  return !!node && TOOLKIT_FILE.test(node.getSourceFile().fileName);
}

function toolkitName(workspace: Workspace, node: ts.Node): string | undefined {
  const symbol = symbolOf(workspace, node);
  if (!symbol || !isToolkitNode(symbol.declarations?.[0])) return undefined;
  // Bundled declarations give a suffix to names that occur twice.
  return symbol.flags & ts.SymbolFlags.ValueModule ? PACKAGE : symbol.name.replace(/\$\d+$/, '');
}

/** Mentions of the toolkit's module, other than imports of names. */
function moduleUses(workspace: Workspace, file: ts.SourceFile): Use[] {
  if (!file.text.includes(PACKAGE)) return [];
  return findAll(file, ts.isStringLiteralLike)
    .filter(({ text }) => TOOLKIT_MODULE.test(text))
    .flatMap((node): Use[] => {
      const { parent } = node;
      if (ts.isImportDeclaration(parent)) {
        assertInstalled(workspace, file, [node.text, 'ngrx-snap', '@ngrx/signals']);
        return parent.importClause ? [] : [{ name: PACKAGE, node, kind: 'passive' }];
      }
      if (ts.isExportDeclaration(parent)) return [{ name: PACKAGE, node, kind: 'passive' }];
      const loadsIt = ts.isCallExpression(parent) || ts.isExternalModuleReference(parent);
      if (loadsIt) return [{ name: PACKAGE, node, kind: 'opaque' }];
      return ts.isLiteralTypeNode(parent) ? [{ name: PACKAGE, node, kind: 'passive' }] : [];
    });
}

function assertInstalled(workspace: Workspace, file: ts.SourceFile, modules: string[]): void {
  const missing = modules.find((module) => !workspace.canImport(module, file));
  if (!missing) return;
  throw new Error(
    `Cannot find ${missing} from ${workspace.relative(file.fileName)}. from-toolkit reads its types, so install it first. Nothing was changed.`,
  );
}

function importedUses(workspace: Workspace, file: ts.SourceFile): Use[] {
  const bindings = file.statements.filter(ts.isImportDeclaration).flatMap(({ importClause }): Binding[] => {
    const named = importClause?.namedBindings;
    if (!named) return [];
    return ts.isNamespaceImport(named)
      ? [named]
      : named.elements.filter(({ name }) => toolkitName(workspace, name));
  });
  const identifiers = bindings.length ? findAll(file, ts.isIdentifier) : [];

  return bindings.flatMap((binding): Use[] => {
    const imported = toolkitName(workspace, binding.name);
    const references = identifiers.filter((node) => refersTo(workspace, node, binding));
    if (!references.length)
      return imported ? [{ name: imported, node: binding, kind: 'passive', binding }] : [];

    return references.flatMap((reference): Use[] => {
      const { parent } = reference;
      const isNamespace = !imported || imported === PACKAGE;
      const isMember = ts.isPropertyAccessExpression(parent) || ts.isQualifiedName(parent);
      const node = isNamespace && isMember ? parent : reference;
      const name = node === reference ? imported : toolkitName(workspace, node);
      if (!name) return [];
      if (ts.isExportSpecifier(parent)) return [{ name, node, kind: 'passive', binding }];
      return [{ name, node, kind: name === PACKAGE ? 'opaque' : 'named', binding }];
    });
  });
}

/** Whether this identifier is a use of the import, and not of something else with the same name. */
export function refersTo({ checker }: Workspace, node: ts.Identifier, binding: Binding): boolean {
  const { parent } = node;
  if (node.text !== binding.name.text || ts.isImportSpecifier(parent) || parent === binding) return false;
  let symbol = checker.getSymbolAtLocation(node);
  if (ts.isShorthandPropertyAssignment(parent)) symbol = checker.getShorthandAssignmentValueSymbol(parent);
  if (ts.isExportSpecifier(parent)) symbol = checker.getExportSpecifierLocalTargetSymbol(parent);
  return !!symbol?.declarations?.includes(binding);
}
