// Says where the value of an expression comes from, one step back.
import ts from 'typescript';
import { ownDeclarations, symbolOf } from '../syntax';
import type { Workspace } from '../workspace';
import { knownCallSources } from './known-calls';
import { afterCall, argumentsOn, constantName, constantText, isCall, type Read, readsOf } from './read';

const CHOICES = new Set(['??', '||', '&&', '??=', '||=', '&&=']);

export function expressionSources(workspace: Workspace, { node, path }: Read): Read[] {
  if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) return [];
  if (isWrapper(node)) return readsOf([node.expression], path);
  if (ts.isIdentifier(node)) {
    const declarations = ownDeclarations(workspace, symbolOf(workspace, node));
    return declarations.length ? readsOf(declarations, path) : argumentsOn(path);
  }
  if (node.kind === ts.SyntaxKind.ThisKeyword) return thisSources({ node, path });
  if (ts.isPropertyAccessExpression(node)) return readsOf([node.expression], [node.name.text, ...path]);
  if (ts.isElementAccessExpression(node)) {
    const name = constantText(workspace.checker, node.argumentExpression);
    if (name !== undefined) return readsOf([node.expression], [name, ...path]);
  }
  if (isCall(node)) {
    return knownCallSources(workspace, node, path) ?? readsOf([node.expression], [node, ...path]);
  }
  if (ts.isObjectLiteralExpression(node)) return propertySources(workspace, node, path);
  if (ts.isConditionalExpression(node)) {
    return [...readsOf([node.condition]), ...readsOf([node.whenTrue, node.whenFalse], path)];
  }
  if (ts.isBinaryExpression(node) && CHOICES.has(node.operatorToken.getText())) {
    return readsOf([node.left, node.right], path);
  }
  const children: ts.Node[] = [];
  ts.forEachChild(node, (child) => void children.push(child));
  return [...readsOf(children), ...argumentsOn(path)];
}

function isWrapper(node: ts.Node): node is ts.Node & { expression: ts.Expression } {
  return [
    ts.isParenthesizedExpression,
    ts.isAssertionExpression,
    ts.isSatisfiesExpression,
    ts.isNonNullExpression,
    ts.isAwaitExpression,
    ts.isSpreadAssignment,
    ts.isExportAssignment,
  ].some((is) => is(node));
}

/** The object around a method. The members of a class are found by its type instead. */
function thisSources({ node, path }: Read): Read[] {
  const owner = ts.findAncestor(
    node,
    (outer) => ts.isClassElement(outer) || (ts.isFunctionLike(outer) && !ts.isArrowFunction(outer)),
  );
  const object = owner && (ts.isPropertyAssignment(owner.parent) ? owner.parent.parent : owner.parent);
  return object && ts.isObjectLiteralExpression(object) ? readsOf([object], path) : [];
}

function propertySources(
  { checker }: Workspace,
  { properties }: ts.ObjectLiteralExpression,
  fullPath: Read['path'],
): Read[] {
  // An object that is called is the value of a signal.
  const path = afterCall(fullPath);
  const [wanted, ...rest] = path;
  if (wanted === undefined) return readsOf(properties);

  const sources: Read[] = [];
  // A later property replaces an earlier one. A spread may not, because its type may be a cast.
  for (const property of [...properties].reverse()) {
    if (ts.isSetAccessor(property)) continue;
    const name = property.name && constantName(checker, property.name);
    if (name === wanted) return [...sources, { node: property, path: rest }];
    if (name !== undefined) continue;
    sources.push({ node: property, path: property.name ? rest : path });
  }
  return sources;
}
