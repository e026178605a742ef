// Finds a stored slice that starts with a random value or the current time. The toolkit saves the declared state at
// once, which keeps such a value. `withStorage` waits for a change.
import ts from 'typescript';
import { isGenerator } from '../read/generators';
import { originsOf } from '../read/origins/origins-of';
import type { Read } from '../read/origins/read';
import { isStored, type StorageCall } from '../read/storage-call';
import { membersOf, type Part } from '../read/stores';
import { callOf, placeOf } from '../read/syntax';
import type { Workspace } from '../read/workspace';

const DECLARES_STATE = /^with(Immutable|Linked)?State$/;

export function firstValueReason(
  workspace: Workspace,
  storage: StorageCall,
  stores: Part[][],
): string | undefined {
  const parts = stores.flat();
  const hooks = new Set<ts.Node | undefined>(
    parts.filter(({ name }) => name === 'withHooks').map(({ node }) => callOf(node)),
  );
  for (const { name, node, store } of parts.filter((part) => DECLARES_STATE.test(part.name))) {
    const state = callOf(node)?.arguments[0];
    if (!state) continue;
    const slices = slicesOf(workspace, state, store);
    // Without a type that names the slices, all of the state is read.
    const paths = slices.length
      ? slices.filter((slice) => isStored(storage, slice)).map((slice) => [slice])
      : [[]];
    // Linked state reads its own store. What that store's hooks write is a change, which is saved.
    const isEnd = (read: Read): boolean => name === 'withLinkedState' && hooks.has(read.node);
    for (const path of paths) {
      for (const origin of originsOf(workspace, { node: state, path }, isEnd)) {
        if (!isGenerator(workspace, origin)) continue;
        const subject = path.length ? `The slice "${path[0]}"` : 'Its state';
        return `${subject} may start with a new value each time, from ${placeOf(workspace, origin.node)}, which withStorage would not save until the state changes.`;
      }
    }
  }
  return undefined;
}

/** The slices that this state or factory declares. A generic one may declare any of its store's. */
function slicesOf(workspace: Workspace, state: ts.Expression, store: ts.CallExpression): string[] {
  const given = workspace.checker.getTypeAtLocation(state);
  const type = given.getCallSignatures()[0]?.getReturnType() ?? given;
  const slices =
    type.flags & ts.TypeFlags.Object ? type.getProperties() : membersOf(workspace, store, 'state');
  return slices.map(({ name }) => name);
}
