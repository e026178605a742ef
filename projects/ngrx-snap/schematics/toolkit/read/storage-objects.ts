// Tells a browser's storage from the app's own objects, which may have methods of the same names.
import ts from 'typescript';
import { originsOf } from './origins/origins-of';
import type { Read } from './origins/read';
import { findAll, ownDeclarations, providersOf } from './syntax';
import type { Workspace } from './workspace';

export const STORAGE_MEMBERS: readonly string[] = [
  'getItem',
  'setItem',
  'removeItem',
  'clear',
  'key',
  'length',
];

/** Whether this has the type of `localStorage`. A package's class of the same name has no index signature. */
export function isStorage({ checker }: Workspace, node: ts.Node): boolean {
  const type = checker.getTypeAtLocation(node).getNonNullableType();
  return type.getSymbol()?.name === 'Storage' && !!type.getStringIndexType();
}

/** Whether a method such as `getItem` may be a storage's. The calls inside the app's own method are found there. */
export function mayBeStorageMethod(workspace: Workspace, method: ts.PropertyAccessExpression): boolean {
  const owner = workspace.checker.getTypeAtLocation(method.expression).getNonNullableType();
  return (owner.isUnion() ? owner.types : [owner]).some((type) => {
    const members = type.getProperties().map(({ name }) => name);
    if (STORAGE_MEMBERS.every((name) => members.includes(name))) return true;
    // A type without `setItem` is no storage if it has a member that a storage lacks, such as a cart's `total`.
    if (!members.includes('setItem') && members.some((name) => !STORAGE_MEMBERS.includes(name))) return false;
    const isOwnMethod = ownDeclarations(workspace, type.getProperty(method.name.text)).some(showsItsUses);
    return !isOwnMethod || isProvidedOtherwise(workspace, type) || comesFromStorage(workspace, method);
  });
}

/** Whether the method's uses of a storage will be found in its body. One such as `records[key]` may be missed. */
function showsItsUses(member: ts.Declaration): boolean {
  const value =
    ts.isPropertyAssignment(member) || ts.isPropertyDeclaration(member) ? member.initializer : member;
  const hasBody = !!value && ts.isFunctionLike(value) && 'body' in value && !!value.body;
  return hasBody && !findAll(member, ts.isElementAccessExpression).length;
}

/** A class may only be the token under which a storage is provided. */
function isProvidedOtherwise(workspace: Workspace, type: ts.Type): boolean {
  return providersOf(workspace, type.symbol).length > 0;
}

/** TypeScript gives `inBrowser ? localStorage : new Fallback()` the type of the fallback alone. */
function comesFromStorage(workspace: Workspace, method: ts.PropertyAccessExpression): boolean {
  const isMethodItself = ({ node, path }: Read): boolean => ts.isFunctionLike(node) && !path.length;
  return [...originsOf(workspace, { node: method, path: [] }, isMethodItself)].some(
    ({ node }) => ts.isExpression(node) && isStorage(workspace, node),
  );
}
