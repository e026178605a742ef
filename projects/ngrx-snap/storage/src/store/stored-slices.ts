// The slices of one `withStorage`: when they are loaded, shown and saved. `RecordSelector` says which record they
// belong to. For each record a `Draft` holds the state that it should have, and a `RecordSync` reads and writes it.
import { inject, Injector, signal, untracked } from '@angular/core';
import type { SnapError } from 'ngrx-snap';
import {
  type Cause,
  declaredState,
  deepEqual,
  errorReporter,
  injectSessions,
  isDestroyed,
  pendingReadsOf,
  processesOf,
  readConfirmed,
  rolesOf,
  type SliceOwner,
  type Slices,
  TIME_TRAVEL,
  UNSAVED,
  writeConfirmed,
} from 'ngrx-snap/internal';
import { type FormatOwner, StateFormat } from '../format/state-format';
import type { StorageOptions, StorageProvider, StorageStatus } from '../models';
import { type Debounce, injectDebounce } from '../page/debounce';
import { injectRecordWatcher, type RecordWatcher } from '../page/record-watcher';
import { injectClearNotices } from '../sync/clear-notices';
import { Draft } from '../sync/draft';
import { createMerger, type Merger } from '../sync/merger';
import { injectNeighbours } from '../sync/neighbours';
import type { RecordAddress, RecordRead, RecordServices } from '../sync/record-models';
import { RecordSync } from '../sync/record-sync';
import { injectRecordWork } from '../sync/record-work';
import { confirmedAsOf, pickSlices, rowSlices } from './slices';
import { StoredProcesses } from './stored-processes';
import { whenStateIsFinal } from './when-state-is-final';

/** What one `withStorage` was given. */
export interface SlicesSetup {
  readonly keys: readonly string[];
  readonly provider: StorageProvider;
  readonly options: StorageOptions;
}

/** Who decides which record the slices belong to. */
export interface SlicesOwner {
  /** Moves on to another record if the user or the key has changed. */
  follow(): void;
  /** The state as the open record's user left it, if the store has been patched for another since. */
  stateBeforeMove(): Slices | undefined;
  /** Another tab has removed the open record for good. */
  cleared(record: RecordSync): void;
}

const LOADED: Cause = { label: 'loaded from storage', origin: 'storage' };
const CHANGED: Cause = { label: 'changed in storage', origin: 'storage', fromOtherTab: true };

export class StoredSlices {
  readonly status = signal<StorageStatus>('idle');
  readonly error = signal<SnapError | undefined>(undefined);
  /** Time travel has moved the store, so what it holds is not to be saved. */
  showsPast = false;
  /** Resolves when the pending load ends. */
  hydration?: Promise<void>;

  readonly #store: object;
  readonly #setup: SlicesSetup;
  readonly #owner: SlicesOwner;
  readonly #handleError = errorReporter(inject(Injector));
  readonly #timeTravel = inject(TIME_TRAVEL);
  readonly #services: RecordServices;
  readonly #watch: RecordWatcher;
  readonly #debounce: Debounce;
  readonly #merger: Merger;
  readonly #processes: StoredProcesses;
  /** The CRUD collections among the slices. */
  readonly #collections: readonly SliceOwner[];
  #record?: RecordSync;
  /** The record has been loaded or saved, or is being so. Nothing happens by itself before. */
  #active = false;
  #endHydration?: () => void;
  /** Each ends one way of hearing that the record has changed. */
  #watching: (() => void)[] = [];

  /** Needs the store's injection context. */
  constructor(store: object, setup: SlicesSetup, owner: SlicesOwner) {
    const { keys, provider, options } = setup;
    this.#store = store;
    this.#setup = setup;
    this.#owner = owner;
    this.#collections = rolesOf(store).owners.filter((rows) => keys.includes(rows.keys[0]));
    this.#merger = createMerger(options, this.#collections, (error) => this.report(error));
    this.#processes = new StoredProcesses(store, options, () => this.touch([]));
    this.#watch = injectRecordWatcher(provider, (how) => this.flush(how));
    this.#debounce = injectDebounce(options.debounceTime ?? 300, (unloading) =>
      this.flush({ hurry: unloading && !!provider.watch }),
    );
    const formatOwner: FormatOwner = {
      declared: pickSlices(declaredState(store), keys),
      declares: (name) => Object.hasOwn(declaredState(store), name) || processesOf(store).has(name),
      report: (error) => this.report(error),
    };
    this.#services = {
      provider,
      format: new StateFormat(formatOwner, options),
      neighbours: injectNeighbours(provider),
      work: injectRecordWork(provider),
      notices: injectClearNotices(),
      unsaved: inject(UNSAVED),
      sessions: injectSessions(),
    };
  }

  /** Goes on with another record. What the slices hold beyond their declared or transferred values is merged in. */
  open(address: RecordAddress, transferred: Slices): RecordSync {
    const { keys } = this.#setup;
    const start = pickSlices({ ...declaredState(this.#store), ...transferred }, keys);
    const isOpen = (): boolean => this.#record === record && !isDestroyed(this.#store);
    const record: RecordSync = new RecordSync(address, new Draft(start, this.#merger), this.#services, {
      isOpen,
      capture: () => {
        // What was read for one user must not be shown to the next, whom no effect may have told of yet.
        if (isOpen()) this.#owner.follow();
        if (this.#record === record) this.capture();
      },
      show: (read) => isOpen() && this.#show(record, read),
      cleared: () => isOpen() && this.#startOver(record),
      settled: (error) => this.#record === record && this.#settled(error),
      report: (error) => this.report(error),
    });
    this.#record = record;
    this.showsPast = false;
    record.cache.values = this.#processes.restart();
    // Rows that came with the server's render are newer than the record's.
    const rendered = rowSlices(this.#store).filter((key) => key in start && key in transferred);
    record.draft.keep(rendered, { save: false });
    if (rendered.length)
      record.draft.log.state = { ...start, ...pickSlices(declaredState(this.#store), rendered) };
    if (rendered.length || !deepEqual(readConfirmed(this.#store, keys), start)) this.touch();
    return record;
  }

  /** Lets go of the record. What has been handed to it is still written. */
  close(): void {
    this.stopWatching();
    this.#record = undefined;
    this.#active = false;
    this.status.set('idle');
    this.error.set(undefined);
  }

  /** Ends all timers, listeners and waiting. */
  stopWatching(): void {
    this.#debounce.cancel();
    this.#record?.release();
    for (const stop of this.#watching.splice(0)) stop();
    this.#endHydration?.();
  }

  /** Empties the stored processes, whose values belong to the record that was closed. */
  forgetProcesses(): void {
    this.#processes.forget();
  }

  /** Hands the record what the store holds for it. */
  capture(): void {
    const draft = this.#record?.draft;
    if (!draft || this.showsPast) return;
    const { keys } = this.#setup;
    const before = this.#owner.stateBeforeMove();
    draft.capture(
      before ? confirmedAsOf(this.#store, before, draft.shown) : readConfirmed(this.#store, keys),
    );
  }

  /** Notes a patch of time travel. `previous` is the state before it. */
  leavePresent(previous: Slices): void {
    // `beforeJump` has captured the present, unless the patch is the application's own.
    if (!this.showsPast && !this.#timeTravel.jump()) {
      const present = { ...previous, ...readConfirmed(this.#store, rowSlices(this.#store)) };
      this.#record?.draft.capture(pickSlices(present, this.#setup.keys));
    }
    this.showsPast = true;
  }

  /** Notes a change to these slices that is to be saved. */
  touch(keys: readonly PropertyKey[] = this.#setup.keys): void {
    if (!this.#record) return;
    const now = Date.now();
    this.#record.draft.noteChange(keys, now);
    if (isDestroyed(this.#store)) whenStateIsFinal(this.#store, () => this.flush());
    else if (this.#autosaves) this.#debounce.poke(now);
  }

  /** Saves what is waiting to be saved automatically, and tries again what has failed. `hurry` waits for no read. */
  flush({ hurry = false } = {}): void {
    const record = this.#record;
    if (!record || !this.#active) return;
    if (this.#autosaves && record.draft.changedAt) this.#commit(record);
    if (hurry) record.saveNow();
    else void record.save();
  }

  /** Like `flush`, but also saves a change whose entry is still queued, as in a listener or a transaction. */
  flushLatest(): void {
    if (this.#record) this.#record.draft.changedAt ||= Date.now();
    this.flush();
  }

  /** Saves confirmed rows without waiting for the debounce, for an outbox. Returns whether that went well. */
  async saveRows(): Promise<boolean> {
    await this.hydration;
    if (!this.#collections.length || !this.#autosaves) return true;
    this.flushLatest();
    await this.#record?.save();
    return untracked(this.error)?.code !== 'write-failed';
  }

  load(): Promise<void> | undefined {
    const record = this.#record;
    if (!record || isDestroyed(this.#store)) return undefined;
    this.#beginHydration();
    this.#activate(record);
    return record.load();
  }

  /** Whoever asks for the record wants to see it, so changes that were not going to be saved give way. */
  loadOnRequest(): Promise<void> | undefined {
    const draft = this.#record?.draft;
    if (draft && !this.#autosaves) {
      this.capture();
      if (this.#setup.options.autosave === false) draft.discardChanges();
      draft.yieldToRecord();
    }
    return this.load();
  }

  save(): Promise<void> | undefined {
    const record = this.#record;
    if (!record) return undefined;
    // Saving a state that was never meant to be loaded replaces the record.
    if (!this.#active) record.draft.keep(this.#setup.keys, { save: true });
    this.#activate(record);
    this.#commit(record);
    return record.save({ always: true });
  }

  /** Drops the pending save, ahead of the record's removal. */
  cancelSave(): void {
    this.#debounce.cancel();
    this.capture();
    this.#processes.changed = false;
  }

  clearEverywhere(): void {
    this.cancelSave();
    this.#record?.clearEverywhere();
  }

  /** Keeps a record that is still being read from undoing the reset of these slices. */
  protectReset(keys: readonly PropertyKey[]): void {
    if (!this.#record || this.#record.known || !this.#active) return;
    const own = this.#setup.keys.filter((key) => keys.includes(key));
    this.#record.draft.keep(own, { save: this.#autosaves });
  }

  report(error: SnapError): void {
    // Blocked storage stays blocked, and saying so once is enough.
    if (error.code === 'unavailable' && untracked(this.status) === 'unavailable') return;
    try {
      (this.#setup.options.onError ?? this.#handleError)(error);
    } catch (thrown) {
      this.#handleError(thrown);
    }
  }

  get #autosaves(): boolean {
    return this.#active && this.#setup.options.autosave !== false;
  }

  /** Keeps the store's `params` processes and `whenHydrated` waiting until the next load ends. */
  #beginHydration(): void {
    if (this.hydration) return;
    const reads = pendingReadsOf(this.#store);
    reads.update((count) => count + 1);
    this.status.set('loading');
    this.hydration = new Promise((resolve) => {
      this.#endHydration = () => {
        this.hydration = undefined;
        this.#endHydration = undefined;
        reads.update((count) => count - 1);
        resolve();
      };
    });
  }

  /** A save that was under way goes on with the record that takes the removed one's place. */
  #startOver(removed: RecordSync): void {
    const wasSaving = removed.draft.log.ahead;
    this.#owner.cleared(removed);
    if (wasSaving && this.#record?.draft.changedAt) void this.save();
  }

  #commit(record: RecordSync): void {
    this.#debounce.cancel();
    this.capture();
    record.draft.commit();
    const processes = this.#processes.takeChanged(this.#merger.equal);
    if (!processes) return;
    record.cache.values = processes;
    record.cache.unsaved = true;
    record.draft.log.ahead = true;
  }

  #show(record: RecordSync, { loaded, awaited, held, processes }: RecordRead): void {
    if (awaited) record.draft.takeFrom(awaited, this.#keysOfStoredPages(awaited));
    const values = record.draft.takeUnshown(
      loaded ? this.#setup.keys : this.#keysThatFollowTabs(record.draft),
    );
    // A linked slice that the record holds is not to be recomputed from the others.
    if (Object.keys(values).length)
      writeConfirmed(this.#store, { ...(loaded ? LOADED : CHANGED) }, values, { keep: held });
    const rowKeys = rowSlices(this.#store).filter((key) => key in values);
    if (awaited && !deepEqual(readConfirmed(this.#store, rowKeys), pickSlices(values, rowKeys))) this.touch();
    // Another tab's last call is not this one's, so processes do not follow it.
    if (loaded && this.#record === record) record.cache.values = this.#processes.restore(processes);
  }

  /** Filtered or paged rows cannot be merged here, so their collection gets the stored ones as they are. */
  #keysOfStoredPages(stored: Slices): string[] {
    const declared = declaredState(this.#store);
    const hasRows = ({ keys }: SliceOwner): boolean =>
      keys.some((key) => !deepEqual(stored[key], declared[key]));
    return this.#collections
      .filter((rows) => rows.answersQuery(stored) && hasRows(rows))
      .flatMap(({ keys }) => keys);
  }

  #keysThatFollowTabs({ shown, state }: Draft): readonly string[] {
    const { keys, options } = this.#setup;
    const own = this.#collections.filter((rows) => rows.answersQuery(shown) || rows.answersQuery(state));
    const { perTab } = rolesOf(this.#store);
    return options.syncTabs === false
      ? []
      : keys.filter((key) => !perTab.has(key) && !own.some((rows) => rows.keys.includes(key)));
  }

  #settled(error: SnapError | undefined): void {
    if (this.#record?.loading) return;
    this.error.set(error);
    this.status.set(error?.code === 'unavailable' ? error.code : error ? 'error' : 'ready');
    if (this.hydration && this.#record?.draft.changedAt) this.touch();
    this.#endHydration?.();
  }

  #activate(record: RecordSync): void {
    this.#active = true;
    if (isDestroyed(this.#store) || this.#watching.length) return;
    const refresh = (): unknown => whenStateIsFinal(this.#store, () => record.refresh());
    this.#watching = [this.#watch(record.key, refresh), this.#services.neighbours.join(record, refresh)];
  }
}
