// Decides which calls of `withStorageSync` stay: all whose data could be missed or misread after the move, and all
// that share a store or a key with one of those.
import ts from 'typescript';
import { reachesStorage } from '../read/record-calls';
import { keyOf, readStorageCall, type StorageCall } from '../read/storage-call';
import type { Part } from '../read/stores';
import { callAround, callOf, findAll, placeOf, symbolOf } from '../read/syntax';
import type { Use } from '../read/uses';
import type { Workspace } from '../read/workspace';
import { COUNTERPARTS } from '../toolkit-exports';
import { storeReason } from './stored-state';

const RESOURCE = /^with(Resource|EntityResources)$/;
const RESOURCE_SLICE = /^(value|ids|entityMap)$|.(Value|Ids|EntityMap)$/;
const READ_IN_PAGE = /(?:\.getItem\(|Storage\[|Storage\.(?!getItem))\s*['"`]?([^'"`)\];,\s|?&]+)/g;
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
        : (keyChange ??
          removalReason(workspace, call) ??
          directReadReason(workspace, call) ??
          storeReason(workspace, call, storesOf.get(use) ?? []));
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

/** The files that name the key, or have this `mention`. */
function filesAbout(workspace: Workspace, key: ts.Expression, mention: RegExp): ts.SourceFile[] {
  const value = String(valueOf(workspace, key));
  return workspace.files.filter(
    ({ text }) => text.includes(value) || text.includes(key.getText()) || mention.test(text),
  );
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

/** As at a logout. The toolkit has saved by then, but `withStorage` may still have a save pending. */
function removalReason(workspace: Workspace, { key }: StorageCall): string | undefined {
  const value = valueOf(workspace, key);
  const removal = filesAbout(workspace, key, /\bremoveItem\b/)
    .flatMap((file) => findAll(file, ts.isCallExpression))
    .find(
      (call) =>
        valueOf(workspace, call.arguments[0]) === value &&
        reachesStorage(workspace, call, { method: 'removeItem', key: value }),
    );
  return (
    removal && `${placeOf(workspace, removal)} removes its record, which a pending save would write again.`
  );
}

function directReadReason(workspace: Workspace, { key }: StorageCall): string | undefined {
  const value = valueOf(workspace, key);
  const isKey = (node: ts.Expression | undefined): boolean => valueOf(workspace, node) === value;
  const readsRecord = (node: ts.Node): node is ts.Expression => {
    if (ts.isCallExpression(node))
      return isKey(node.arguments[0]) && reachesStorage(workspace, node, { method: 'getItem', key: value });
    if (!ts.isElementAccessExpression(node) && !ts.isPropertyAccessExpression(node)) return false;
    if (!/\b(local|session)Storage$/.test(node.expression.getText())) return false;
    return ts.isElementAccessExpression(node) ? isKey(node.argumentExpression) : node.name.text === value;
  };

  // A script in index.html often reads a theme before the app starts.
  const [page] =
    [...workspace.texts].find(
      ([path, text]) =>
        path.endsWith('.html') && [...text.matchAll(READ_IN_PAGE)].some(([, name]) => name === value),
    ) ?? [];
  const [read] = filesAbout(workspace, key, /getItem|Storage\[/).flatMap((file) =>
    findAll(file, readsRecord),
  );
  const place = read ? placeOf(workspace, read) : page && workspace.relative(page);
  return place && `${place} reads its record, whose format would change.`;
}
