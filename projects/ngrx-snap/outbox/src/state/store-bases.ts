// With `locking`, a confirmed write moves the bases of its row's later writes on. They have to be stored like that before
// the confirmed one is removed, or the next page would take the user's own change for a conflict.

import { deepEqual } from 'ngrx-snap/internal';
import { combine } from '../sending/combine';
import type { Job } from '../sending/job';
import { lockOf } from '../sending/sender';
import { withWrite } from '../sending/to-entry';
import type { Entry } from '../stored/entry';
import type { OutboxState } from './outbox-state';

/** The job's entry with the base that it has by now. */
export function withCurrentBase(job: Job): Entry {
  return hasMovedOn(job) ? withWrite(job.entry, combine(job) ?? job.queued.write, job) : job.entry;
}

/** Takes the base that another tab has stored, if this tab has missed the confirmed write that moved it. */
export function takeBase({ queued, entry }: Job, stored: Entry): void {
  const hasMovedHere = !deepEqual(queued.write.base, entry.base);
  const hasMovedThere = !deepEqual(stored.base, entry.base);
  // Other fields mean that it was merged with somebody else's change, which the fields here would overwrite.
  const isSameWrite = [entry, queued.write].some(({ fields }) => deepEqual(fields, stored.fields));
  if (hasMovedThere && !hasMovedHere && isSameWrite)
    queued.write = { ...queued.write, base: stored.base, version: stored.baseVersion };
}

/** Stores the bases of these writes of one row. Returns whether all are up to date then. */
export async function storeBases(outbox: OutboxState, jobs: readonly Job[]): Promise<boolean> {
  const moved = jobs.filter((job) => !job.mergedInto && job.keeping !== 'memory' && hasMovedOn(job));
  // Closing has ended the jobs, and left their entries as they are.
  if (outbox.phase === 'closed') return !moved.length;
  const waiting = moved.filter(({ outcome }) => !outcome);
  if (!waiting.length) return true;
  // One that is not delayed is about to be sent, which stores its base, and the lock would be in its way.
  if (!waiting.every(({ isDelayed }) => isDelayed)) return false;

  const release = await outbox.locks.tryAcquire([lockOf(outbox.storage, waiting[0])]);
  if (!release) return false;
  try {
    return (await Promise.all(waiting.map((job) => storeBase(outbox, job)))).every(Boolean);
  } finally {
    release();
  }
}

function hasMovedOn(job: Job): boolean {
  const write = job.entry.state === 'unsent' ? combine(job) : undefined;
  return !!write && !deepEqual(write.base, job.entry.base);
}

async function storeBase(outbox: OutboxState, job: Job): Promise<boolean> {
  const { id } = job.entry;
  const fromOtherTab = await outbox.storage.readIfChanged(id);
  if (fromOtherTab !== undefined) {
    outbox.takeStored(id, fromOtherTab);
    return false;
  }
  if (job.outcome) return false;

  const [before, entry] = [job.entry, withCurrentBase(job)];
  const isStored = await outbox.storage.update(entry);
  if (isStored && job.entry === before) job.entry = entry;
  return isStored;
}
