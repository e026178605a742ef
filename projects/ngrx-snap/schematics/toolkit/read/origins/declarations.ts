// Says where the value of a variable, property, parameter, function or class comes from, one step back.
import ts from 'typescript';
import { findAll, ownDeclarations, withoutAlias } from '../syntax';
import type { Workspace } from '../workspace';
import { argumentSources, type Callers } from './parameters';
import { afterCall, argumentsOn, conditionOf, constantName, firstCall, type Read, readsOf } from './read';
import { writeSources } from './writes';

/** `undefined` if the node declares nothing. */
export function declarationSources(workspace: Workspace, read: Read, callers: Callers): Read[] | undefined {
  const { node, path } = read;
  if (ts.isFunctionLike(node)) return resultSources(node, path);
  if (ts.isClassLike(node)) return instanceSources(workspace, read);
  if (ts.isShorthandPropertyAssignment(node)) return readsOf([node.name], path);
  if (ts.isPropertyAssignment(node)) return readsOf([node.initializer], path);
  if (ts.isModuleDeclaration(node) || ts.isSourceFile(node)) return [];
  if (!isVariable(node)) return undefined;

  const sources = [
    ...readsOf([node.initializer], path),
    ...(ts.isParameter(node) ? argumentSources(workspace, node, path, callers) : []),
    ...(ts.isBindingElement(node) ? patternSources(workspace, node, path) : []),
    ...(ts.isForOfStatement(node.parent.parent) ? readsOf([node.parent.parent.expression]) : []),
    ...writeSources(workspace, node, path),
  ];
  return sources.length ? sources : argumentsOn(path);
}

/** The member of a class, a namespace or a module that is read, as the type checker resolves it. */
export function memberSources(workspace: Workspace, { node, path: [name, ...rest] }: Read): Read[] {
  if (typeof name !== 'string' || !(ts.isExpression(node) || ts.isClassLike(node))) return [];
  const type = workspace.checker.getTypeAtLocation(node).getNonNullableType();
  const member = type.getApparentProperties().find((property) => property.name === name);
  // Objects of one type differ in their values, so the properties of a literal are found through the literal.
  const declarations = ownDeclarations(workspace, withoutAlias(workspace, member)).filter(
    ({ parent }) => !parent || !ts.isObjectLiteralExpression(parent),
  );
  return readsOf(declarations, rest);
}

function isVariable(
  node: ts.Node,
): node is ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement | ts.PropertyDeclaration {
  const kinds = [ts.isVariableDeclaration, ts.isParameter, ts.isBindingElement, ts.isPropertyDeclaration];
  return kinds.some((is) => is(node));
}

/** What a function returns, and what decides that. One that is passed on is taken to be called. */
function resultSources(callee: ts.SignatureDeclaration, fullPath: Read['path']): Read[] {
  const body = 'body' in callee ? callee.body : undefined;
  const path = ts.isGetAccessor(callee) ? fullPath : afterCall(fullPath);
  if (!body) return argumentsOn(fullPath);
  if (!ts.isBlock(body)) return readsOf([body], path);

  const isOutsideInnerFunctions = (node: ts.Node): node is ts.Node =>
    ts.findAncestor(node.parent, ts.isFunctionLike) === callee;
  return findAll(body, isOutsideInnerFunctions).flatMap((node) => {
    if (ts.isReturnStatement(node)) return readsOf([node.expression], path);
    return readsOf([ts.isYieldExpression(node) ? node.expression : conditionOf(node)]);
  });
}

/** The fields of an instance that is used as a whole, and the base class, which may be a store. */
function instanceSources(workspace: Workspace, { node, path }: Read): Read[] {
  if (firstCall(path)) return readsOf([node], afterCall(path));
  const bases = (node as ts.ClassLikeDeclaration).heritageClauses?.find(
    ({ token }) => token === ts.SyntaxKind.ExtendsKeyword,
  );
  const fields = (path.length ? [] : workspace.checker.getTypeAtLocation(node).getProperties())
    .flatMap((member) => ownDeclarations(workspace, member))
    .filter(isVariable);
  return [...readsOf(fields), ...readsOf([bases?.types[0]?.expression], path)];
}

function patternSources({ checker }: Workspace, element: ts.BindingElement, path: Read['path']): Read[] {
  const whole = element.parent.parent;
  if (ts.isArrayBindingPattern(element.parent)) return readsOf([whole]);
  if (element.dotDotDotToken) return readsOf([whole], path);
  const name = constantName(checker, element.propertyName ?? element.name);
  return readsOf([whole], name === undefined ? [] : [name, ...path]);
}
