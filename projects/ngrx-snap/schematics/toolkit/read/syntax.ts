// Small questions about nodes and symbols, which the other files ask.
import ts from 'typescript';
import type { Workspace } from './workspace';

const TEST_FILE = /\.(spec|test|cy|e2e|e2e-spec)\.\w+$/;
/** A folder named `e2e` deeper in the sources may be a part of the app. */
const TEST_FOLDER = /^((projects\/[^/]+\/)?(e2e|cypress)|apps\/[^/]+-e2e)\//;

/** The nodes of one kind in and below `root`, in the order of the text. */
export function findAll<T extends ts.Node>(root: ts.Node, is: (node: ts.Node) => node is T): T[] {
  const found: T[] = [];
  const visit = (node: ts.Node): void => {
    if (is(node)) found.push(node);
    ts.forEachChild(node, visit);
  };
  visit(root);
  return found;
}

/** The nodes of one kind in the files that have this `mention`. Tests are left out, because they pass mocks. */
export function findInApp<T extends ts.Node>(
  workspace: Workspace,
  mention: string,
  is: (node: ts.Node) => node is T,
): T[] {
  return workspace.files
    .filter(
      ({ fileName, text }) =>
        text.includes(mention) &&
        !TEST_FILE.test(fileName) &&
        !TEST_FOLDER.test(workspace.relative(fileName)),
    )
    .flatMap((file) => findAll(file, is));
}

/** Each `{ provide: token, ... }` of the app. */
export function providersOf(workspace: Workspace, token: ts.Symbol): ts.ObjectLiteralExpression[] {
  return findInApp(workspace, 'provide', ts.isPropertyAssignment)
    .filter(
      ({ name, initializer }) => name.getText() === 'provide' && symbolOf(workspace, initializer) === token,
    )
    .map(({ parent }) => parent);
}

/** The call of which this is the callee. */
export function callOf(node: ts.Node): ts.CallExpression | undefined {
  return ts.isCallExpression(node.parent) && node.parent.expression === node ? node.parent : undefined;
}

/** The call of which this is an argument. */
export function callAround(node: ts.Node): ts.CallExpression | undefined {
  return ts.isCallExpression(node.parent) && node.parent.expression !== node ? node.parent : undefined;
}

export function withoutParentheses(node: ts.Node): ts.Node {
  return ts.isParenthesizedExpression(node) ? withoutParentheses(node.expression) : node;
}

/** What a name stands for, through imports and re-exports. */
export function symbolOf(workspace: Workspace, node: ts.Node): ts.Symbol | undefined {
  const symbol = ts.isShorthandPropertyAssignment(node.parent)
    ? workspace.checker.getShorthandAssignmentValueSymbol(node.parent)
    : workspace.checker.getSymbolAtLocation(node);
  return withoutAlias(workspace, symbol);
}

export function withoutAlias({ checker }: Workspace, symbol: ts.Symbol | undefined): ts.Symbol | undefined {
  return symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** Whether this is in one of the app's files, and not in a package. */
export function isOwn({ texts }: Workspace, node: ts.Node): boolean {
  return texts.has(node.getSourceFile().fileName);
}

/** The app's declarations of a value, without those that only describe a type. */
export function ownDeclarations(workspace: Workspace, symbol: ts.Symbol | undefined): ts.Declaration[] {
  const describesType = (node: ts.Node): boolean =>
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isPropertySignature(node) ||
    ts.isMethodSignature(node);
  return symbol?.declarations?.filter((node) => isOwn(workspace, node) && !describesType(node)) ?? [];
}

/** The name under which a package declares what this node names, whatever it is called here. */
export function packageNameOf(workspace: Workspace, node: ts.Node): string | undefined {
  const symbol = symbolOf(workspace, node);
  const file = symbol?.declarations?.[0]?.getSourceFile();
  return file && !workspace.texts.has(file.fileName) ? symbol?.name : undefined;
}

/** `path:line`. */
export function placeOf(workspace: Workspace, node: ts.Node): string {
  const file = node.getSourceFile();
  return `${workspace.relative(file.fileName)}:${file.getLineAndCharacterOfPosition(node.getStart()).line + 1}`;
}
