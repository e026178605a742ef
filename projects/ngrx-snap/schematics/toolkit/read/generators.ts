// Tells the functions that give a random value or the current time. They are outside the app, so names decide.
import ts from 'typescript';
import { type Call, firstCall, isCall, type Read } from './origins/read';
import { isOwn, symbolOf } from './syntax';
import type { Workspace } from './workspace';

const GENERATOR = /random|uuid|nanoid|cuid|ulid\b|^now$/i;
/** A package of generators also has functions that only check a value. */
const CHECK = /^(validate|is[A-Z]\w*)$/;
/** These give the current time when they are called without a value. */
const CLOCK = /^(Date|dayjs|moment)$|\bTemporal\.Now\./;
const DATE_PACKAGE = /\b(dayjs|moment|luxon|date-fns)\b/;

export function isGenerator(workspace: Workspace, { node, path }: Read): boolean {
  if (isCall(node)) {
    return (
      isClock(workspace, node.expression) &&
      (mayBeMissing(workspace, node.arguments?.[0]) || hasOnlyOptions(node))
    );
  }
  if (!ts.isIdentifier(node) && !ts.isPropertyAccessExpression(node)) return false;
  const symbol = symbolOf(workspace, node);
  if (symbol?.declarations?.some((declaration) => isOwn(workspace, declaration) && !isAmbient(declaration))) {
    return false;
  }
  const names = [ts.isIdentifier(node) ? node.text : node.name.text, symbol?.name ?? ''];
  return (
    !names.some((name) => CHECK.test(name)) &&
    [...names, ...packagesOf(workspace, node)].some((name) => GENERATOR.test(name)) &&
    (!!firstCall(path) || workspace.checker.getTypeAtLocation(node).getCallSignatures().length > 0)
  );
}

function isClock(workspace: Workspace, callee: ts.Expression): boolean {
  if (!ts.isIdentifier(callee) && !ts.isPropertyAccessExpression(callee)) return false;
  return (
    CLOCK.test(callee.getText()) || packagesOf(workspace, callee).some((name) => DATE_PACKAGE.test(name))
  );
}

function mayBeMissing({ checker }: Workspace, argument: ts.Expression | undefined): boolean {
  const type = argument && checker.getTypeAtLocation(argument);
  return !type || (type.isUnion() ? type.types : [type]).some(({ flags }) => flags & ts.TypeFlags.Undefined);
}

/** Luxon's `DateTime.local({ zone })` is given no date. */
function hasOnlyOptions({ expression, arguments: given }: Call): boolean {
  return (
    /\.(local|utc)$/.test(expression.getText()) && !!given?.[0] && ts.isObjectLiteralExpression(given[0])
  );
}

function isAmbient(declaration: ts.Declaration): boolean {
  return !!(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient);
}

/** The packages that a name such as `v4` or `ids.v4` is imported from, also through the app's re-exports. */
function packagesOf(workspace: Workspace, node: ts.Expression): string[] {
  if (ts.isPropertyAccessExpression(node)) return packagesOf(workspace, node.expression);
  const names: string[] = [];
  const symbols = new Set([workspace.checker.getSymbolAtLocation(node)]);
  // The loop also visits the symbols that it adds.
  for (const symbol of symbols) {
    const declaration = symbol?.declarations?.[0];
    if (!symbol || !declaration) break;
    const statement = ts.findAncestor(
      declaration,
      (outer) => ts.isImportDeclaration(outer) || ts.isExportDeclaration(outer),
    );
    // A package without types has no declarations, and `export *` leaves no alias, so both are asked.
    names.push(
      statement?.moduleSpecifier?.getText().match(/^['"]([^.].*)['"]$/)?.[1] ?? '',
      declaration.getSourceFile().fileName.match(/.*\/node_modules\/((@[^/]+\/)?[^/]+)/)?.[1] ?? '',
    );
    if (symbol.flags & ts.SymbolFlags.Alias) symbols.add(workspace.checker.getImmediateAliasedSymbol(symbol));
  }
  return names;
}
