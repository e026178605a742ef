// The outbox of one store for one user: which writes wait, and which were refused. `OutboxHost` opens a new one after
// each reset and for each user, and it treats the old one like another tab.

import { type Outcome, SnapError } from 'ngrx-snap';
import {
  afterTransaction,
  LATER,
  type LineWrite,
  rowSaversOf,
  type SendWrites,
  transactionOf,
  wait,
  type WritePort,
} from 'ngrx-snap/internal';
import { Cleaner } from '../sending/cleaner';
import { Job } from '../sending/job';
import { Scheduler } from '../sending/scheduler';
import { attempt, type SenderHost } from '../sending/sender';
import { toEntry } from '../sending/to-entry';
import type { Entry } from '../stored/entry';
import { statusOf } from '../stored/stored-error';
import { WriteStorage } from '../stored/write-storage';
import type { Locks } from '../tabs/locks';
import { endJob } from './end-job';
import { isAlive } from './keep-refused';
import { MAX_WAITING, type OutboxPhase, type OutboxSetup, type OutboxState } from './outbox-state';
import { reportLost } from './report-lost';
import { discard, revive } from './retry-or-discard';
import { StorageReader } from './storage-reader';
import { storeJob } from './store-job';
import { takeStored } from './take-stored';
import { WorkUnderWay } from './work-under-way';

export class UserOutbox implements OutboxState, SenderHost {
  readonly jobs = new Map<string, Job>();
  readonly failed = new Map<string, { readonly entry: Entry; readonly error: unknown }>();
  readonly ended = new Set<string>();
  readonly storage: WriteStorage;
  readonly locks: Locks;
  readonly scheduler: Scheduler;
  readonly cleaner: Cleaner;
  lastMadeAt = 0;
  readonly loaded: Promise<void>;
  phase: OutboxPhase = 'loading';
  readonly #reader: StorageReader;
  readonly #work = new WorkUnderWay(() => void this.#cleanUp());

  constructor(readonly setup: OutboxSetup) {
    this.storage = new WriteStorage(setup);
    this.locks = setup.tabs.locks;
    this.scheduler = new Scheduler(setup.zone);
    this.cleaner = new Cleaner(this.storage, () => this.#saveRows(), setup.zone);
    this.#reader = new StorageReader(this);
    setup.siblings.add(this);
    this.loaded = this.#load();
  }

  // What a collection's line of writes asks.

  admit(count: number): void {
    if (this.jobs.size + count <= MAX_WAITING) return;
    throw new SnapError('quota', `The outbox "${this.setup.key}" holds no more than ${MAX_WAITING} writes.`);
  }

  enter(port: WritePort, queued: LineWrite): void {
    const job = new Job(this, port, queued, toEntry(port, queued, this.nextMadeAt()));
    // Each create needs its own idempotency key, so none goes in bulk.
    if (queued.write.kind === 'create') queued.call.bulk = false;
    this.jobs.set(job.entry.id, job);
    this.changed();
    afterTransaction(transactionOf(this.setup.store), (committed) => {
      if (committed && !job.outcome) this.track(storeJob(this, job));
    });
  }

  /** Strictly rising, so that the stored order is that of the calls even if the clock is set back. */
  nextMadeAt(): number {
    this.lastMadeAt = Math.max(Date.now(), this.lastMadeAt + 0.001);
    return this.lastMadeAt;
  }

  isReady(job: Job): boolean {
    const isOpen = this.phase === 'open' || this.phase === 'destroyed';
    return isOpen && job.keeping !== 'storing' && !job.isAsleep && !job.mergedInto && this.maySend();
  }

  wake(job: Job): void {
    this.scheduler.wake(job);
  }

  *send(jobs: Job[], next: SendWrites): ReturnType<SendWrites> {
    const [job] = jobs;
    if (job.isForeign) this.scheduler.waitForConnection(job);
    if (job.isForeign || !this.scheduler.tryStart(job)) return LATER;
    let onEnd!: () => void;
    this.track(new Promise<void>((resolve) => (onEnd = resolve)));
    try {
      // An earlier write to this row may be among those that could not be read.
      if (this.#reader.hasFailed && (yield* wait(this.#reader.read()))) return LATER;
      return yield* attempt(this, jobs, next);
    } finally {
      onEnd();
      // Later, so that the next request does not start within this one.
      this.track(Promise.resolve().then(() => this.scheduler.finish()));
    }
  }

  leave(job: Job, outcome: Outcome<unknown>): () => void {
    return endJob(this, job, outcome);
  }

  // What the sender asks.

  maySend(): boolean {
    return this.phase !== 'closed' && !this.setup.session?.hasEnded() && !this.setup.showsPast();
  }

  keepTrying(error: unknown): boolean {
    try {
      return (this.setup.options.keepTrying ?? mayPassLater)(error);
    } catch (thrown) {
      this.setup.report(thrown);
      return mayPassLater(error);
    }
  }

  isOnline(): boolean {
    return this.setup.window.navigator.onLine !== false;
  }

  changed(): void {
    this.setup.changed();
  }

  takeStored(id: string, entry: Entry | null): void {
    if (this.phase !== 'closed') takeStored(this, id, entry);
  }

  // What the app asks.

  /** Looks for what other tabs have done unheard, and tries all writes now. */
  async flush(): Promise<void> {
    await this.loaded;
    await Promise.all(this.#referencedOutboxes().map((parent) => parent.flush()));
    await this.#reader.read();
    this.resume();
    this.scheduler.wakeAll();
    await this.whenIdle();
  }

  async retry(id: string, fields?: unknown): Promise<void> {
    const job = this.jobs.get(id);
    if (job) this.scheduler.wake(job);
    const refused = this.failed.get(id)?.entry;
    if (refused) revive(this, refused, fields);
    else if (fields !== undefined)
      this.setup.report(new SnapError('invalid-input', 'retry() can mend only a write that is in failed().'));
    await this.whenIdle();
  }

  async discard(id: string): Promise<void> {
    await Promise.all(discard(this, id).map((outbox) => outbox.whenIdle()));
  }

  /** Goes on after loading, and after time travel. */
  resume(): void {
    if (this.phase === 'loading' || this.setup.showsPast()) return;
    this.#reader.takeHeldBack();
    for (const job of [...this.jobs.values()]) if (!job.isAsleep) job.wake();
  }

  /** Forgets all writes, which `clearAll` is removing. */
  clear(): void {
    for (const job of [...this.jobs.values()].reverse()) job.giveUp();
    // This tells the other tabs.
    for (const id of this.failed.keys()) this.track(this.storage.remove(id));
    this.failed.clear();
    this.changed();
  }

  /** The store has gone. Writes that were just made are still sent once, and the rest stay for the next store. */
  destroy(): void {
    if (this.phase === 'open') this.phase = 'destroyed';
    this.#letGo();
    void this.loaded
      .then(() => this.#work.whenEnded())
      .then(() => {
        // Closing ends the callers of writes that could not be stored, and leaves the stored ones as they are.
        if (this.#hasUnstored()) this.close();
        else reportLost(this);
      });
  }

  /** The lines forget their writes, which stay stored. One that is on its way goes on. */
  close(): void {
    const jobs = [...this.jobs.values()].reverse();
    const ids = [...this.jobs.keys(), ...this.failed.keys()];
    this.phase = 'closed';
    this.#letGo();
    // Writes in other stores would take the end of their parents for a failure, and lose their place in line.
    for (const { children } of jobs) for (const { owner } of [...children]) owner.restart();
    for (const job of jobs) if (job.keeping !== 'memory') job.queued.call.park(job.queued);
    for (const { queued } of jobs) queued.call.abortUnsent();
    reportLost(this, ids);
    // Storage has not answered for these yet.
    const storing = jobs.filter(({ keeping }) => keeping === 'storing').map(({ entry }) => entry.id);
    void this.#work.whenEnded().then(() => reportLost(this, storing));
  }

  restart(): void {
    // A write that could not be stored would be lost, which is worse than others losing their place in line.
    if (this.phase === 'closed' || this.#hasUnstored()) return;
    if (this.phase === 'destroyed') this.close();
    else this.setup.replace(this);
  }

  #hasUnstored(): boolean {
    return [...this.jobs.values()].some(({ keeping }) => keeping === 'memory');
  }

  #letGo(): void {
    this.setup.siblings.delete(this);
    this.#reader.stop();
    this.scheduler.stop();
    void this.cleaner.run({ sweep: false });
  }

  async #load(): Promise<void> {
    const stored = this.storage.readChanges();
    // By then the stores that start with this one have their outboxes too.
    await stored.catch(() => undefined);
    await Promise.all(this.#referencedOutboxes().map(({ loaded }) => loaded));
    await this.#reader.read(stored);
    if (this.phase !== 'loading') return;
    this.phase = this.setup.siblings.has(this) ? 'open' : 'destroyed';
    this.resume();
    for (const outbox of this.setup.siblings) {
      for (const { entry } of [...outbox.failed.values()]) {
        if (outbox.failed.has(entry.id) && isAlive(outbox, entry.failedWith)) revive(outbox, entry);
      }
    }
    this.cleanUpSoon();
  }

  /** The outboxes of the other stores that this one's rows refer to. */
  #referencedOutboxes(): OutboxState[] {
    const targets = this.setup.ports.flatMap(({ references }) => [...references.values()]);
    return [...this.setup.siblings].filter(
      (outbox) => outbox !== this && outbox.setup.ports.some((port) => targets.includes(port)),
    );
  }

  async #saveRows(): Promise<boolean> {
    // The rows of a closed outbox were not saved, so the next one shows its answers again.
    if (this.phase === 'closed' && rowSaversOf(this.setup.store).length) return false;
    return (await Promise.all(rowSaversOf(this.setup.store).map((save) => save()))).every(Boolean);
  }

  cleanUpSoon(): void {
    this.track(Promise.resolve());
  }

  track(work: Promise<unknown>): void {
    this.#work.add(work);
  }

  async #cleanUp(): Promise<void> {
    const sweep = ![...this.setup.siblings].some(({ jobs }) => jobs.size);
    await this.cleaner.run({ sweep });
    if (sweep) await Promise.all(this.#referencedOutboxes().map((parent) => parent.cleaner.run({ sweep })));
  }

  async whenIdle(): Promise<void> {
    await this.#work.whenEnded();
    await this.#cleanUp();
  }
}

function mayPassLater(error: unknown): boolean {
  if (error instanceof SnapError) return error.code === 'timeout';
  const status = statusOf(error) ?? NaN;
  return status >= 500 || [0, 401, 408, 429].includes(status);
}
