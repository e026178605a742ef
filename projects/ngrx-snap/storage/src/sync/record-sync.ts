// All reading and writing of one record by one store, one operation at a time. `StoredSlices` makes one for each
// record that it opens, and it outlives both that and the store until its last write has ended.
import { SnapError } from 'ngrx-snap';
import { andThen, isThenable, type UnsavedWork } from 'ngrx-snap/internal';
import type { CurrentRecord } from '../format/state-format';
import type { StorageProvider } from '../models';
import type { Draft } from './draft';
import type { Neighbour, Resize } from './neighbours';
import { RecordCache } from './record-cache';
import type { RecordAddress, RecordHost, RecordServices } from './record-models';
import { runSteps, type Steps, wait } from './run-steps';
import { storageError } from './storage-error';

const MAX_CONFLICTS = 10;

export class RecordSync implements Neighbour {
  readonly address: RecordAddress;
  readonly draft: Draft;
  readonly cache = new RecordCache();

  /** The text as it was last read or written: `null` if there was no record, `undefined` before the first read. */
  #text?: string | null;
  /** The store may hold values of a record, which a removal would take back. */
  #hasHadRecord = false;
  /** Why `text` cannot be used. */
  #problem?: SnapError;
  /** What has been asked for and is still to do. Requests that come during an operation add up here. */
  readonly #wanted = {
    clear: false,
    read: false,
    /** The store waits for that read, and is to show all of it. */
    load: false,
    /** Write, if the record lacks something. */
    write: false,
    /** Write also if nothing has changed, but there is no usable record. */
    record: false,
  };
  /** Why the last operation failed, in which case `text` may not be what is stored. */
  #failure?: SnapError;
  /** The provider answers with promises. */
  #slow = false;
  /** `drain` is running. `work` is its promise, once it has had to wait. */
  #busy = false;
  #work?: Promise<void>;
  /** Stops waiting for the read that comes before a write. */
  #skipRead?: () => void;
  /** Set for the length of a call of `saveNow`. */
  #leaving = false;
  /** The last notice of a removal that has been acted on, or that was there before. */
  #notice: string | undefined;
  /** The work of an earlier user of this record, which has to end first. */
  #turn?: Promise<unknown>;
  readonly #unsaved: UnsavedWork = { count: () => 1, hurry: () => void this.save() };
  readonly #services: RecordServices;
  readonly #host: RecordHost;

  constructor(address: RecordAddress, draft: Draft, services: RecordServices, host: RecordHost) {
    this.address = address;
    this.draft = draft;
    this.#services = services;
    this.#host = host;
    this.#turn = services.work.pending(address.key);
    this.#notice = this.#latestNotice();
  }

  get key(): string {
    return this.address.key;
  }

  /** Whether a read has ever succeeded. Nothing is written before. */
  get known(): boolean {
    return this.#text !== undefined;
  }

  /** Whether a load has been asked for and has not ended. */
  get loading(): boolean {
    return this.#wanted.load;
  }

  load(): Promise<void> | undefined {
    this.#wanted.load = true;
    this.#wanted.read = true;
    return this.#run();
  }

  /** Looks for what another tab has written. */
  refresh(): void {
    this.#wanted.read = true;
    void this.#run();
  }

  /** Writes what the log is ahead by. With `always`, there is a record afterwards even if nothing has changed. */
  save({ always = false } = {}): Promise<void> | undefined {
    this.#wanted.record ||= always;
    this.#wanted.read ||= always && !this.draft.log.ahead;
    this.#wanted.write = true;
    if (this.draft.log.ahead) this.#services.unsaved.add(this.#unsaved);
    return this.#run();
  }

  /** Saves for a page that may not live to see the answer to a read. */
  saveNow(): void {
    this.#leaving = true;
    this.#skipRead?.();
    if (this.#busy) void runSteps(this.#writeOutOfTurn());
    void this.save();
    this.#leaving = false;
  }

  resize(change: Resize): false | Promise<void> | undefined {
    // A record that is busy may itself be waiting for room, and one that has failed would only fail again.
    if (this.#busy || !this.#text || !this.#trusted || !this.cache[change](this.draft.log.carried))
      return false;
    this.draft.log.ahead = true;
    return this.save();
  }

  clear(): Promise<void> | undefined {
    this.draft.settle();
    this.cache.unsaved = false;
    Object.assign(this.#wanted, { clear: true, write: false, record: false });
    return this.#run();
  }

  /** Removes the record, and has other tabs forget it too. */
  clearEverywhere(): void {
    const post = (): boolean => {
      const isPosted = this.#services.notices.post(this.key);
      this.#notice = this.#latestNotice();
      return isPosted;
    };
    const isPosted = post();
    const clearing = this.clear();
    if (!isPosted) void andThen(clearing, post);
  }

  /** Call it when the store has let go of the record. A save that has failed is then no longer waited for. */
  release(): void {
    if (!this.#busy) this.#services.unsaved.delete(this.#unsaved);
  }

  /** Nothing suggests that the record has changed, so a read would only be a precaution. */
  get #trusted(): boolean {
    return this.known && !this.#failure && !this.#problem && this.#notice === this.#latestNotice();
  }

  #latestNotice(): string | undefined {
    return this.#services.notices.latest([this.key, this.address.prefix]) ?? this.#notice;
  }

  #run(): Promise<void> | undefined {
    if (!this.#busy) {
      this.#busy = true;
      this.#work = runSteps(this.#drain());
      if (this.#work) this.#services.work.add(this.key, this.#work);
    }
    return this.#work;
  }

  *#drain(): Steps {
    const wanted = this.#wanted;
    try {
      yield* wait(this.#turn);
      this.#turn = undefined;
      while (wanted.clear || wanted.read || (wanted.write && this.draft.log.ahead)) {
        let error: SnapError | undefined;
        try {
          yield* wanted.clear ? this.#remove() : this.#exchange();
        } catch (cause) {
          error = storageError(cause, this.key, 'write-failed');
          this.#host.report(error);
        }
        this.#failure = error;
        this.#host.settled(error ?? this.#problem);
      }
    } finally {
      wanted.write = false;
      this.#busy = false;
      this.#work = undefined;
      const mayYetSave = this.#failure && this.#failure.code !== 'unavailable' && this.#host.isOpen();
      if (!mayYetSave || !this.draft.log.ahead) this.release();
    }
  }

  *#remove(): Steps {
    const { provider, sessions, neighbours } = this.#services;
    this.#wanted.clear = false;
    // It may follow the logout, where a cookie can still let it through, but not the next login.
    if (sessions?.current().user !== undefined) this.#assertUserIsThere('removed');
    const clearCopy = (): void | Promise<void> => provider.clear(`${this.key}:unreadable`);
    const removals = [provider.clear(this.key)];
    // Where the user's credentials are needed, and about to go, both removals start now.
    if (provider.sendsAsUser) removals.push(clearCopy());
    yield* wait(removals.some(isThenable) ? Promise.all(removals) : undefined);
    this.#take(null);
    neighbours.announce(this);
    if (!provider.sendsAsUser) yield* wait(clearCopy());
  }

  /** Reads, merges, and writes if the record lacks something. */
  *#exchange(): Steps {
    const { key, draft } = this;
    const provider = this.#services.provider;
    const wanted = this.#wanted;
    // A search for room makes others write, which asks for a read here. That must not start the search again.
    const isReadAfterQuota = this.#failure?.code === 'quota' && !wanted.write;
    for (let conflicts = 0; ;) {
      const sure = this.#trusted && !wanted.read && !conflicts;
      const loading = wanted.load;
      wanted.read = false;
      wanted.write = false;
      if (draft.log.ahead) this.#assertUserIsThere('saved');
      let hurried = sure && this.#slow && this.#leaving;
      if (!hurried && !(sure && provider.canCompare?.(key)))
        hurried = !(yield* this.#read({ skippable: sure }));
      if (wanted.clear) return;
      // The store is hydrated, however long the write may take.
      if (loading && draft.log.ahead) this.#host.settled(this.#problem);

      if (wanted.record && (this.#text === null || this.#problem)) draft.log.ahead = true;
      wanted.record = false;
      if (!draft.log.ahead || this.#problem?.code === 'newer-version') return;
      try {
        // Where other tabs will mend an overwritten record, a page that is leaving has no time to compare.
        return yield* this.#write({ compare: !!provider.canCompare && !(hurried && provider.watch) });
      } catch (error) {
        const { code } = storageError(error, key, 'write-failed');
        if (code === 'conflict' && conflicts < MAX_CONFLICTS) conflicts++;
        else if (code !== 'quota' || isReadAfterQuota || !(yield* this.#findRoom())) throw error;
      }
    }
  }

  /** Process values give way: this record's first, and then those of others. Returns whether any did. */
  *#findRoom(): Steps<boolean> {
    if (this.cache.shrink(this.draft.log.carried)) return true;
    if ((yield* wait<false | void>(this.#services.neighbours.makeRoomFor(this))) !== false) return true;
    // It was not the values that stood in the way.
    this.cache.grow();
    this.#services.neighbours.giveRoomBack();
    return false;
  }

  /**
   * Writes behind the operation under way, whose end a closing page would not see. If the page lives on, it reads the
   * record as it would another tab's, and writes what that lacks.
   */
  *#writeOutOfTurn(): Steps {
    const { provider } = this.#services;
    const { log } = this.draft;
    const mendable = provider.watch && provider.canCompare?.(this.key);
    if (!mendable || !log.ahead || !this.#trusted || this.#wanted.clear) return;
    this.#wanted.read = true;
    try {
      yield* wait(provider.set(this.key, this.#format()));
    } catch {
      // The write in its turn meets the same fault, and reports it.
    }
  }

  /** Returns `false` if the answer was not waited for. */
  *#read({ skippable }: { skippable: boolean }): Steps<boolean> {
    const { key, draft } = this;
    const wanted = this.#wanted;
    const host = this.#host;
    const { load } = wanted;
    const first = !this.known;
    let record: CurrentRecord | undefined;
    try {
      let answer: ReturnType<StorageProvider['get']> | Promise<string | null | false> =
        this.#services.provider.get(key);
      this.#slow = isThenable(answer);
      if (this.#slow && skippable) {
        const skipped = new Promise<false>(
          (resolve) => (this.#skipRead = () => wanted.read || resolve(false)),
        );
        answer = Promise.race([answer, skipped]);
      }
      const text = (yield* wait<string | null | false>(answer)) ?? null;
      if (text === false) return false;

      if (this.#wasClearedElsewhere(text)) return this.#giveUp(text);
      if (text !== this.#text || (load && !this.#problem)) record = yield* this.#open(text);
      if (wanted.clear) return true;
      host.capture();
      if (record) {
        draft.rebase(record, { first });
        draft.log.ahead ||= record.migrated || this.cache.unsaved;
      }
    } catch (cause) {
      throw storageError(cause, key, 'read-failed');
    } finally {
      this.#skipRead = undefined;
      // A load that was asked for meanwhile needs a read of its own.
      if (load && !wanted.read) {
        wanted.load = false;
        draft.keepChanges();
      }
    }
    if (record)
      host.show({
        loaded: load || first,
        awaited: load && first && this.#slow ? record.state : undefined,
        held: record.held,
        processes: record.processes,
      });
    return true;
  }

  /** A notice comes before its removal, so it counts only once the record is gone or has been replaced. */
  #wasClearedElsewhere(text: string | null): boolean {
    const notice = this.#latestNotice();
    if (notice === this.#notice || (text !== null && text === this.#text)) return false;
    this.#notice = notice;
    return this.#hasHadRecord;
  }

  #giveUp(text: string | null): true {
    this.#host.cleared();
    this.draft.settle();
    this.cache.unsaved = false;
    this.#wanted.record = false;
    this.#take(text);
    return true;
  }

  /** Gives the record in a text, if there is one that can be used. */
  *#open(text: string | null): Steps<CurrentRecord | undefined> {
    let record: CurrentRecord | undefined;
    try {
      if (text !== null)
        record = yield* wait(this.#services.format.read(this.key, text, this.draft.log.state));
    } catch (cause) {
      const problem =
        cause instanceof SnapError
          ? cause
          : new SnapError('invalid', `The schema threw on the record "${this.key}".`, { cause });
      this.#take(text, problem);
      this.#host.report(problem);
      return undefined;
    }
    const expired = text !== null && !record;
    if (expired) yield* wait(this.#services.provider.clear(this.key));
    this.#take(expired ? null : text);
    return record;
  }

  *#write({ compare }: { compare: boolean }): Steps {
    const { key } = this;
    const provider = this.#services.provider;
    const { log } = this.draft;
    this.#assertUserIsThere('saved');
    if (this.#problem) yield* wait(provider.set(`${key}:unreadable`, this.#text as string));
    if (this.#wanted.clear) return;

    const onStored = log.beginWrite();
    const { unsaved } = this.cache;
    this.cache.unsaved = false;
    try {
      const text = this.#format();
      // Another library's `set`, handed in as it is, may have its own use for a third argument.
      yield* wait(compare ? provider.set(key, text, this.#text) : provider.set(key, text));
      this.#take(text);
      onStored();
    } catch (error) {
      log.ahead ||= !this.#wanted.clear;
      this.cache.unsaved ||= unsaved && !this.#wanted.clear;
      throw error;
    }
    this.#services.neighbours.announce(this);
  }

  /** Neither a write nor the read before it may go out with the next user's credentials. */
  #assertUserIsThere(action: 'saved' | 'removed'): void {
    if (this.#services.provider.sendsAsUser && this.address.session?.hasEnded()) {
      throw new SnapError(
        'dropped',
        `The record "${this.key}" was not ${action}, because the user has left.`,
      );
    }
  }

  #format(): string {
    const { state, writers, carried } = this.draft.log;
    const { values, room, carries } = this.cache;
    return this.#services.format.write({
      state,
      writers,
      carried,
      processes: values,
      maxValues: room,
      carries,
    });
  }

  #take(text: string | null, problem?: SnapError): void {
    this.#text = text;
    this.#hasHadRecord ||= text !== null;
    this.#problem = problem;
    // What was removed on purpose must not be replayed.
    if (text === null) this.draft.log.forget();
    if (text === null || problem) this.draft.log.carried = undefined;
  }
}
