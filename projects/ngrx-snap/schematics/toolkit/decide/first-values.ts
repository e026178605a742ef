// Finds a stored slice that starts with a random value or the current time. The toolkit saves the declared state at
// once, which keeps such a value. `withStorage` waits for a change.
import ts from 'typescript';
import { findOrigin } from '../read/origins/find-origin';
import { firstCall, isCall, type Read } from '../read/origins/read';
import { isStored, type StorageCall } from '../read/storage-call';
import { membersOf, type Part } from '../read/stores';
import { callOf, isOwn, placeOf, symbolOf } from '../read/syntax';
import type { Workspace } from '../read/workspace';

const DECLARES_STATE = /^with(Immutable|Linked)?State$/;
const GENERATOR = /random|uuid|nanoid|cuid|ulid\b|^now$/i;
/** These give the current time when they are called without arguments. */
const CLOCK = /^(Date|dayjs|moment)$|\bTemporal\.Now\./;

export function firstValueReason(
  workspace: Workspace,
  storage: StorageCall,
  stores: Part[][],
): string | undefined {
  for (const { node, store } of stores.flat().filter(({ name }) => DECLARES_STATE.test(name))) {
    const state = callOf(node)?.arguments[0];
    if (!state) continue;
    const slices = slicesOf(workspace, state, store);
    // Without a type that names the slices, all of the state is read.
    const paths = slices.length
      ? slices.filter((slice) => isStored(storage, slice)).map((slice) => [slice])
      : [[]];
    for (const path of paths) {
      const origin = findOrigin(workspace, { node: state, path }, (read) => isGenerator(workspace, read));
      if (!origin) continue;
      const subject = path.length ? `The slice "${path[0]}"` : 'Its state';
      return `${subject} may start with a new value each time, from ${placeOf(workspace, origin)}, which withStorage would not save until the state changes.`;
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

/** Whether this is a random generator or a clock. One from outside the app can only be told by its name. */
function isGenerator(workspace: Workspace, { node, path }: Read): boolean {
  if (isCall(node)) return !node.arguments?.length && CLOCK.test(node.expression.getText());
  if (!ts.isIdentifier(node) && !ts.isPropertyAccessExpression(node)) return false;
  const symbol = symbolOf(workspace, node);
  if (symbol?.declarations?.some((declaration) => isOwn(workspace, declaration) && !isAmbient(declaration))) {
    return false;
  }
  const name = ts.isIdentifier(node) ? node.text : node.name.text;
  return (
    [name, symbol?.name, moduleOf(workspace, node)].some((text) => GENERATOR.test(text ?? '')) &&
    (!!firstCall(path) || workspace.checker.getTypeAtLocation(node).getCallSignatures().length > 0)
  );
}

function isAmbient(declaration: ts.Declaration): boolean {
  return !!(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient);
}

/** The module that a name such as `v4` or `ids.v4` is imported from. */
function moduleOf(
  { checker }: Workspace,
  node: ts.Identifier | ts.PropertyAccessExpression,
): string | undefined {
  const imported = checker.getSymbolAtLocation(ts.isIdentifier(node) ? node : node.expression);
  return ts.findAncestor(imported?.declarations?.[0], ts.isImportDeclaration)?.moduleSpecifier.getText();
}
