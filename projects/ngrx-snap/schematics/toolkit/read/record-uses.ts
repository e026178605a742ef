// Finds where the app reads or removes a record of a browser's storage by itself.
import ts from 'typescript';
import { type Key, readKey } from './keys';
import type { StorageCall } from './storage-call';
import { isStorage, mayBeStorageMethod, STORAGE_MEMBERS } from './storage-objects';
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

export function findRecordUses(workspace: Workspace): RecordUse[] {
  const isUse = (node: ts.Node): node is Access => isRecordAsProperty(workspace, node) && !isAssigned(node);
  return [
    ...callsOn(workspace, 'getItem', 'read'),
    ...callsOn(workspace, 'removeItem', 'remove'),
    ...findInApp(workspace, 'Storage', isUse).map((node): RecordUse => ({
      node,
      action: ts.isDeleteExpression(node.parent) ? 'remove' : 'read',
      key: ts.isElementAccessExpression(node)
        ? readKey(workspace, node.argumentExpression)
        : { texts: new Map([[node.name.text, node]]), name: node.getText() },
      provider: providerOf(node.expression),
    })),
  ];
}

/** Where a listener of the `storage` event takes a record's text from it. */
export function findEventReads(workspace: Workspace): ts.Node[] {
  return findInApp(workspace, 'Value', ts.isPropertyAccessExpression).filter(
    ({ expression, name }) =>
      /^(new|old)Value$/.test(name.text) &&
      workspace.checker.getTypeAtLocation(expression).getSymbol()?.name === 'StorageEvent',
  );
}

function callsOn(workspace: Workspace, method: string, action: RecordUse['action']): RecordUse[] {
  return findInApp(workspace, method, ts.isCallExpression).flatMap((node) => {
    const { expression: callee, arguments: given } = node;
    if (!given[0] || !ts.isPropertyAccessExpression(callee) || callee.name.text !== method) return [];
    if (!mayBeStorageMethod(workspace, callee)) return [];
    return { node, action, key: readKey(workspace, given[0]), provider: providerOf(callee.expression) };
  });
}

/** Whether this has the form `localStorage.cart` or `localStorage[key]`. */
function isRecordAsProperty(workspace: Workspace, node: ts.Node): node is Access {
  const namesRecord =
    ts.isElementAccessExpression(node) ||
    (ts.isPropertyAccessExpression(node) && !STORAGE_MEMBERS.includes(node.name.text));
  return namesRecord && (!!providerOf(node.expression) || isStorage(workspace, node.expression));
}

function isAssigned(node: ts.Node): boolean {
  const { parent } = node;
  return ts.isBinaryExpression(parent) && parent.left === node && parent.operatorToken.getText() === '=';
}

function providerOf(storage: ts.Expression): RecordUse['provider'] {
  const name = ts.isPropertyAccessExpression(storage) ? storage.name : storage;
  if (!ts.isIdentifier(name)) return undefined;
  if (name.text === 'localStorage') return 'LocalStorageProvider';
  return name.text === 'sessionStorage' ? 'SessionStorageProvider' : undefined;
}
