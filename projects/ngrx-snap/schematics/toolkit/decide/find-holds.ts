// Decides which uses must stay on the toolkit because they would behave otherwise, although they would compile.
import ts from 'typescript';
import { findStores, type Part } from '../read/stores';
import { callAround, callOf, findAll, placeOf, symbolOf } from '../read/syntax';
import { isToolkitNode, type Use } from '../read/uses';
import type { Workspace } from '../read/workspace';
import { COUNTERPARTS, DEVTOOLS_FEATURES, type Feature } from '../toolkit-exports';
import { storageHolds } from './storage-holds';

/** Uses that stay, each with its reason. */
export type Holds = Map<Use, string>;

/** The exports of these work only with each other, and no file says which belong to one store. */
const ALL_OR_NOTHING: readonly Feature[] = ['devtools', 'redux', 'the-connector'];

const OTHER_STATE =
  /^with(State|LinkedState|Entities|Resource|EntityResources|DataService|Crud|GuardedState)$/;
const EARLY_CHANGE = /^(onInit|withStorageSync|withStorage)$/;

export function findHolds(workspace: Workspace, uses: readonly Use[]): Holds {
  const named = uses.filter(({ kind }) => kind === 'named');
  const stores = named.length ? findStores(workspace) : [];
  const holds: Holds = storageHolds(workspace, { uses: named, stores });
  for (const use of uses) {
    const reason = holds.get(use) ?? ownReason(workspace, use, stores);
    if (reason) holds.set(use, reason);
  }

  const causes = [...holds.keys()].filter(({ kind }) => kind !== 'passive');
  for (const use of named.filter((other) => !holds.has(other))) {
    const cause = causes.find((other) => keepsBack(other, use));
    if (cause) holds.set(use, `It stays with ${cause.name} at ${placeOf(workspace, cause.node)}.`);
  }
  return holds;
}

function keepsBack(cause: Use, use: Use): boolean {
  const { feature, lack } = COUNTERPARTS.get(cause.name) ?? {};
  if (cause.kind === 'opaque') return true;
  return (
    !!feature &&
    feature === COUNTERPARTS.get(use.name)?.feature &&
    (!!lack || ALL_OR_NOTHING.includes(feature))
  );
}

function ownReason(workspace: Workspace, use: Use, stores: Part[][]): string | undefined {
  const { name, node, kind } = use;
  if (kind === 'opaque') return 'The module is used as a whole, so any export may be in use.';
  if (kind === 'passive') return 'This only imports or re-exports it. Remove it once nothing needs it.';
  const counterpart = COUNTERPARTS.get(name);
  if (!counterpart) return 'It has to be moved by hand.';
  if (counterpart.lack) return counterpart.lack;

  const call = callOf(node);
  const own = stores.filter((parts) => parts.some((part) => part.node === node));
  if (DEVTOOLS_FEATURES.includes(name)) {
    return call && isDevtoolsCall(workspace, callAround(call))
      ? undefined
      : 'It is not an argument of withDevtools.';
  }
  if (name === 'withResource' || name === 'withEntityResources') return undoReason(workspace, own);
  if (name === 'withReset') return resetReason(workspace, node, own);
  if (name === 'withImmutableState') return freezeReason(workspace, call, own);
  if (name === 'withRedux' || name === 'createReducer') return call && handlersReason(workspace, call);
  if (name === 'createReduxState' && !workspace.canImport('@ngrx/store', node.getSourceFile())) {
    return 'ngrx-snap/store needs @ngrx/store, which is not installed.';
  }
  if (name === 'mapAction') return call && mapperReason(workspace, call);
  return undefined;
}

/** Also a call through a variable, as in `environment.storeWithDevTools(name)`. */
function isDevtoolsCall({ checker }: Workspace, call: ts.CallExpression | undefined): boolean {
  const declaration = call && checker.getResolvedSignature(call)?.declaration;
  return (
    !!declaration &&
    isToolkitNode(declaration) &&
    ts.getNameOfDeclaration(declaration)?.getText() === 'withDevtools'
  );
}

/** ngrx-snap tells `watchState` of each answer, and the toolkit's undo makes a step of whatever it is told. */
function undoReason(workspace: Workspace, stores: Part[][]): string | undefined {
  const isToolkitUndo = ({ name, node }: Part): boolean =>
    name === 'withUndoRedo' && isToolkitNode(symbolOf(workspace, node)?.valueDeclaration);
  const undo = stores.flat().find(isToolkitUndo);
  return undo && `Each answer would become a step of withUndoRedo at ${placeOf(workspace, undo.node)}.`;
}

function resetReason(workspace: Workspace, node: ts.Node, stores: Part[][]): string | undefined {
  const before = (parts: Part[]): Part[] =>
    parts.slice(
      0,
      parts.findIndex((part) => part.node === node),
    );
  const early = stores.flatMap(before).find(({ name }) => EARLY_CHANGE.test(name));
  return (
    early &&
    `It resets to the state after ${early.name} at ${placeOf(workspace, early.node)}, and ngrx-snap's resets to the declared state.`
  );
}

function freezeReason(
  workspace: Workspace,
  call: ts.CallExpression | undefined,
  stores: Part[][],
): string | undefined {
  if (!call) return 'It is not called here.';
  const options = call.arguments[1]?.getText().replace(/\s|,/g, '') ?? '{}';
  if (options !== '{}' && options !== '{enableInProduction:false}')
    return 'withFrozenState never freezes in production.';
  const other = stores.flat().find(({ name }) => OTHER_STATE.test(name));
  return (
    other &&
    `withFrozenState would also freeze the slices of ${other.name} at ${placeOf(workspace, other.node)}.`
  );
}

/** The toolkit ignores what a handler returns, and runs only the last of two for one action. */
function handlersReason({ checker }: Workspace, call: ts.CallExpression): string | undefined {
  const isOn = ({ expression }: ts.CallExpression): boolean => {
    const parameter = checker.getSymbolAtLocation(expression)?.valueDeclaration;
    return !!parameter && ts.isParameter(parameter) && parameter.parent.parameters[1] === parameter;
  };
  const handlers = findAll(call, ts.isCallExpression).filter(
    (inner) => inner.arguments.length === 2 && isOn(inner),
  );
  const returnsValue = ({ arguments: [, handler] }: ts.CallExpression): boolean =>
    checker
      .getTypeAtLocation(handler)
      .getCallSignatures()
      .some((signature) => !(signature.getReturnType().flags & ts.TypeFlags.VoidLike));
  const returning = handlers.find(returnsValue)?.arguments[0].getText();
  if (returning)
    return `The handler of ${returning} returns a value, which ngrx-snap would patch into the state.`;

  // `actions.load` and a destructured `load` are one action.
  const twice = repeated(
    handlers.map(({ arguments: [action] }) => (ts.isPropertyAccessExpression(action) ? action.name : action)),
  );
  return twice && `${twice} has two handlers. The toolkit runs the last, and ngrx-snap would run both.`;
}

function mapperReason({ checker }: Workspace, call: ts.CallExpression): string | undefined {
  const isCreator = (node: ts.Node): boolean => !!checker.getTypeAtLocation(node).getProperty('type');
  if (call.arguments.filter((node) => !isCreator(node)).length > 1) {
    return 'The toolkit never dispatches its result action, and ngrx-snap would.';
  }
  const mappers = callAround(call)?.arguments.filter(ts.isCallExpression) ?? [];
  const twice = repeated(mappers.flatMap((mapper) => mapper.arguments.filter(isCreator)));
  return twice && `${twice} has two mappers. The toolkit runs the last, and ngrx-snap would run both.`;
}

function repeated(nodes: ts.Node[]): string | undefined {
  return nodes.map((node) => node.getText()).find((text, index, texts) => texts.indexOf(text) !== index);
}
