// Says what the app passes for a parameter.
import ts from 'typescript';
import { featureListOf } from '../stores';
import { callAround, findInApp, symbolOf } from '../syntax';
import type { Workspace } from '../workspace';
import { type Call, isCall, type Read, readsOf } from './read';

/** The calls through which each function or class has been reached. */
export type Callers = ReadonlyMap<ts.Node, ReadonlySet<Call>>;

/** What the calls that led here pass for a parameter. If none did, any call in the app may be the one. */
export function argumentSources(
  workspace: Workspace,
  parameter: ts.ParameterDeclaration,
  path: Read['path'],
  callers: Callers,
): Read[] {
  const callee = parameter.parent;
  const outer = callAround(callee);
  // The callback of a feature such as `withComputed` is given the store.
  const store = outer && callee.parameters[0] === parameter ? featureListOf(workspace, outer) : undefined;
  if (store) return readsOf([store], path);

  const owner = ts.isConstructorDeclaration(callee) ? callee.parent : callee;
  const known = callers.get(owner);
  if (known) return [...known].flatMap((call) => argumentFor(call, parameter, path));

  const name = ts.getNameOfDeclaration(owner);
  const symbol = name && symbolOf(workspace, name);
  const isCallee = (node: ts.Node): boolean => !!symbol && symbolOf(workspace, node) === symbol;
  const calls = outer ? [] : findInApp(workspace, name?.getText() ?? '', isCall);
  const takers = outer ? [outer] : calls.filter((call) => call.arguments?.some(isCallee));
  return [
    ...calls
      .filter((call) => isCallee(call.expression) || mayCall(workspace, call, callee))
      .flatMap((call) => argumentFor(call, parameter, path)),
    // A callback is given parts of the receiver, as in `keys.forEach(remove)`.
    ...readsOf(takers.map(receiverOf)),
  ];
}

export function argumentFor(call: Call, parameter: ts.ParameterDeclaration, path: Read['path']): Read[] {
  return parameter.dotDotDotToken || call.arguments?.some(ts.isSpreadElement)
    ? readsOf(call.arguments ?? [])
    : readsOf([call.arguments?.[parameter.parent.parameters.indexOf(parameter)]], path);
}

export function parametersOf(
  callee: ts.SignatureDeclaration | ts.ClassLikeDeclaration,
): readonly ts.ParameterDeclaration[] {
  return ts.isFunctionLike(callee)
    ? callee.parameters
    : callee.members.filter(ts.isConstructorDeclaration).flatMap(({ parameters }) => parameters);
}

/** A function may be called under another name, and a method through a base class or an interface. */
function mayCall({ checker }: Workspace, call: Call, callee: ts.SignatureDeclaration): boolean {
  if (checker.getResolvedSignature(call)?.declaration === callee) return true;
  const member = ts.isMethodDeclaration(callee) ? callee : callee.parent;
  const { expression } = call;
  return (
    (ts.isClassElement(member) || ts.isObjectLiteralElement(member)) &&
    ts.isPropertyAccessExpression(expression) &&
    expression.name.text === member.name?.getText() &&
    checker.isTypeAssignableTo(
      checker.getTypeAtLocation(member.parent),
      checker.getTypeAtLocation(expression.expression),
    )
  );
}

function receiverOf({ expression }: Call): ts.Expression | undefined {
  return ts.isPropertyAccessExpression(expression) ? expression.expression : undefined;
}
