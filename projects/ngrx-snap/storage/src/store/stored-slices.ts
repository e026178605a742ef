import { inject, Injector, signal, untracked } from '@angular/core';
import type { SnapError } from 'ngrx-snap';
import {
  declaredState,
  errorReporter,
  isDestroyed,
  pendingReadsOf,
  readConfirmed,
  rolesOf,
  type Slices,
  writeConfirmed,
} from 'ngrx-snap/internal';
import { StateFormat } from '../format/state-format';
import type { StorageOptions, StorageProvider, StorageStatus } from '../models';
import { type Debounce, injectDebounce } from '../page/debounce';
import { injectRecordWatcher, type RecordWatcher } from '../page/record-watcher';
import { Draft } from '../sync/draft';
import { createMerger, type Merger } from '../sync/merger';
import { RecordSession } from '../sync/record-sync';
import { injectRecordWork, type RecordWork } from '../sync/record-work';
import { dumpProcesses, type Ports, portsOf, restoreProcesses } from './process-values';
import { pickSlices } from './slices';
import { whenStateIsFinal } from './when-state-is-final';

/**
 * Joins some slices of a store to one record at a time. `StorageBinding` says which record. For each, a `Draft`
 * holds the state that it should have and a `RecordSession` reads and writes it; both go on after `close`.
 */
export class RecordLink {
  readonly keys: readonly string[];
  readonly options: StorageOptions;
  readonly status = signal<StorageStatus>('idle');
  readonly error = signal<SnapError | undefined>(undefined);
  session?: RecordSession;
  /** Time travel has moved the store, so what it holds is not to be saved. */
  travelling = false;
  /** Resolves when the pending load ends. */
  hydration?: Promise<void>;

  readonly #handleError = errorReporter(inject(Injector));
  readonly #work: RecordWork;
  readonly #watch: RecordWatcher;
  readonly #debounce: Debounce;
  readonly #format: StateFormat;
  readonly #merger: Merger;
  readonly #ports: Ports;
  /** The slices that show what other tabs save. */
  readonly #followed: readonly string[];
  /** The record has been loaded or saved, or is being so. Nothing happens by itself before. */
  #active = false;
  /** A process has changed since its values were last handed to the session. */
  #processesChanged = false;
  /** The process values that need no save. */
  #savedProcesses?: object;
  #endHydration?: () => void;
  #unwatch?: () => void;
  readonly #store: object;
  readonly #provider: StorageProvider;

  constructor(store: object, keys: readonly string[], provider: StorageProvider, options: StorageOptions) {
    this.#store = store;
    this.keys = keys;
    this.#provider = provider;
    this.options = options;
    const units = rolesOf(store).owners.flatMap((owner) => (owner.followsTabs ? [] : [owner.keys]));
    this.#followed = options.syncTabs === false ? [] : keys.filter((key) => !units.flat().includes(key));
    this.#merger = createMerger(options, units, (error) => this.report(error));
    this.#format = new StateFormat(pickSlices(declaredState(store), keys), options);
    this.#debounce = injectDebounce(options.debounceTime ?? 300, (unloading) =>
      this.flush(unloading && !!provider.watch),
    );
    this.#work = injectRecordWork(provider);
    this.#watch = injectRecordWatcher(provider, (hurry) => this.flush(hurry));

    this.#ports = portsOf(store, options.processes);
    for (const [, port] of this.#ports) {
      port.watch(() => {
        // Destroying a store may empty its processes.
        if (isDestroyed(store)) return;
        this.#processesChanged = true;
        this.touch();
      });
    }
  }

  /** Goes on with another record. `start` is what the slices hold without it. */
  open(key: string, start: Slices): RecordSession {
    const draft = new Draft(start, this.#merger);
    const current = (): boolean => this.session === session;
    const session: RecordSession = new RecordSession(
      key,
      draft,
      this.#provider,
      this.#format,
      {
        capture: () => current() && this.capture(),
        show: (loaded, processes) => current() && this.#show(session, loaded, processes),
        settled: (error) => current() && this.#settled(error),
        report: (error) => this.report(error),
        track: (work) => this.#work.add(key, work),
      },
      this.#work.pending(key),
    );
    this.travelling = this.#processesChanged = false;
    this.#noteProcesses(session);
    return (this.session = session);
  }

  /** Lets go of the record. What has been handed to its session is still written. */
  close(): void {
    this.rest();
    this.session = undefined;
    this.#active = false;
    this.status.set('idle');
    this.error.set(undefined);
  }

  /** Ends all timers, listeners and waiting. */
  rest(): void {
    this.#debounce.cancel();
    this.#unwatch?.();
    this.#unwatch = undefined;
    this.#endHydration?.();
  }

  capture(slices?: Slices): void {
    if (!this.travelling) this.session?.draft.capture(slices ?? readConfirmed(this.#store, this.keys));
  }

  /** Notes a change that is to be saved. */
  touch(): void {
    if (!this.session) return;
    const now = (this.session.draft.changedAt = Date.now());
    if (isDestroyed(this.#store)) void whenStateIsFinal(this.#store, () => this.flush());
    else if (this.#saving) this.#debounce.poke(now);
  }

  /** Saves what is waiting to be saved automatically, and tries again what has failed. `hurry` waits for no read. */
  flush(hurry = false): void {
    if (this.#saving && this.session?.draft.changedAt) this.#commit(this.session);
    if (!this.#active) return;
    if (hurry) this.session?.saveNow();
    else void this.session?.save();
  }

  /** Keeps the store's `params` processes and `whenHydrated` waiting until the next load ends. */
  expectLoad(): void {
    if (this.hydration) return;
    const reads = pendingReadsOf(this.#store);
    reads.update((count) => count + 1);
    this.status.set('loading');
    this.hydration = new Promise((resolve) => {
      this.#endHydration = () => {
        this.hydration = this.#endHydration = undefined;
        reads.update((count) => count - 1);
        resolve();
      };
    });
  }

  load(manual = false): Promise<void> | undefined {
    const { session } = this;
    if (!session || isDestroyed(this.#store)) return undefined;
    // Whoever asks for the record wants to see it, so changes that were not going to be saved give way.
    if (manual && !this.#saving) {
      this.capture();
      session.draft.discard(this.options.autosave === false);
      // Older than any record.
      session.draft.changedAt &&= -1;
    }
    this.expectLoad();
    this.#activate(session);
    return session.load();
  }

  save(): Promise<void> | undefined {
    const { session } = this;
    if (!session) return undefined;
    // Saving a state that was never meant to be loaded replaces the record.
    if (!this.#active) session.draft.keep(this.keys, true);
    this.#activate(session);
    this.#commit(session);
    return session.save(true);
  }

  clear(): Promise<void> | undefined {
    this.#debounce.cancel();
    this.capture();
    this.#processesChanged = false;
    return this.session?.clear();
  }

  /** Keeps a record that is still being read from undoing the reset of these slices. */
  overrule(keys: readonly PropertyKey[]): void {
    const { session } = this;
    if (!session || session.known || !this.#active) return;
    session.draft.keep(
      this.keys.filter((key) => keys.includes(key)),
      this.#saving,
    );
  }

  report(error: SnapError): void {
    // Blocked storage stays blocked, and saying so once is enough.
    if (error.code === 'unavailable' && untracked(this.status) === 'unavailable') return;
    try {
      (this.options.onError ?? this.#handleError)(error);
    } catch (thrown) {
      this.#handleError(thrown);
    }
  }

  get #saving(): boolean {
    return this.#active && this.options.autosave !== false;
  }

  #commit(session: RecordSession): void {
    this.#debounce.cancel();
    this.capture();
    session.draft.commit();
    if (!this.#processesChanged) return;
    session.processes = dumpProcesses(this.#ports);
    session.draft.log.ahead ||= !this.#merger.equal(this.#savedProcesses, session.processes);
    this.#savedProcesses = session.processes;
    this.#processesChanged = false;
  }

  #show(session: RecordSession, loaded: boolean, processes: unknown): void {
    if (isDestroyed(this.#store)) return;
    const values = session.draft.takeUnshown(loaded ? this.keys : this.#followed);
    const cause = {
      label: loaded ? 'loaded from storage' : 'changed in storage',
      origin: 'storage',
    } as const;
    if (Object.keys(values).length) writeConfirmed(this.#store, cause, values);
    // Another tab's last call is not this one's, so processes do not follow it.
    if (!loaded) return;
    restoreProcesses(this.#ports, processes, 'storage');
    this.#noteProcesses(session);
  }

  #noteProcesses(session: RecordSession): void {
    session.processes = dumpProcesses(this.#ports);
    this.#savedProcesses = this.#processesChanged ? undefined : session.processes;
  }

  #settled(error: SnapError | undefined): void {
    if (this.session?.loading) return;
    this.error.set(error);
    this.status.set(error?.code === 'unavailable' ? error.code : error ? 'error' : 'ready');
    if (this.hydration && this.session?.draft.changedAt) this.touch();
    this.#endHydration?.();
  }

  #activate(session: RecordSession): void {
    this.#active = true;
    if (isDestroyed(this.#store)) return;
    this.#unwatch ??= this.#watch(
      session.key,
      () => void whenStateIsFinal(this.#store, () => session.refresh()),
    );
  }
}
