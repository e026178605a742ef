// The question that the files in this folder pass to each other: which code gives this part of this value?
import ts from 'typescript';

export type Call = ts.CallExpression | ts.NewExpression;

/** A property's name, or a call of the value so far. */
export type Step = string | Call;

/** An expression or a declaration, and the part of its value that is used. An empty path uses all of it. */
export interface Read {
  readonly node: ts.Node;
  readonly path: readonly Step[];
}

export function isCall(node: ts.Node): node is Call {
  return ts.isCallExpression(node) || ts.isNewExpression(node);
}

/** Reads the same part of each node that exists. */
export function readsOf(nodes: readonly (ts.Node | undefined)[], path: readonly Step[] = []): Read[] {
  return nodes.flatMap((node) => (node ? { node, path } : []));
}

/** The call that the path starts with. */
export function firstCall([step]: readonly Step[]): Call | undefined {
  return typeof step === 'string' ? undefined : step;
}

export function afterCall(path: readonly Step[]): readonly Step[] {
  return firstCall(path) ? path.slice(1) : path;
}

/** A function that cannot be looked into may use all of each argument. */
export function argumentsOn(path: readonly Step[]): Read[] {
  return path.flatMap((step) => (typeof step === 'string' ? [] : readsOf(step.arguments ?? [])));
}

/** The expression that decides whether the code inside this node runs. */
export function conditionOf(node: ts.Node): ts.Expression | undefined {
  if (ts.isForStatement(node) || ts.isConditionalExpression(node)) return node.condition;
  const decides =
    ts.isIfStatement(node) ||
    ts.isSwitchStatement(node) ||
    ts.isCaseClause(node) ||
    ts.isWhileStatement(node) ||
    ts.isDoStatement(node);
  return decides ? node.expression : undefined;
}

/** The name of a property, unless it is only known at run time. */
export function constantName(checker: ts.TypeChecker, name: ts.Node): string | undefined {
  return ts.isMemberName(name) || ts.isStringLiteralLike(name) || ts.isNumericLiteral(name)
    ? name.text
    : constantText(checker, ts.isComputedPropertyName(name) ? name.expression : name);
}

export function constantText(checker: ts.TypeChecker, expression: ts.Node): string | undefined {
  const type = checker.getTypeAtLocation(expression);
  return type.isStringLiteral() ? type.value : undefined;
}
