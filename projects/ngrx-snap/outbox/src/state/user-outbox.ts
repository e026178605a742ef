// The outbox of one store for one user: which writes wait, and which were refused. `OutboxHost` opens a new one after
// each reset and for each user, and it treats the old one like another tab.

import { type Outcome, SnapError } from 'ngrx-snap';
import {
  afterTransaction,
  LATER,
  type LineWrite,
  rowSaversOf,
  type SendWrites,
  startTimer,
  type Timer,
  transactionOf,
  wait,
  type WritePort,
} from 'ngrx-snap/internal';
import { Cleaner } from '../sending/cleaner';
import { combine } from '../sending/combine';
import { Job, jobOf } from '../sending/job';
import { Scheduler } from '../sending/scheduler';
import { attempt, type SenderHost } from '../sending/sender';
import { toEntry, withWrite } from '../sending/to-entry';
import { byAge, type Entry } from '../stored/entry';
import { Shelf } from '../stored/shelf';
import { statusOf } from '../stored/stored-error';
import type { Locks } from '../tabs/locks';
import { isAlive, keepRefused } from './keep-refused';
import type { OutboxSetup, OutboxState } from './outbox-state';
import { reportLost } from './report-lost';
import { discard, revive } from './retry-or-discard';
import { takeAllStored, takeStored } from './take-stored';

const MAX_WAITING = 10_000;
const REREAD_AFTER = 5000;

export class UserOutbox implements OutboxState, SenderHost {
  readonly jobs = new Map<string, Job>();
  readonly failed = new Map<string, { readonly entry: Entry; readonly error: unknown }>();
  readonly ended = new Set<string>();
  readonly shelf: Shelf;
  readonly locks: Locks;
  readonly scheduler: Scheduler;
  readonly cleaner: Cleaner;
  lastMadeAt = 0;
  readonly loaded: Promise<void>;
  #state: 'loading' | 'open' | 'destroyed' | 'closed' = 'loading';
  /** Other tabs' changes that came while it was loading, or while time travel showed the past. */
  readonly #heldBack: [string, Entry | null][] = [];
  /** The attempts and the storing that are under way. */
  readonly #work = new Set<Promise<unknown>>();
  /** Set while the stored writes could not be listed. */
  #rereading?: Timer;
  readonly #stopWatching: () => void;

  constructor(readonly setup: OutboxSetup) {
    this.shelf = new Shelf(setup);
    this.locks = setup.tabs.locks;
    this.scheduler = new Scheduler(setup.zone);
    this.cleaner = new Cleaner(this.shelf, () => this.#saveRows(), setup.zone);
    this.#stopWatching = this.shelf.watch((id, entry) => this.#hear(id, entry));
    setup.siblings.add(this);
    this.loaded = this.#load();
  }

  // What the lines ask.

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
      if (committed && !job.outcome) this.track(this.#store(job));
    });
  }

  /** Strictly rising, so that the stored order is that of the calls even if the clock is set back. */
  nextMadeAt(): number {
    this.lastMadeAt = Math.max(Date.now(), this.lastMadeAt + 0.001);
    return this.lastMadeAt;
  }

  isReady(job: Job): boolean {
    const isOpen = this.#state === 'open' || this.#state === 'destroyed';
    return isOpen && job.keeping !== 'storing' && !job.isAsleep && !job.carrier && this.maySend();
  }

  *send(jobs: Job[], next: SendWrites): ReturnType<SendWrites> {
    const [job] = jobs;
    if (job.isForeign) this.scheduler.waitForConnection(job);
    if (job.isForeign || !this.scheduler.tryStart(job)) return LATER;
    let onEnd!: () => void;
    this.track(new Promise<void>((resolve) => (onEnd = resolve)));
    try {
      // An earlier write to this row may be among those that could not be read.
      if (this.#rereading && (yield* wait(this.#readShelf()))) return LATER;
      return yield* attempt(this, jobs, next);
    } finally {
      onEnd();
      // Later, so that the next request does not start within this one.
      this.track(Promise.resolve().then(() => this.scheduler.finish()));
    }
  }

  leave(job: Job, outcome: Outcome<unknown>): () => void {
    const { entry, carrier } = job;
    job.outcome = outcome;
    this.jobs.delete(entry.id);
    // A passenger that ends with its carrier may be released by another tab, and wait again.
    if (outcome.status === 'success' || (outcome.status === 'aborted' && !carrier)) this.#noteEnded(entry.id);
    this.scheduler.forget(job);
    for (const parent of job.parents) parent.children.delete(job);
    this.changed();

    if (carrier && !carrier.outcome) this.#dropPassenger(carrier, job);
    if (!carrier && this.#state !== 'closed') this.#putAway(job, outcome);
    // Only an open outbox knows that its passengers are still wanted.
    const releases = outcome.status === 'aborted' && job.isSeparable && this.#state === 'open';
    return () => (releases ? this.#releasePassengers(job) : job.endPassengers(outcome));
  }

  // What the sender asks.

  maySend(): boolean {
    return this.#state !== 'closed' && !this.setup.session?.hasEnded() && !this.setup.showsPast();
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

  take(id: string, entry: Entry | null): void {
    if (this.#state !== 'closed') takeStored(this, id, entry);
  }

  // What the app asks.

  /** Looks for what other tabs have done unheard, and tries all writes now. */
  async flush(): Promise<void> {
    await this.loaded;
    await Promise.all(this.#referencedOutboxes().map((parent) => parent.flush()));
    await this.#readShelf();
    this.resume();
    this.scheduler.wakeAll();
    await this.whenIdle();
  }

  async retry(id: string, fields?: unknown): Promise<void> {
    const job = this.jobs.get(id);
    if (job) this.scheduler.wake(job);
    const refused = this.failed.get(id)?.entry;
    if (refused) revive(this, refused, fields);
    await this.whenIdle();
  }

  async discard(id: string): Promise<void> {
    await Promise.all(discard(this, id).map((outbox) => outbox.whenIdle()));
  }

  /** Goes on after loading, and after time travel. */
  resume(): void {
    if (this.#state === 'loading' || this.setup.showsPast()) return;
    this.#takeHeldBack();
    for (const job of [...this.jobs.values()]) if (!job.isAsleep) job.wake();
  }

  /** Forgets all writes, which `clearAll` is removing. */
  clear(): void {
    for (const job of [...this.jobs.values()].reverse()) job.giveUp();
    // This tells the other tabs.
    for (const id of this.failed.keys()) this.track(this.shelf.remove(id));
    this.failed.clear();
    this.changed();
  }

  /** The store has gone. Writes that were just made are still sent once, and the rest stay for the next store. */
  destroy(): void {
    if (this.#state === 'open') this.#state = 'destroyed';
    this.#letGo();
    void this.loaded.then(() => this.#whenWorkHasEnded()).then(() => reportLost(this));
  }

  /** The lines forget their writes, which stay stored. One that is on its way goes on. */
  close(): void {
    const jobs = [...this.jobs.values()].reverse();
    const ids = [...this.jobs.keys(), ...this.failed.keys()];
    this.#state = 'closed';
    this.#letGo();
    for (const job of jobs) if (job.keeping !== 'memory') job.queued.call.park(job.queued);
    for (const { queued } of jobs) queued.call.abortUnsent();
    reportLost(this, ids);
    // Storage has not answered for these yet.
    const storing = jobs.filter(({ keeping }) => keeping === 'storing').map(({ entry }) => entry.id);
    void this.#whenWorkHasEnded().then(() => reportLost(this, storing));
  }

  #letGo(): void {
    this.setup.siblings.delete(this);
    this.#stopWatching();
    this.scheduler.stop();
    clearTimeout(this.#rereading);
    void this.cleaner.run({ sweep: false });
  }

  async #load(): Promise<void> {
    const stored = this.shelf.readChanges();
    // By then the stores that start with this one have their outboxes too.
    await stored.catch(() => undefined);
    await Promise.all(this.#referencedOutboxes().map(({ loaded }) => loaded));
    await this.#readShelf(stored);
    if (this.#state !== 'loading') return;
    this.#state = this.setup.siblings.has(this) ? 'open' : 'destroyed';
    this.resume();
    for (const outbox of this.setup.siblings) {
      for (const { entry } of [...outbox.failed.values()]) {
        if (outbox.failed.has(entry.id) && isAlive(outbox, entry.failedWith)) revive(outbox, entry);
      }
    }
    this.cleanUpSoon();
  }

  /** Returns whether the writes could be listed. If not, it tries again. */
  async #readShelf(reading = this.shelf.readChanges()): Promise<boolean> {
    const changes = await reading.catch((error) => {
      if (!this.#rereading) this.setup.report(error);
    });
    const isInUse = this.setup.siblings.has(this);
    clearTimeout(this.#rereading);
    this.#rereading =
      changes || !isInUse
        ? undefined
        : this.setup.zone.runOutsideAngular(() => startTimer(() => void this.#readShelf(), REREAD_AFTER));
    if (!changes || !isInUse) return !!changes;
    const entries = [...changes.values()].filter((entry) => !!entry).sort(byAge);
    const included = new Set(entries.flatMap(({ includes = [] }) => includes));
    const current = entries.filter(({ id }) => !included.has(id));
    const gone = [...changes].flatMap(([id, entry]) => (entry ? [] : id));
    for (const id of included) if (changes.get(id)) this.track(this.shelf.remove(id));

    if (this.setup.showsPast()) for (const entry of current) this.#hear(entry.id, entry);
    else if (this.#state !== 'closed') takeAllStored(this, current);
    // Newest first, so that a write that has gone with its create is not refused for the lack of it.
    const madeAt = (id: string): number => this.jobs.get(id)?.entry.madeAt ?? 0;
    for (const id of gone.sort((a, b) => madeAt(b) - madeAt(a))) this.#hear(id, null);
    return true;
  }

  #hear(id: string, entry: Entry | null): void {
    this.#heldBack.push([id, entry]);
    if (this.#state === 'loading' || this.setup.showsPast()) return;
    this.setup.zone.run(() => this.#takeHeldBack());
  }

  #takeHeldBack(): void {
    if (this.#state === 'closed') return;
    for (const [id, entry] of this.#heldBack.splice(0)) takeStored(this, id, entry, { isForeign: true });
  }

  async #store(job: Job): Promise<void> {
    job.noteStored(await this.shelf.add(job.entry));
    const first = jobOf(job.queued.row.writes[0] ?? job.queued);
    // It may undo what waits ahead of it, and then nothing is left to wait for.
    const mayCancel =
      job.queued.reverses ||
      (first?.entry.kind === 'create' && ['delete', 'destroy'].includes(job.entry.kind));
    if (mayCancel && first?.isAsleep) this.scheduler.wake(first);
    job.queued.call.wake([job.queued]);
  }

  /** Remembers as many as the outbox holds, since they may all end at once. */
  #noteEnded(id: string): void {
    this.ended.add(id);
    if (this.ended.size <= MAX_WAITING) return;
    const [oldest] = this.ended;
    this.ended.delete(oldest);
  }

  /** The writes that were merged into an aborted one go on by themselves. */
  #releasePassengers({ passengers }: Job): void {
    for (const job of passengers.splice(0)) {
      job.carrier = undefined;
      job.keeping = 'storing';
      this.track(this.#store(job));
    }
  }

  #dropPassenger(carrier: Job, passenger: Job): void {
    carrier.passengers.splice(carrier.passengers.indexOf(passenger), 1);
    const write = combine(carrier);
    if (!write || carrier.entry.state !== 'unsent' || this.#state === 'closed') return;
    carrier.entry = withWrite(carrier.entry, write, carrier);
    this.track(this.shelf.update(carrier.entry));
  }

  /** Sees to the stored entry of a write that has ended. */
  #putAway(job: Job, outcome: Outcome<unknown>): void {
    const { entry, queued, port } = job;
    if (outcome.status === 'error') return this.track(keepRefused(this, job, outcome.error));
    if (outcome.status !== 'success' || ['unsent', 'cancelled'].includes(entry.state))
      return this.track(this.shelf.remove(entry.id));
    const hasNewId = entry.kind === 'create' && entry.isTemporary && !port.isTemporary(queued.row.id);
    this.cleaner.add({ ...entry, realId: hasNewId ? queued.row.id : undefined });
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
    if (this.#state === 'closed' && rowSaversOf(this.setup.store).length) return false;
    return (await Promise.all(rowSaversOf(this.setup.store).map((save) => save()))).every(Boolean);
  }

  cleanUpSoon(): void {
    this.track(Promise.resolve());
  }

  track(work: Promise<unknown>): void {
    this.#work.add(work);
    void work.then(() => {
      this.#work.delete(work);
      if (!this.#work.size) void this.#cleanUp();
    });
  }

  async #cleanUp(): Promise<void> {
    const sweep = ![...this.setup.siblings].some(({ jobs }) => jobs.size);
    await this.cleaner.run({ sweep });
    if (sweep) await Promise.all(this.#referencedOutboxes().map((parent) => parent.cleaner.run({ sweep })));
  }

  async whenIdle(): Promise<void> {
    await this.#whenWorkHasEnded();
    await this.#cleanUp();
  }

  async #whenWorkHasEnded(): Promise<void> {
    while (this.#work.size) await Promise.all(this.#work);
  }
}

function mayPassLater(error: unknown): boolean {
  if (error instanceof SnapError) return error.code === 'timeout';
  const status = statusOf(error) ?? NaN;
  return status >= 500 || [0, 401, 408, 429].includes(status);
}
