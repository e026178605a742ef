// A waiting write as this tab knows it: its stored entry, and its place in its line.

import type { Outcome } from 'ngrx-snap';
import {
  ABORTED,
  type LineWrite,
  NEVER_SENT,
  type SendWrites,
  type Write,
  type WritePort,
} from 'ngrx-snap/internal';
import type { Entry } from '../stored/entry';

const JOBS = /* @__PURE__ */ new WeakMap<LineWrite, Job>();

export function jobOf(queued: LineWrite): Job | undefined {
  return JOBS.get(queued);
}

export function isRemoval({ kind }: Write): boolean {
  return kind === 'delete' || kind === 'destroy';
}

/** What a job needs of its outbox. */
export interface JobOwner {
  isReady(job: Job): boolean;
  /** Ends the job's wait for its next attempt. */
  wake(job: Job): void;
  send(jobs: Job[], next: SendWrites): ReturnType<SendWrites>;
  leave(job: Job, outcome: Outcome<unknown>): (() => void) | void;
  changed(): void;
  /** Closes it. If it is its store's current outbox, a new one then takes the stored writes in again. */
  restart(): void;
}

export class Job {
  /** `storing` until its first write to storage has ended, and `memory` if that has failed. */
  keeping: 'storing' | 'stored' | 'memory' = 'storing';
  /** It is held back until the `Scheduler` wakes it. */
  isAsleep = false;
  /** Another tab has just made it, and gets the first try. */
  isForeign = false;
  /** It waits for the server, or for a write that does. */
  isDelayed = false;
  /** Storage has had no room for it together with later writes. */
  goesAlone = false;
  outcome?: Outcome<unknown>;
  /** The error of its last attempt in this tab. */
  error?: unknown;
  /** The later writes of its row that were merged into it, and go in its request. */
  readonly merged: Job[] = [];
  /** The earlier write whose request it goes in. */
  mergedInto?: Job;
  /** Its entry, if another tab has merged writes into it in a way that this one cannot retrace. */
  mergedElsewhere?: Entry;
  /** The creates that it waits for. */
  parents: Job[] = [];
  readonly children = new Set<Job>();
  /** Its new row was deleted while other rows went on referring to it. An undo can bring those back on their own. */
  #hasLeftOrphans = false;

  constructor(
    readonly owner: JobOwner,
    readonly port: WritePort,
    readonly queued: LineWrite,
    public entry: Entry,
  ) {
    JOBS.set(queued, this);
    this.parents = port.parentsOf(queued).flatMap(({ create }) => jobOf(create) ?? []);
    for (const parent of this.parents) parent.children.add(this);
    const first = jobOf(queued.row.writes[0]);
    this.isDelayed = [first, ...this.parents].some((job) => job?.isDelayed);
    if (first && isRemoval(queued.write)) first.#hasLeftOrphans ||= first.#referrers.some(isStaying);
  }

  /** For a create: whether its row has to exist for the sake of other rows, even if it is deleted afterwards. */
  get isNeededByOthers(): boolean {
    return this.#hasLeftOrphans || this.#referrers.length > 0;
  }

  get #referrers(): Job[] {
    return [...this.children].filter(({ queued }) => queued.row !== this.queued.row);
  }

  /** Whether its caller is told `queued`, and does not wait with it. That promises that it outlasts the page. */
  get releasesCaller(): boolean {
    return this.isDelayed && this.keeping === 'stored';
  }

  /** The writes behind it in its row's queue. */
  get followers(): (Job | undefined)[] {
    const { writes } = this.queued.row;
    return writes.slice(writes.indexOf(this.queued) + 1).map(jobOf);
  }

  /** Whether the merged writes could go on without it: their row exists, and this tab can retrace the merge. */
  get isSeparable(): boolean {
    return this.entry.kind !== 'create' && !this.mergedElsewhere;
  }

  noteStored(isStored: boolean): void {
    this.keeping = isStored ? 'stored' : 'memory';
    if (isStored) this.queued.call.markStored(this.queued);
    if (this.releasesCaller) this.queued.call.park(this.queued);
  }

  /** Lets its caller go on, and those of all the writes that wait for it. */
  delay(): void {
    const jobs = new Set<Job>([this, ...this.followers.filter((job) => !!job)]);
    for (const job of jobs) {
      if (job.isDelayed) continue;
      job.isDelayed = true;
      if (job.releasesCaller) job.queued.call.park(job.queued);
      if (job.owner !== this.owner) job.owner.changed();
      for (const child of job.children)
        for (const other of [child, ...child.followers]) if (other) jobs.add(other);
    }
  }

  wake(): void {
    this.isAsleep = false;
    this.queued.call.wake([this.queued]);
  }

  /** A success holds the source's answer. */
  end(outcome: Outcome<unknown>): void {
    if (this.outcome) return;
    this.queued.call.end(
      [this.queued],
      outcome.status === 'success' ? { ...outcome, value: [outcome.value] } : outcome,
    );
  }

  /** Aborts it together with the merged writes. They are taken off first, so that none is left to be released. */
  giveUp(): void {
    for (const job of [this, ...this.merged.splice(0)]) job.end(ABORTED);
  }

  /** Tells the line what the server has carried out, which may differ from the write as it was made. */
  noteSent(write: Write): void {
    this.queued.sentAs = write;
    // The fields that an undo has spared are no longer its own, so that its redo spares them too.
    if (this.queued.write.ifStill && !this.merged.length) this.queued.write = write;
  }

  /** Gives the merged writes its own outcome. */
  endMerged(outcome: Outcome<unknown>): void {
    // The answer holds the changes of all of them, and an undo has to know those of each.
    if (this.merged.length) this.queued.after = undefined;
    for (const job of this.merged)
      job.end(outcome.status === 'success' ? { status: 'success', value: NEVER_SENT } : outcome);
  }
}

/** Whether the job is not being undone, and its row not being deleted. */
function isStaying({ queued }: Job): boolean {
  const last = queued.row.writes.at(-1) ?? queued;
  return !isRemoval(last.write) && last.reverses !== queued;
}
