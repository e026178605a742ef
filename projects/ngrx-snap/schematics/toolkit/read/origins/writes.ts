// Finds what the file of a variable or a field puts into it after its declaration.
import ts from 'typescript';
import { callAround, findAll, symbolOf } from '../syntax';
import type { Workspace } from '../workspace';
import { conditionOf, type Read, readsOf } from './read';

const PATTERN_PARTS = [
  ts.isArrayLiteralExpression,
  ts.isSpreadElement,
  ts.isObjectLiteralExpression,
  ts.isObjectLiteralElement,
];

export function writeSources(
  workspace: Workspace,
  declaration: ts.NamedDeclaration,
  path: Read['path'],
): Read[] {
  const { name } = declaration;
  if (!name || !ts.isMemberName(name)) return [];
  const isMention = (node: ts.Node): node is ts.MemberName =>
    ts.isMemberName(node) &&
    node.text === name.text &&
    !!symbolOf(workspace, node)?.declarations?.includes(declaration);

  return findAll(declaration.getSourceFile(), isMention).flatMap((mention) => {
    const isField = ts.isPropertyAccessExpression(mention.parent) && mention.parent.name === mention;
    const written = writesThrough(isField ? mention.parent : mention, path, declaration);
    return written.length ? [...written, ...conditionsAround(mention, declaration)] : [];
  });
}

/** What decides whether a write happens, apart from the conditions that are around the declaration too. */
function conditionsAround({ parent }: ts.Node, declaration: ts.Node): Read[] {
  if (parent.pos <= declaration.pos && declaration.end <= parent.end) return [];
  return [...readsOf([conditionOf(parent)]), ...conditionsAround(parent, declaration)];
}

/** `target` holds the value of which `path` is read. */
function writesThrough(target: ts.Node, path: Read['path'], declaration: ts.Node): Read[] {
  const { parent } = target;
  if (ts.isBinaryExpression(parent) && parent.left === target) {
    const { kind } = parent.operatorToken;
    const assigns = kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
    return assigns ? readsOf([parent.right], path) : [];
  }
  // A count such as `n++` takes its value from the conditions around it.
  if (ts.isPostfixUnaryExpression(parent) || isPrefixCount(parent)) return readsOf([parent]);
  // The target may be part of a pattern that is assigned to, as in `[a, b] = pair`.
  if (PATTERN_PARTS.some((is) => is(parent))) return assignedToPattern(parent);
  if (ts.isPropertyAccessExpression(parent)) {
    const [wanted, ...rest] = path;
    const isMethod = ts.isCallExpression(parent.parent) && parent.parent.expression === parent;
    const isOther = !isMethod && typeof wanted === 'string' && wanted !== parent.name.text;
    return isOther ? [] : writesThrough(parent, rest, declaration);
  }
  if (ts.isElementAccessExpression(parent) && parent.expression === target) {
    const written = writesThrough(parent, [], declaration);
    return written.length ? [...written, ...readsOf([parent.argumentExpression])] : [];
  }
  // A call whose result is dropped may fill its receiver or its first argument, as `list.push(id)` does.
  const mayFill =
    ts.isCallExpression(parent) &&
    [parent.expression, parent.arguments[0]].includes(target as ts.Expression) &&
    isResultDropped(parent) &&
    runsAtCreation(parent, declaration);
  if (!mayFill) return [];
  const callee = parent.expression === target ? undefined : parent.expression;
  return readsOf([callee, ...parent.arguments.filter((argument) => argument !== target)]);
}

function isPrefixCount(node: ts.Node): boolean {
  const counts = [ts.SyntaxKind.PlusPlusToken, ts.SyntaxKind.MinusMinusToken];
  return ts.isPrefixUnaryExpression(node) && counts.includes(node.operator);
}

function assignedToPattern(part: ts.Node): Read[] {
  const { parent } = part;
  if (PATTERN_PARTS.some((is) => is(parent))) return assignedToPattern(parent);
  return ts.isBinaryExpression(parent) && parent.left === part ? readsOf([parent.right]) : [];
}

function isResultDropped({ parent }: ts.CallExpression): boolean {
  const loop = ts.isArrowFunction(parent) ? callAround(parent) : undefined;
  return ts.isExpressionStatement(parent) || !!loop?.expression.getText().endsWith('.forEach');
}

/** A method such as `logIn()` runs later, and has no part in the first value. */
function runsAtCreation(call: ts.Node, declaration: ts.Node): boolean {
  const scope = ts.findAncestor(call, (node) => ts.isFunctionLike(node) && !ts.isCallExpression(node.parent));
  return (
    !scope || ts.isConstructorDeclaration(scope) || !!ts.findAncestor(declaration, (node) => node === scope)
  );
}
