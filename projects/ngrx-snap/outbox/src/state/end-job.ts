// What follows from a write's end: for the outbox's lists, for its stored entry, and for the writes merged with it.

import type { Outcome } from 'ngrx-snap';
import { combine, comesToNothing } from '../sending/combine';
import type { Job } from '../sending/job';
import { withWrite } from '../sending/to-entry';
import { keepRefused } from './keep-refused';
import { MAX_WAITING, type OutboxState } from './outbox-state';
import { storeBases } from './store-bases';
import { storeJob } from './store-job';

/** Returns what is left to do once the line has ended the write. */
export function endJob(outbox: OutboxState, job: Job, outcome: Outcome<unknown>): () => void {
  const { entry, mergedInto } = job;
  job.outcome = outcome;
  outbox.jobs.delete(entry.id);
  // A merged write that is aborted here may be released by another tab, and wait again.
  if (outcome.status === 'success' || (outcome.status === 'aborted' && !mergedInto))
    noteEnded(outbox, entry.id);
  outbox.scheduler.forget(job);
  for (const parent of job.parents) parent.children.delete(job);
  outbox.changed();

  if (mergedInto && !mergedInto.outcome) unmerge(outbox, job, mergedInto);
  if (!mergedInto && outbox.phase !== 'closed') putAway(outbox, job, outcome);
  // Only an open outbox knows that the merged writes are still wanted.
  const releases = outcome.status === 'aborted' && job.isSeparable && outbox.phase === 'open';
  return () => {
    if (releases) releaseMerged(outbox, job);
    else job.endMerged(outcome);
    if (entry.state === 'cancelled') cancelParents(job);
  };
}

/** A parent that is deleted already may have been needed only by this job. */
function cancelParents(job: Job): void {
  for (const parent of new Set([job, ...job.merged].flatMap(({ parents }) => parents)))
    if (!parent.outcome && comesToNothing(parent)) parent.owner.wake(parent);
}

/** Remembers as many as the outbox holds, since they may all end at once. */
function noteEnded({ ended }: OutboxState, id: string): void {
  ended.add(id);
  if (ended.size <= MAX_WAITING) return;
  const [oldest] = ended;
  ended.delete(oldest);
}

/** Takes the job's changes out of the write that it was merged into. */
function unmerge(outbox: OutboxState, job: Job, first: Job): void {
  first.merged.splice(first.merged.indexOf(job), 1);
  const write = combine(first);
  if (!write || first.entry.state !== 'unsent' || outbox.phase === 'closed') return;
  first.entry = withWrite(first.entry, write, first);
  outbox.track(outbox.storage.update(first.entry));
}

/** The writes that were merged into an aborted one go on by themselves. */
function releaseMerged(outbox: OutboxState, { merged }: Job): void {
  for (const job of merged.splice(0)) {
    job.mergedInto = undefined;
    job.keeping = 'storing';
    outbox.track(storeJob(outbox, job));
  }
}

/** Keeps the stored entry as refused, removes it, or leaves it to the cleaner until the row is saved. */
function putAway(outbox: OutboxState, job: Job, outcome: Outcome<unknown>): void {
  const { entry, queued, port } = job;
  if (outcome.status === 'error') return outbox.track(keepRefused(outbox, job, outcome.error));
  if (outcome.status !== 'success' || ['unsent', 'cancelled'].includes(entry.state))
    return outbox.track(outbox.storage.remove(entry.id));
  const hasNewId = entry.kind === 'create' && entry.isTemporary && !port.isTemporary(queued.row.id);
  const later = job.followers.filter((follower) => !!follower);
  outbox.cleaner.add({ ...entry, realId: hasNewId ? queued.row.id : undefined }, () =>
    storeBases(outbox, later),
  );
}
