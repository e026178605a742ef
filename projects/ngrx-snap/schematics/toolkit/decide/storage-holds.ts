// Decides which calls of `withStorageSync` stay: all whose data could be missed or misread after the move, and all
// that share a store or a key with one of those.
import ts from 'typescript';
import { keyOf, readStorageCall, type StorageCall } from '../read/storage-call';
import type { Part } from '../read/stores';
import { callAround, callOf, findAll, placeOf, symbolOf } from '../read/syntax';
import type { Use } from '../read/uses';
import type { Workspace } from '../read/workspace';
import { COUNTERPARTS } from '../toolkit-exports';

const RESOURCE = /^with(Resource|EntityResources)$/;
const RESOURCE_SLICE = /^(value|ids|entityMap)$|.(Value|Ids|EntityMap)$/;
const STORES_RESOURCE = "The toolkit stores a resource's value here, and ngrx-snap never does.";

export function storageHolds(
  workspace: Workspace,
  { uses, stores }: { uses: Use[]; stores: Part[][] },
): Map<Use, string> {
  const holds = new Map<Use, string>();
  const syncs = uses.filter(({ name }) => name === 'withStorageSync');
  const storesOf = new Map(
    syncs.map((use) => [use, stores.filter((parts) => parts.some(({ node }) => node === use.node))]),
  );
  const keys = new Map(syncs.map((use) => [use, valueOf(workspace, keyOf(workspace, use))]));
  const keyChange = syncs.length ? keyChangeReason(workspace) : undefined;

  for (const use of syncs) {
    const call = readStorageCall(workspace, use);
    const resources = (storesOf.get(use) ?? []).flat().filter(({ name }) => RESOURCE.test(name));
    if (resources.length && mayStoreResource(call)) {
      const together = uses.filter(
        (other) => other === use || resources.some(({ node }) => node === other.node),
      );
      for (const other of together) holds.set(other, STORES_RESOURCE);
    }
    const reason =
      typeof call === 'string'
        ? call
        : (keyChange ?? directReadReason(workspace, call) ?? stateReason(workspace, call));
    if (reason) holds.set(use, reason);
  }

  // A call whose store is not known may be in any.
  const areLinked = (a: Use, b: Use): boolean => {
    const [ofA = [], ofB = []] = [storesOf.get(a), storesOf.get(b)];
    const sameKey = keys.get(a) !== undefined && keys.get(a) === keys.get(b);
    return sameKey || !ofA.length || !ofB.length || ofA.some((store) => ofB.includes(store));
  };
  // The loop also visits the entries that it adds.
  for (const cause of holds.keys()) {
    for (const use of syncs.filter(
      (other) => syncs.includes(cause) && !holds.has(other) && areLinked(cause, other),
    )) {
      holds.set(
        use,
        `It may share a store or a key with withStorageSync at ${placeOf(workspace, cause.node)}.`,
      );
    }
  }

  for (const use of uses) {
    if (COUNTERPARTS.get(use.name)?.feature !== 'storage' || syncs.includes(use)) continue;
    const outer = callAround(callOf(use.node) ?? use.node);
    const sync = syncs.find(({ node }) => node === outer?.expression);
    if (!sync || holds.has(sync)) holds.set(use, "It belongs to the toolkit's withStorageSync.");
  }
  return holds;
}

function mayStoreResource(call: StorageCall | string): boolean {
  return typeof call === 'string' || (call.slices.pick?.some((slice) => RESOURCE_SLICE.test(slice)) ?? true);
}

/** The text of a constant, or else the code that gives it. */
function valueOf({ checker }: Workspace, node: ts.Expression | undefined): string | undefined {
  const type = node && checker.getTypeAtLocation(node);
  return type?.isStringLiteral() ? type.value : node?.getText();
}

function callsIn(workspace: Workspace, mention: RegExp): ts.CallExpression[] {
  return workspace.files
    .filter(({ text }) => mention.test(text))
    .flatMap((file) => findAll(file, ts.isCallExpression));
}

function keyChangeReason(workspace: Workspace): string | undefined {
  const providers = /\bprovide(User|Storage)\b/;
  const snapCall = callsIn(workspace, providers).find(({ expression }) => {
    const symbol = symbolOf(workspace, expression);
    // Other packages, such as AngularFire, have a `provideStorage` too.
    const file = symbol?.declarations?.[0]?.getSourceFile().fileName ?? '';
    return providers.test(symbol?.name ?? '') && /\/ngrx-snap(-storage)?\.d\.ts$/.test(file);
  });
  return (
    snapCall &&
    `${snapCall.expression.getText()} at ${placeOf(workspace, snapCall)} would become part of its key.`
  );
}

function directReadReason(workspace: Workspace, { key }: StorageCall): string | undefined {
  const read = callsIn(workspace, /\bgetItem\b/).find(
    ({ expression, arguments: [name] }) =>
      expression.getText().endsWith('.getItem') && valueOf(workspace, name) === valueOf(workspace, key),
  );
  return read && `${placeOf(workspace, read)} reads its record, whose format would change.`;
}

/** JSON flattens an instance and drops a function. `withStorage` refuses to save either. */
function stateReason(
  workspace: Workspace,
  { call, slices: { pick, omit } }: StorageCall,
): string | undefined {
  const { checker, program } = workspace;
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
    const isBuiltIn =
      file &&
      program.isSourceFileDefaultLibrary(file) &&
      /^(Date|(Readonly)?(Map|Set))$/.test(type.symbol.name);
    if (isBuiltIn || checker.isArrayType(type) || checker.isTupleType(type)) {
      return anyOf(
        (type as ts.TypeReference).target ? checker.getTypeArguments(type as ts.TypeReference) : [],
      );
    }
    return anyOf([
      ...type.getProperties().map(typeOf),
      ...checker.getIndexInfosOfType(type).map((index) => index.type),
    ]);
  };

  const state = checker.getTypeAtLocation(call).aliasTypeArguments?.[0]?.getProperty('state');
  const slice = (state ? typeOf(state).getProperties() : [])
    .filter(({ name }) => (pick?.includes(name) ?? true) && !omit?.includes(name))
    .find((symbol) => isUnstorable(typeOf(symbol)));
  return (
    slice &&
    `The slice "${slice.name}" may hold an instance or a function, which withStorage needs "types" or "omit" for.`
  );
}
