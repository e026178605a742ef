// Says why the store around a call of `withStorageSync` would load or save otherwise with `withStorage`.
import ts from 'typescript';
import { isStored, type StorageCall } from '../read/storage-call';
import { MEMBER_KINDS, membersOf, type Part } from '../read/stores';
import { isOwn, placeOf } from '../read/syntax';
import type { Workspace } from '../read/workspace';
import { firstValueReason } from './first-values';

const NEW_MEMBER = /^(loadFromStorage|saveToStorage|whenHydrated|storageStatus|storageError)$/;
const CALL_STATE = /^callState$|.CallState$/;
const ASKS_IF_LOADED = /(?<!@)\bif \(!?[\w.#]*[lL]oaded\(\)/;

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
      : (hookReason(workspace, storage, stores) ?? firstValueReason(workspace, storage, stores)))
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

function memberReason(workspace: Workspace, stores: ts.CallExpression[]): string | undefined {
  const member = stores
    .flatMap((store) => MEMBER_KINDS.flatMap((kind) => membersOf(workspace, store, kind)))
    .find(
      ({ name, declarations }) =>
        NEW_MEMBER.test(name) && declarations?.some((node) => isOwn(workspace, node)),
    );
  return member && `The store has a "${member.name}" of its own, and withStorage adds one.`;
}

function sliceReason(
  workspace: Workspace,
  storage: StorageCall,
  stores: ts.CallExpression[],
): string | undefined {
  const { checker } = workspace;
  // The call's own type has only the slices before it, but serves where its store is not known.
  const before = checker.getTypeAtLocation(storage.call).aliasTypeArguments?.[0]?.getProperty('state');
  const stored = [
    ...(before ? checker.getTypeOfSymbol(before).getProperties() : []),
    ...stores.flatMap((store) => membersOf(workspace, store, 'state')),
  ].filter(({ name }) => isStored(storage, name));

  const unstorable = stored.find((slice) => mayBeUnstorable(workspace, slice));
  if (unstorable) {
    return `The slice "${unstorable.name}" may hold an instance or a function, which withStorage needs "types" or "omit" for.`;
  }
  if (stored.some(({ name }) => name === 'snap')) {
    return 'withStorage could take the slice "snap" for the number of its own format.';
  }
  const callState = storage.slices.pick?.find((name) => CALL_STATE.test(name));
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
