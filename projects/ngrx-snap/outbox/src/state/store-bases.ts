// With `locking`, a confirmed write moves the bases of its row's later writes on. They have to be stored like that before
// the confirmed one is removed, or the next page would take the user's own change for a conflict.

import { deepEqual } from 'ngrx-snap/internal';
import { combine } from '../sending/combine';
import type { Job } from '../sending/job';
import { lockOf } from '../sending/sender';
import { withWrite } from '../sending/to-entry';
import type { Entry } from '../stored/entry';
import type { OutboxState } from './outbox-state';

/** The job's entry with the base that it has by now. It is the same object if that has not moved. */
export function withCurrentBase(job: Job): Entry {
  const write = job.entry.state === 'unsent' ? combine(job) : undefined;
  return write && !deepEqual(write.base, job.entry.base) ? withWrite(job.entry, write, job) : job.entry;
}

/** Takes the base that another tab has stored, unless this one has heard of the confirmed write and moved it itself. */
export function takeBase({ queued, entry: known }: Job, { base, baseVersion, fields }: Entry): void {
  const hasMovedOnlyThere = deepEqual(queued.write.base, known.base) && !deepEqual(base, known.base);
  // Other fields mean that it was merged with somebody else's change, which the fields here would overwrite.
  const isSameWrite = [known, queued.write].some((write) => deepEqual(write.fields, fields));
  if (hasMovedOnlyThere && isSameWrite) queued.write = { ...queued.write, base, version: baseVersion };
}

/** Stores the bases of these writes of one row. Returns whether no old one is left. */
export async function storeBases(outbox: OutboxState, jobs: readonly Job[]): Promise<boolean> {
  // Closing ends the jobs, and leaves their entries as they are.
  const isClosed = outbox.phase === 'closed';
  const outdated = jobs.filter(
    (job) =>
      (!job.outcome || isClosed) &&
      !job.mergedInto &&
      job.keeping !== 'memory' &&
      withCurrentBase(job) !== job.entry,
  );
  if (!outdated.length) return true;
  // One that is not delayed is about to be sent, which stores its base, and the lock would be in its way.
  if (isClosed || !outdated.every(({ isDelayed }) => isDelayed)) return false;

  const release = await outbox.locks.tryAcquire([lockOf(outbox.storage, outdated[0])]);
  if (!release) return false;
  try {
    return (await Promise.all(outdated.map((job) => storeBase(outbox, job)))).every(Boolean);
  } finally {
    release();
  }
}

async function storeBase(outbox: OutboxState, job: Job): Promise<boolean> {
  const { id } = job.entry;
  const changed = await outbox.storage.readIfChanged(id);
  if (changed !== undefined) outbox.takeStored(id, changed);
  if (changed !== undefined || job.outcome) return false;
  const before = job.entry;
  const entry = withCurrentBase(job);
  const isStored = await outbox.storage.update(entry);
  if (isStored && job.entry === before) job.entry = entry;
  return isStored;
}
