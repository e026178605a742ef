import { computed, type ProviderToken, signal, type Signal, untracked } from '@angular/core';
import { type EmptyFeatureResult, type SignalStoreFeature, withProps } from '@ngrx/signals';
import { SnapError } from 'ngrx-snap';
import { injectWindow, onStart, processesOf, snapFeature, writePortsOf } from 'ngrx-snap/internal';
import { type StorageProvider, ɵinjectProvider } from 'ngrx-snap/storage';
import type { Outbox, OutboxOptions, OutboxStatus, OutboxWrite } from './models';
import { MutationLine } from './mutations/mutation-line';
import { OutboxHost } from './state/outbox-host';
import type { UserOutbox } from './state/user-outbox';
import { byAge, type Entry, ownPart } from './stored/entry';
import { reviveError } from './stored/stored-error';

/**
 * Keeps the writes of a store's CRUD collections in storage until the server has them, so that edits made offline
 * outlast the page. It adds `store.outbox`.
 *
 * @example
 * signalStore(
 *   withCrud({ entity: type<Book>(), source: () => restSource<Book>({ url: '/api/books', idempotencyKey: true }) }),
 *   withStorage('books', IDBStorageProvider),
 *   withOutbox('books', IDBStorageProvider),
 * );
 */
export function withOutbox(
  key: string,
  provider: ProviderToken<StorageProvider>,
  options: OutboxOptions = {},
): SignalStoreFeature<EmptyFeatureResult, { state: {}; props: { outbox: Outbox }; methods: {} }> {
  return snapFeature((store) => {
    const revision = signal(0);
    let host: OutboxHost | undefined;

    onStart(store, 'listen', () => {
      const storage = ɵinjectProvider(provider);
      if (typeof ngDevMode !== 'undefined' && ngDevMode) assertSetup(store, key, storage, options);
      const window = injectWindow();
      if (!window) return;
      const { collections, mutations = [] } = options;
      const ports = writePortsOf(store).filter(({ name }) => collections?.includes(name) ?? true);
      if (mutations.length) ports.push(new MutationLine(store, mutations));
      const changed = (): void => untracked(() => revision.update((count) => count + 1));
      host = new OutboxHost({ store, key, provider: storage, options, ports, window, changed });
    });

    /** A signal of something in the current user's outbox. */
    const view = <T>(read: (outbox: UserOutbox | undefined) => T): Signal<T> =>
      computed(() => {
        revision();
        return read(host?.current);
      });
    const act = async (use: (outbox: UserOutbox) => Promise<void>): Promise<void> => {
      const current = untracked(() => host?.open());
      if (current) await untracked(() => use(current));
    };
    const outbox: Outbox = {
      waiting: view((current) =>
        listWrites([...(current?.jobs.values() ?? [])].filter(({ mergedInto }) => !mergedInto)),
      ),
      failed: view((current) => (current ? listFailed(current) : [])),
      status: view(statusOfOutbox),
      retry: (id, fields) => act((current) => current.retry(id, fields)),
      discard: (id) => act((current) => current.discard(id)),
      flush: () => act((current) => current.flush()),
    };
    return withProps(() => ({ outbox }));
  });
}

function listWrites(writes: { entry: Entry; error?: unknown }[]): OutboxWrite[] {
  return writes
    .sort((a, b) => byAge(a.entry, b.entry))
    .map(({ entry, error = entry.error && reviveError(entry.error) }) => {
      const { id, madeAt, attempts } = entry;
      return { id, ...ownPart(entry), madeAt: Math.floor(madeAt), attempts, error };
    });
}

/** A create whose caller got its error is not kept, so the writes that failed with it then stand alone. */
function listFailed({ failed, setup }: UserOutbox): OutboxWrite[] {
  const isKept = (id: string): boolean => [...setup.siblings].some((outbox) => outbox.failed.has(id));
  return listWrites([...failed.values()]).map((write) => {
    const failedWith = failed.get(write.id)?.entry.failedWith;
    return failedWith && isKept(failedWith) ? { ...write, failedWith } : write;
  });
}

function statusOfOutbox(outbox: UserOutbox | undefined): OutboxStatus {
  // Its writes may wait for creates in other stores. The loop also visits what it adds.
  const jobs = new Set(outbox?.jobs.values());
  for (const { parents } of jobs) for (const parent of parents) if (!parent.outcome) jobs.add(parent);
  const errors = [...jobs].map(({ entry }) => entry.error);
  if (errors.some((error) => error?.status === 401)) return 'unauthorized';
  if (errors.some(Boolean)) return 'offline';
  return errors.length ? 'sending' : 'idle';
}

function assertSetup(
  store: object,
  key: string,
  provider: StorageProvider,
  { collections = [], mutations = [] }: OutboxOptions,
): void {
  const covered = writePortsOf(store).map(({ name }) => name);
  const noCollection = collections.find((name) => !covered.includes(name));
  const noMutation = mutations.find((name) => !processesOf(store).get(name)?.mutation);
  const fault =
    (!key && 'needs a key') ||
    (!provider.keys && 'needs a provider that has "keys", such as IDBStorageProvider') ||
    (noCollection !== undefined &&
      `names "${noCollection}", which is no withCrud collection of this store`) ||
    (noMutation !== undefined && `names "${noMutation}", which is no asyncMutation of this store`) ||
    (!covered.length && !mutations.length && 'has nothing to cover. Add withCrud, or name "mutations"');
  if (fault) throw new SnapError('misuse', `withOutbox ${fault}.`);
}
