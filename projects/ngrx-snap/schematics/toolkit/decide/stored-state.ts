// Says why the store around a call of `withStorageSync` would load or save otherwise with `withStorage`.
import ts from 'typescript';
import type { StorageCall } from '../read/storage-call';
import { membersOf, type Part } from '../read/stores';
import { callOf, findAll, placeOf, symbolOf } from '../read/syntax';
import type { Workspace } from '../read/workspace';

const NEW_MEMBER = /^(loadFromStorage|saveToStorage|whenHydrated|storageStatus|storageError)$/;
const CALL_STATE = /^callState$|.CallState$/;
const ASKS_IF_LOADED = /(?<!@)\bif \(!?[\w.#]*[lL]oaded\(\)/;
const NEW_EACH_TIME = /(random|uuid|nanoid)\w*\(|Date\.now\(|new Date\(\)/i;

/** `stores` are those that the call is part of. */
export function storeReason(
  workspace: Workspace,
  storage: StorageCall,
  stores: Part[][],
): string | undefined {
  const calls = stores.map(([{ store }]) => store);
  return (
    sliceReason(workspace, storage, calls) ??
    memberReason(workspace, calls) ??
    (storage.isManual
      ? undefined
      : (hookReason(workspace, storage, stores) ?? firstSaveReason(workspace, storage, stores)))
  );
}

/** The toolkit loads in a hook of its own, and so overwrites what earlier hooks did. `withStorage` loads before all. */
function hookReason(workspace: Workspace, { call }: StorageCall, stores: Part[][]): string | undefined {
  const hook = stores
    .flatMap((parts) =>
      parts.slice(
        0,
        parts.findIndex(({ node }) => node === call.expression),
      ),
    )
    .find(({ name }) => name === 'onInit');
  return (
    hook && `It loads after onInit at ${placeOf(workspace, hook.node)}, and withStorage would load before it.`
  );
}

/** The toolkit saves the declared state at once, which keeps a generated id. `withStorage` waits for a change. */
function firstSaveReason(
  workspace: Workspace,
  { slices: { pick, omit } }: StorageCall,
  stores: Part[][],
): string | undefined {
  const declarations = stores
    .flat()
    .filter(({ name }) => name === 'withState')
    .flatMap(({ node }) => callOf(node)?.arguments[0] ?? []);
  const generated = declarations
    .flatMap((state) => outerProperties(workspace, state))
    .filter(({ name }) => (pick?.includes(name.getText()) ?? true) && !omit?.includes(name.getText()))
    .find((property) => isNewEachTime(workspace, property));
  return (
    generated &&
    `The slice "${generated.name.getText()}" starts with a new value each time, which withStorage would not save until the state changes.`
  );
}

type Property = ts.PropertyAssignment | ts.ShorthandPropertyAssignment;

function outerProperties(workspace: Workspace, node: ts.Node, seen = new Set<ts.Node>()): Property[] {
  if (ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node)) return [node];
  const inner = ts.isIdentifier(node) ? follow(workspace, node, seen) : node.getChildren();
  return inner.flatMap((one) => outerProperties(workspace, one, seen));
}

function isNewEachTime(workspace: Workspace, node: ts.Node, seen = new Set<ts.Node>()): boolean {
  return (
    NEW_EACH_TIME.test(node.getText()) ||
    findAll(node, ts.isIdentifier)
      .flatMap((name) => follow(workspace, name, seen))
      .some((declaration) => isNewEachTime(workspace, declaration, seen))
  );
}

/** The app's own variable, parameter, function or default export of this name, unless it has been `seen`. */
function follow(workspace: Workspace, name: ts.Identifier, seen: Set<ts.Node>): ts.Node[] {
  const found = symbolOf(workspace, name)?.valueDeclaration;
  if (!found || seen.has(found) || !workspace.texts.has(found.getSourceFile().fileName)) return [];
  seen.add(found);
  const kinds = [ts.isVariableDeclaration, ts.isParameter, ts.isFunctionDeclaration, ts.isExportAssignment];
  return kinds.some((is) => is(found)) ? [found] : [];
}

function memberReason(workspace: Workspace, stores: ts.CallExpression[]): string | undefined {
  const isOwn = (node: ts.Node): boolean => workspace.texts.has(node.getSourceFile().fileName);
  const member = stores
    .flatMap((store) =>
      (['state', 'props', 'methods'] as const).flatMap((kind) => membersOf(workspace, store, kind)),
    )
    .find(({ name, declarations }) => NEW_MEMBER.test(name) && declarations?.some(isOwn));
  return member && `The store has a "${member.name}" of its own, and withStorage adds one.`;
}

function sliceReason(
  workspace: Workspace,
  { call, slices: { pick, omit } }: StorageCall,
  stores: ts.CallExpression[],
): string | undefined {
  const { checker } = workspace;
  // The call's own type has only the slices before it, but serves where its store is not known.
  const before = checker.getTypeAtLocation(call).aliasTypeArguments?.[0]?.getProperty('state');
  const stored = [
    ...(before ? checker.getTypeOfSymbol(before).getProperties() : []),
    ...stores.flatMap((store) => membersOf(workspace, store, 'state')),
  ].filter(({ name }) => (pick?.includes(name) ?? true) && !omit?.includes(name));

  const unstorable = stored.find((slice) => mayBeUnstorable(workspace, slice));
  if (unstorable) {
    return `The slice "${unstorable.name}" may hold an instance or a function, which withStorage needs "types" or "omit" for.`;
  }
  if (stored.some(({ name }) => name === 'snap')) {
    return 'withStorage could take the slice "snap" for the number of its own format.';
  }
  const callState = pick?.find((name) => CALL_STATE.test(name));
  if (callState) return `Its "select" names ${callState}, and ngrx-snap never stores call state.`;
  const asker = stored.some(({ name }) => CALL_STATE.test(name))
    ? workspace.files.find(({ text }) => ASKS_IF_LOADED.test(text))
    : undefined;
  return (
    asker &&
    `It stores call state, which ngrx-snap never does, so ${workspace.relative(asker.fileName)} would load again over the stored data.`
  );
}

/** JSON flattens an instance and drops a function. `withStorage` refuses to save either. */
function mayBeUnstorable({ checker, program }: Workspace, slice: ts.Symbol): boolean {
  const typeOf = (symbol: ts.Symbol): ts.Type => checker.getTypeOfSymbol(symbol);
  const seen = new Set<ts.Type>();

  const isUnstorable = (type: ts.Type, depth = 0): boolean => {
    if (seen.has(type) || depth > 20) return false;
    seen.add(type);
    const anyOf = (types: readonly ts.Type[]): boolean =>
      types.some((inner) => isUnstorable(inner, depth + 1));
    if (type.isUnionOrIntersection()) return anyOf(type.types);
    if (!(type.flags & ts.TypeFlags.Object)) return false;
    if (type.getCallSignatures().length || (type.symbol?.flags ?? 0) & ts.SymbolFlags.Class) return true;

    const file = type.symbol?.declarations?.[0]?.getSourceFile();
    const builtIn = file && program.isSourceFileDefaultLibrary(file) ? type.symbol.name : '';
    // These are instances, although their interfaces have no methods.
    if (/(Error|Exception)$/.test(builtIn)) return true;
    if (
      /^(Date|(Readonly)?(Map|Set))$/.test(builtIn) ||
      checker.isArrayType(type) ||
      checker.isTupleType(type)
    ) {
      return anyOf(
        (type as ts.TypeReference).target ? checker.getTypeArguments(type as ts.TypeReference) : [],
      );
    }
    return anyOf([
      ...type.getProperties().map(typeOf),
      ...checker.getIndexInfosOfType(type).map((index) => index.type),
    ]);
  };

  // What a `catch` gives has no type, and is mostly an instance.
  const isCaught =
    /error/i.test(slice.name) && typeOf(slice).flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown);
  return !!isCaught || isUnstorable(typeOf(slice));
}
