import { computed, type ProviderToken, signal, untracked } from '@angular/core';
import {
  type SignalStoreFeature,
  signalStoreFeature,
  type SignalStoreFeatureResult,
  type StateSignals,
  withMethods,
  withProps,
} from '@ngrx/signals';
import { SnapError } from 'ngrx-snap';
import { type AnyStore, onStart, perStore, snapFeature } from 'ngrx-snap/internal';
import type { StorageMethods, StorageOptions, StorageProps, StorageProvider, StorageStatus } from './models';
import { injectKeySpace, injectProvider } from './provide-storage';
import { assertNames } from './store/process-values';
import { RecordLink } from './store/stored-slices';
import { selectedKeys } from './store/slices';
import { StorageBinding } from './store/record-selector';
import { whenStateIsFinal } from './store/when-state-is-final';

type Key<Store> = string | ((store: Store) => string | null | undefined);

/** Of several records, the first of these that applies to any is the store's status. */
const STATUSES: readonly StorageStatus[] = ['error', 'unavailable', 'loading', 'ready'];

const sharedOf = /* @__PURE__ */ perStore(() => ({
  bindings: signal<StorageBinding[]>([]),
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
  options?: StorageOptions<NoInfer<Input['state']>, Picked, Omitted>,
): SignalStoreFeature<Input, { state: {}; props: StorageProps; methods: StorageMethods }>;
export function withStorage(
  key: Key<never>,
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
        const binding = bind(store, key as Key<object>, provider, options);
        shared.bindings.update((bindings) => [...bindings, binding]);
        binding.start();
      }),
    );
    if (shared.hasMembers) return undefined;
    shared.hasMembers = true;
    return withMembers(store, shared.bindings);
  });
}

function bind(
  store: AnyStore,
  key: Key<object>,
  token: ProviderToken<StorageProvider>,
  options: StorageOptions,
): StorageBinding {
  if (typeof ngDevMode !== 'undefined' && ngDevMode) assertNames(store, 'withStorage', options);
  const { scope, resolve } = injectKeySpace(options.scoped);
  const nameOf = typeof key === 'string' ? () => key : key;

  // A slice that chooses the record is not part of it: loading or leaving the record would choose another.
  const choosing = new Set<PropertyKey>();
  nameOf(new Proxy(store, { get: (target, name) => (choosing.add(name), target[name]) }));
  const keys = selectedKeys(store, options).filter((name) => !choosing.has(name));

  const address = {
    key: computed(() => {
      const name = nameOf(store);
      return name === null || name === undefined ? undefined : resolve(name);
    }),
    scope,
    fixed: !scope && typeof key === 'string',
  };
  const link = new RecordLink(store, keys, injectProvider(token), options);
  return new StorageBinding(store, link, address, options.autoload ?? true);
}

function withMembers(store: object, bindings: () => StorageBinding[]): SignalStoreFeature {
  const forAll = (act: (binding: StorageBinding) => unknown) => async (): Promise<void> => {
    await whenStateIsFinal(store, () => Promise.all(bindings().map(act)));
  };
  const hydrated = (binding: StorageBinding): Promise<unknown> | undefined => {
    binding.follow();
    // The key may change again while a record is being read.
    return binding.link.hydration?.then(() => hydrated(binding));
  };

  return signalStoreFeature(
    withProps((): StorageProps => ({
      storageStatus: computed(
        () => STATUSES.find((status) => bindings().some(({ link }) => link.status() === status)) ?? 'idle',
      ),
      storageError: computed(() =>
        bindings()
          .map(({ link }) => link.error())
          .find(Boolean),
      ),
    })),
    withMethods((): StorageMethods => ({
      saveToStorage: forAll((binding) => {
        binding.resume();
        return binding.link.save();
      }),
      loadFromStorage: forAll((binding) => {
        binding.follow();
        binding.resume();
        return binding.link.load(true);
      }),
      clearStorage: forAll((binding) => binding.clear()),
      whenHydrated: forAll(hydrated),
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
