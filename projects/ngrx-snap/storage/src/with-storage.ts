import { computed, DestroyRef, inject, type ProviderToken, signal, untracked } from '@angular/core';
import {
  type SignalStoreFeature,
  signalStoreFeature,
  type SignalStoreFeatureResult,
  type StateSignals,
  withMethods,
  withProps,
} from '@ngrx/signals';
import { SnapError } from 'ngrx-snap';
import {
  type AnyStore,
  type Explained,
  onStart,
  perStore,
  rolesOf,
  rowSaversOf,
  snapFeature,
} from 'ngrx-snap/internal';
import type { StorageMethods, StorageOptions, StorageProps, StorageProvider, StorageStatus } from './models';
import { injectProvider } from './provide-storage';
import { injectKeySource, type RecordKey } from './store/key-source';
import { LIVE_SELECTORS } from './store/live-selectors';
import { assertNames } from './store/process-values';
import { RecordSelector } from './store/record-selector';
import { selectedKeys } from './store/slices';
import { transferredOf } from './store/transferred-slices';
import { whenStateIsFinal } from './store/when-state-is-final';

/** Of several records, the first of these that applies to any is the store's status. */
const STATUSES: readonly StorageStatus[] = ['error', 'unavailable', 'loading', 'ready'];

const sharedOf = /* @__PURE__ */ perStore(() => ({
  selectors: signal<RecordSelector[]>([]),
  hasMembers: false,
  /** The key and provider of each `withStorage`. Kept only while developing. */
  records: [] as unknown[][],
}));

/**
 * Keeps the store's durable slices in a record: loads it, saves changes, and merges those of other tabs.
 * The key may be a function of signals; while it gives no key, nothing is read or written.
 *
 * @example
 * signalStore(withState({ lines: [], open: false }), withStorage('cart', LocalStorageProvider, { pick: ['lines'] }));
 */
export function withStorage<
  Input extends SignalStoreFeatureResult,
  Picked extends keyof Input['state'] = keyof Input['state'],
  Omitted extends keyof Input['state'] = never,
>(
  key:
    string | ((store: NoInfer<StateSignals<Input['state']> & Input['props']>) => string | null | undefined),
  provider: ProviderToken<StorageProvider>,
  options?: Explained<Input, StorageOptions<NoInfer<Input['state']>, Picked, Omitted>>,
): SignalStoreFeature<Input, { state: {}; props: StorageProps; methods: StorageMethods }>;
export function withStorage(
  key: RecordKey,
  provider: ProviderToken<StorageProvider>,
  options: object = {},
): unknown {
  if (typeof ngDevMode !== 'undefined' && ngDevMode) assertArguments(key, provider, options);

  return snapFeature((store) => {
    const shared = sharedOf(store);
    if (typeof ngDevMode !== 'undefined' && ngDevMode) {
      assertOwnRecord(shared.records, [key, provider, (options as StorageOptions).scoped !== false]);
    }
    onStart(store, 'hydrate', () =>
      untracked(() => {
        const selector = createSelector(store, key, provider, options);
        shared.selectors.update((selectors) => [...selectors, selector]);
        selector.open(transferredOf(store));
      }),
    );
    if (shared.hasMembers) return undefined;
    shared.hasMembers = true;
    return withMembers(store, shared.selectors);
  });
}

function createSelector(
  store: AnyStore,
  key: RecordKey,
  token: ProviderToken<StorageProvider>,
  options: StorageOptions,
): RecordSelector {
  if (typeof ngDevMode !== 'undefined' && ngDevMode) assertNames(store, 'withStorage', options);
  const source = injectKeySource(store, key, options);
  // A slice that chooses the record is not part of it: loading or leaving the record would choose another.
  const keys = selectedKeys(store, options).filter((name) => !source.reads.has(name));
  const roles = rolesOf(store);
  if (source.space.scope) roles.hasUserRecord = true;
  else for (const name of keys) roles.shared.add(name);

  const selector = new RecordSelector(store, { keys, provider: injectProvider(token), options }, source);
  rowSaversOf(store).push(() => selector.slices.saveRows());
  const live = inject(LIVE_SELECTORS).add(selector);
  inject(DestroyRef).onDestroy(() => live.delete(selector));
  return selector;
}

function withMembers(store: object, selectors: () => RecordSelector[]): SignalStoreFeature {
  const forAll = (act: (selector: RecordSelector) => unknown) => async (): Promise<void> => {
    const followAndAct = (selector: RecordSelector): unknown => {
      selector.follow();
      return act(selector);
    };
    await whenStateIsFinal(store, () => Promise.all(selectors().map(followAndAct)));
  };
  // The key may change again while a record is being read.
  const whenHydrated: () => Promise<void> = forAll(({ slices }) => slices.hydration?.then(whenHydrated));

  return signalStoreFeature(
    withProps((): StorageProps => ({
      storageStatus: computed(
        () =>
          STATUSES.find((status) => selectors().some(({ slices }) => slices.status() === status)) ?? 'idle',
      ),
      storageError: computed(() =>
        selectors()
          .map(({ slices }) => slices.error())
          .find(Boolean),
      ),
    })),
    withMethods((): StorageMethods => ({
      saveToStorage: forAll((selector) => {
        selector.resume();
        return selector.slices.save();
      }),
      loadFromStorage: forAll((selector) => {
        selector.resume();
        return selector.slices.loadOnRequest();
      }),
      clearStorage: forAll((selector) => selector.clear()),
      whenHydrated,
    })),
  );
}

function assertOwnRecord(taken: unknown[][], record: unknown[]): void {
  if (taken.some((other) => other.every((part, index) => part === record[index]))) {
    const message = `Two withStorage use the key "${record[0]}" and would erase each other's slices. Give each its own.`;
    throw new SnapError('misuse', message);
  }
  taken.push(record);
}

function assertArguments(
  key: unknown,
  provider: unknown,
  { version = 0, migrations = {} }: StorageOptions,
): void {
  const unreached = Object.keys(migrations).find((step) => !(Number(step) >= 1 && Number(step) <= version));
  const fault =
    (!key && 'needs a key') ||
    (!provider && 'needs a provider, such as LocalStorageProvider') ||
    (!(Number.isInteger(version) && version >= 0) && 'needs a "version" that is a whole number from 0') ||
    (unreached &&
      `would never run migration ${unreached}: "version" is ${version}, and entry n leads to version n`);
  if (fault) throw new SnapError('misuse', `withStorage ${fault}.`);
}
