// Tells the calls that reach a browser's storage from those of other methods with the same name.
import ts from 'typescript';
import { findAll, isOwn, ownDeclarations, symbolOf } from './syntax';
import type { Workspace } from './workspace';

const STORAGE_MEMBER = /^(getItem|setItem|removeItem|clear|key|length)$/;

/** Whether this calls that method of a storage, or passes the key on to the app's own code that does. */
export function reachesStorage(
  workspace: Workspace,
  start: ts.CallExpression,
  { method, key }: { method: 'getItem' | 'removeItem'; key: string | undefined },
): boolean {
  const mayBeKey = (argument: ts.Expression): boolean => {
    const type = workspace.checker.getTypeAtLocation(argument);
    return !type.isStringLiteral() || type.value === key;
  };

  // The loop also visits the calls that it adds.
  const calls = new Set([start]);
  for (const call of calls) {
    const code = codeOf(workspace, call);
    if (!code.some(hasBody) && mayBeOnStorage(workspace, call, method)) return true;
    for (const inner of code.flatMap((node) => findAll(node, ts.isCallExpression))) {
      if (inner.arguments.some(mayBeKey)) calls.add(inner);
    }
  }
  return false;
}

/** The app's own declarations of what is called. */
function codeOf(workspace: Workspace, call: ts.CallExpression): ts.Node[] {
  const signature = workspace.checker.getResolvedSignature(call)?.declaration;
  return [
    ...ownDeclarations(workspace, symbolOf(workspace, call.expression)),
    ...(signature && isOwn(workspace, signature) ? [signature] : []),
  ];
}

function hasBody(node: ts.Node): boolean {
  return ts.isFunctionLike(node) && 'body' in node && !!node.body;
}

/** Where only the receiver's type is known, it counts if it can store items, or if a `Storage` would fit it. */
function mayBeOnStorage({ checker }: Workspace, { expression }: ts.CallExpression, method: string): boolean {
  if (!ts.isPropertyAccessExpression(expression) || expression.name.text !== method) return false;
  const members = checker.getTypeAtLocation(expression.expression).getNonNullableType().getProperties();
  return (
    members.some(({ name }) => name === 'setItem') || members.every(({ name }) => STORAGE_MEMBER.test(name))
  );
}
