// Reads a call of `withStorageSync` as the arguments of `withStorage`, or says why it has none.
import ts from 'typescript';
import { callOf, packageNameOf, withoutParentheses } from './syntax';
import type { Use } from './uses';
import type { Workspace } from './workspace';

export interface StorageCall {
  readonly call: ts.CallExpression;
  readonly key: ts.Expression;
  readonly provider: 'LocalStorageProvider' | 'SessionStorageProvider';
  readonly slices: Selection;
  readonly isManual: boolean;
}

/** With neither, all slices are stored. */
interface Selection {
  readonly pick?: string[];
  readonly omit?: string[];
}

const PROVIDERS = new Map<string | undefined, StorageCall['provider']>([
  ['withLocalStorage', 'LocalStorageProvider'],
  ['localStorage', 'LocalStorageProvider'],
  ['withSessionStorage', 'SessionStorageProvider'],
  ['sessionStorage', 'SessionStorageProvider'],
]);

export function readStorageCall(workspace: Workspace, use: Use): StorageCall | string {
  const call = callOf(use.node);
  const options = call && readOptions(workspace, call);
  const key = options?.get('key');
  if (!call || !options || !key) return 'Its key and options are not written out in the call.';

  const [, strategy] = call.arguments;
  const storage = options.get('storage');
  const source = strategy
    ? ts.isCallExpression(strategy) && strategy.expression
    : storage && returnedBy(storage);
  const sourceName = source ? packageNameOf(workspace, source) : undefined;
  if (sourceName === 'withIndexedDB') return "IDBStorageProvider does not look in the toolkit's database.";
  const provider = strategy || storage ? PROVIDERS.get(sourceName) : 'LocalStorageProvider';
  if (!provider) return 'Its storage is not plainly local or session storage.';

  const custom = ['parse', 'stringify'].find(
    (name) => options.has(name) && options.get(name)?.getText() !== `JSON.${name}`,
  );
  if (custom) return `Its "${custom}" needs a migration, "types" or a provider of your own.`;

  const autoSync = options.get('autoSync')?.kind ?? ts.SyntaxKind.TrueKeyword;
  const isManual = autoSync === ts.SyntaxKind.FalseKeyword;
  if (!isManual && autoSync !== ts.SyntaxKind.TrueKeyword) return 'Its "autoSync" is neither true nor false.';

  const select = options.get('select');
  const slices = select ? readSelection(select) : {};
  if (!slices) return 'Its "select" does more than choose slices.';
  return { call, key, provider, slices, isManual };
}

export function isStored({ slices: { pick, omit } }: StorageCall, slice: string): boolean {
  return (pick?.includes(slice) ?? true) && !omit?.includes(slice);
}

/** The expression that gives the key, also of a call that cannot move. */
export function keyOf(workspace: Workspace, use: Use): ts.Expression | undefined {
  const call = callOf(use.node);
  return call && readOptions(workspace, call)?.get('key');
}

function readOptions(
  { checker }: Workspace,
  call: ts.CallExpression,
): Map<string, ts.Expression> | undefined {
  const [config] = call.arguments;
  if (!config || ts.isSpreadElement(config)) return undefined;
  if (ts.isObjectLiteralExpression(config)) return propertiesOf(config);
  const isText = checker.isTypeAssignableTo(checker.getTypeAtLocation(config), checker.getStringType());
  const isAny = checker.getTypeAtLocation(config).flags & ts.TypeFlags.Any;
  return isText && !isAny ? new Map([['key', config]]) : undefined;
}

/** `undefined` if the object has a spread, a method or a computed name. */
function propertiesOf(object: ts.ObjectLiteralExpression): Map<string, ts.Expression> | undefined {
  const properties = new Map<string, ts.Expression>();
  for (const property of object.properties) {
    if (ts.isShorthandPropertyAssignment(property)) properties.set(property.name.text, property.name);
    else if (ts.isPropertyAssignment(property) && !ts.isComputedPropertyName(property.name)) {
      properties.set(property.name.text, property.initializer);
    } else return undefined;
  }
  return properties;
}

/** What a function that does nothing else returns. */
function returnedBy(node: ts.Node): ts.Node | undefined {
  if (!ts.isArrowFunction(node) && !ts.isFunctionExpression(node)) return undefined;
  return ts.isBlock(node.body) ? returnedIn(node.body.statements[0]) : withoutCasts(node.body);
}

function returnedIn(statement: ts.Statement | undefined): ts.Node | undefined {
  const result = statement && ts.isReturnStatement(statement) ? statement.expression : undefined;
  return result && withoutCasts(result);
}

function withoutCasts(node: ts.Node): ts.Node {
  const inner = withoutParentheses(node);
  return ts.isAssertionExpression(inner) || ts.isSatisfiesExpression(inner)
    ? withoutCasts(inner.expression)
    : inner;
}

/** How a `select` takes the state, and what it returns. It may start with `const { a, ...rest } = state`. */
function partsOfSelect(select: ts.Expression): { state?: ts.BindingName; result?: ts.Node } {
  if (!ts.isArrowFunction(select) && !ts.isFunctionExpression(select)) return {};
  const state = select.parameters[0]?.name;
  const [first, second] = ts.isBlock(select.body) ? select.body.statements : [];
  const [only, ...others] = first && ts.isVariableStatement(first) ? first.declarationList.declarations : [];
  const takesApart =
    state && ts.isIdentifier(state) && !others.length && only?.initializer?.getText() === state.text;
  return takesApart
    ? { state: only.name, result: returnedIn(second) }
    : { state, result: returnedBy(select) };
}

function readSelection(select: ts.Expression): Selection | undefined {
  const { state, result } = partsOfSelect(select);
  if (!state || !result || ts.isArrayBindingPattern(state)) return undefined;

  const taken = ts.isObjectBindingPattern(state) ? state.elements : [];
  const sliceOf = ({ propertyName, name }: ts.BindingElement): string => (propertyName ?? name).getText();
  const isPlain = ({ propertyName, name, initializer }: ts.BindingElement): boolean =>
    !initializer && ts.isIdentifier(name) && ts.isIdentifier(propertyName ?? name);
  if (!taken.every(isPlain)) return undefined;
  const named = taken.filter(({ dotDotDotToken }) => !dotDotDotToken);
  const rest = ts.isIdentifier(state) ? state : taken.find(({ dotDotDotToken }) => dotDotDotToken)?.name;
  if (result.getText() === rest?.getText()) return named.length ? { omit: named.map(sliceOf) } : {};

  const isSlice = ([slice, value]: [string, ts.Expression]): boolean =>
    ts.isPropertyAccessExpression(value)
      ? value.expression.getText() === state.getText() && value.name.text === slice
      : named.some((element) => sliceOf(element) === slice && element.name.getText() === value.getText());
  const properties = ts.isObjectLiteralExpression(result) ? propertiesOf(result) : undefined;
  return properties && [...properties].every(isSlice) ? { pick: [...properties.keys()] } : undefined;
}
