// Decides which calls of `withStorageSync` stay: all whose data could be missed or misread after the move, and all
// that share a store or a key with one of those.
import ts from 'typescript';
import { type Key, mayBeSame, readKey } from '../read/keys';
import { findRecordUses } from '../read/record-uses';
import { keyOf, readStorageCall, type StorageCall } from '../read/storage-call';
import type { Part } from '../read/stores';
import { callAround, callOf, findAll, placeOf, symbolOf } from '../read/syntax';
import type { Use } from '../read/uses';
import type { Workspace } from '../read/workspace';
import { COUNTERPARTS } from '../toolkit-exports';
import { recordReason } from './record-reasons';
import { storeReason } from './stored-state';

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
  const keys = new Map(
    syncs.flatMap((use) => {
      const key = keyOf(workspace, use);
      return key ? [[use, readKey(workspace, key)] as const] : [];
    }),
  );
  const recordUses = syncs.length ? findRecordUses(workspace) : [];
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
          recordReason(workspace, { ...call, key: keys.get(use) as Key }, recordUses) ??
          storeReason(workspace, call, storesOf.get(use) ?? []));
    if (reason) holds.set(use, reason);
  }

  // A call whose store is not known may be in any.
  const areLinked = (a: Use, b: Use): boolean => {
    const [ofA = [], ofB = []] = [storesOf.get(a), storesOf.get(b)];
    const [keyA, keyB] = [keys.get(a), keys.get(b)];
    const sameKey = !!keyA && !!keyB && mayBeSame(keyA, keyB);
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
