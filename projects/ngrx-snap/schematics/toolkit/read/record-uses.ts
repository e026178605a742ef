// Finds where the app reads or removes a record of a browser's storage by itself.
import ts from 'typescript';
import { type Key, readKey } from './keys';
import type { StorageCall } from './storage-call';
import { findInApp } from './syntax';
import type { Workspace } from './workspace';

export interface RecordUse {
  readonly node: ts.Node;
  readonly action: 'read' | 'remove';
  readonly key: Key;
  /** `undefined` if it may be either storage. */
  readonly provider: StorageCall['provider'] | undefined;
}

type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;

const STORAGE_MEMBER = /^(getItem|setItem|removeItem|clear|key|length)$/;

export function findRecordUses(workspace: Workspace): RecordUse[] {
  return [
    ...callsOn(workspace, 'getItem', 'read'),
    ...callsOn(workspace, 'removeItem', 'remove'),
    ...findInApp(workspace, 'Storage', isRecordAsProperty).map((node): RecordUse => ({
      node,
      action: ts.isDeleteExpression(node.parent) ? 'remove' : 'read',
      key: ts.isElementAccessExpression(node)
        ? readKey(workspace, node.argumentExpression)
        : { texts: new Map([[node.name.text, node]]), name: node.getText() },
      provider: providerOf(node.expression),
    })),
  ];
}

function callsOn(workspace: Workspace, method: string, action: RecordUse['action']): RecordUse[] {
  return findInApp(workspace, method, ts.isCallExpression).flatMap((node) => {
    const { expression: callee, arguments: given } = node;
    if (!given[0] || !ts.isPropertyAccessExpression(callee) || callee.name.text !== method) return [];
    if (!mayBeStorage(workspace.checker.getTypeAtLocation(callee.expression).getNonNullableType())) return [];
    return { node, action, key: readKey(workspace, given[0]), provider: providerOf(callee.expression) };
  });
}

/** A type counts if it has `setItem`, or has no member that a `Storage` lacks. A cart with `removeItem` does not. */
function mayBeStorage(type: ts.Type): boolean {
  if (type.isUnion()) return type.types.some(mayBeStorage);
  const members = type.getProperties().map(({ name }) => name);
  return members.includes('setItem') || members.every((name) => STORAGE_MEMBER.test(name));
}

/** Whether this has the form `localStorage.cart` or `localStorage[key]`. */
function isRecordAsProperty(node: ts.Node): node is Access {
  const namesRecord =
    ts.isElementAccessExpression(node) ||
    (ts.isPropertyAccessExpression(node) && !STORAGE_MEMBER.test(node.name.text));
  return namesRecord && !!providerOf(node.expression);
}

function providerOf(storage: ts.Expression): RecordUse['provider'] {
  const name = ts.isPropertyAccessExpression(storage) ? storage.name : storage;
  if (!ts.isIdentifier(name)) return undefined;
  if (name.text === 'localStorage') return 'LocalStorageProvider';
  return name.text === 'sessionStorage' ? 'SessionStorageProvider' : undefined;
}
