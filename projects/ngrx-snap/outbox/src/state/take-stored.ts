// Takes in what is stored: the writes of an earlier page, and what other tabs do to theirs and to ours.

import { SnapError } from 'ngrx-snap';
import { NEVER_SENT, type Retry, type WritePort } from 'ngrx-snap/internal';
import { MUTATIONS } from '../mutations/mutation-write';
import { followMerge } from '../sending/combine';
import { Job, jobOf } from '../sending/job';
import { toWrite } from '../sending/to-entry';
import { byAge, type Entry } from '../stored/entry';
import { reviveError } from '../stored/stored-error';
import { dismiss, markFailed } from './keep-refused';
import type { OutboxState } from './outbox-state';
import { takeBase } from './store-bases';

/** `entry` is `null` for a write that has gone. A write that `isForeign` gives its own tab the first try. */
export function takeStored(
  outbox: OutboxState,
  id: string,
  entry: Entry | null,
  { isForeign = false } = {},
): void {
  const job = outbox.jobs.get(id);
  outbox.lastMadeAt = Math.max(outbox.lastMadeAt, entry?.madeAt ?? 0);
  if (entry?.state !== 'failed') dismiss(outbox, id);
  if (job) update(outbox, job, entry);
  else if (entry) restore(outbox, entry, { isForeign });
  const pending = outbox.jobs.get(id);
  if (pending && entry && !pending.mergedInto) follow(outbox, pending);
  outbox.changed();
}

/** Takes in entries, oldest first. All are shown before any ends, so that later writes move on past a confirmed one. */
export function takeAllStored(outbox: OutboxState, entries: readonly Entry[]): void {
  for (const entry of entries) {
    if (entry.state === 'done' && !outbox.jobs.has(entry.id)) restore(outbox, entry, {});
    else if (entry.state !== 'done') takeStored(outbox, entry.id, entry);
  }
  for (const entry of entries)
    if (entry.state === 'done' && outbox.jobs.has(entry.id)) takeStored(outbox, entry.id, entry);
}

/** Lets a stored or retried write wait in this tab. */
export function restore(
  outbox: OutboxState,
  entry: Entry,
  { isForeign = false, retry }: { isForeign?: boolean; retry?: Retry },
): void {
  const { id, state, error = { message: '' } } = entry;
  // A message or a read may be older than the write's end. One that is confirmed still has to be cleaned up.
  if (outbox.ended.has(id) && state !== 'done' && state !== 'created') return;
  const port = portFor(outbox, entry);
  if (!port) {
    const message = `A waiting write is for "${entry.collection}", which this outbox does not cover. It is left as it is.`;
    return outbox.setup.report(new SnapError('unsupported', message));
  }
  if (state === 'failed') return void outbox.failed.set(id, { entry, error: reviveError(error) });
  if (state === 'cancelled') return outbox.track(outbox.storage.remove(id));
  noteTemporaryIds(port, entry);
  if (state === 'created') return outbox.cleaner.add(entry);
  // Later writes to its row may have been confirmed since, so its answer no longer says what the server has.
  if (outbox.ended.has(id) && entry.kind !== 'create' && entry.kind !== 'mutation') {
    outbox.cleaner.add(entry);
    return port.refresh();
  }

  try {
    port.restore(toWrite(entry), {
      retry,
      wasSent: state !== 'unsent',
      precedes(queued) {
        const other = jobOf(queued)?.entry;
        return other?.state === 'unsent' && byAge(entry, other) < 0;
      },
      onEnter(queued) {
        const job = new Job(outbox, port, queued, entry);
        const keeping = outbox.storage.couldNotStore(id) ? 'memory' : 'stored';
        Object.assign(job, { keeping, isDelayed: true, isForeign, isAsleep: state === 'done' });
        outbox.jobs.set(id, job);
      },
    });
  } catch (thrown) {
    return state === 'done' ? outbox.cleaner.add(entry) : outbox.track(markFailed(outbox, entry, thrown));
  }
}

export function portFor({ setup }: OutboxState, { kind, collection }: Entry): WritePort | undefined {
  return setup.ports.find(({ name }) => name === (kind === 'mutation' ? MUTATIONS : collection));
}

function noteTemporaryIds(port: WritePort, { isTemporary, rowId, realId, parents = [] }: Entry): void {
  if (isTemporary || realId !== undefined) port.noteTemporaryId(rowId as string | number, realId);
  for (const { field, temporaryId } of parents) {
    if (field && temporaryId !== undefined) port.references.get(field)?.noteTemporaryId(temporaryId);
  }
}

function update(outbox: OutboxState, job: Job, entry: Entry | null): void {
  // A write that has come to its end needs no news: another tab may have cleaned up after it already.
  if (job.mergedInto || (!entry && ['done', 'cancelled'].includes(job.entry.state))) return;
  if (!entry) {
    // It was discarded, or confirmed while this tab was not listening. Only the server can tell.
    refuseOrphans(job);
    job.giveUp();
    return job.port.refresh();
  }
  for (const later of (entry.includes ?? []).flatMap((id) => outbox.jobs.get(id) ?? [])) {
    if (!later.mergedInto) job.merged.push(later);
    later.mergedInto = job;
  }
  takeBase(job, entry);
  job.entry = entry;
  job.error = undefined;
  if (entry.state === 'sent') {
    job.port.noteSending(job.queued, toWrite(entry));
    job.queued.isRepeat ||= !!entry.error;
  }
  followMerge(job);
  moveAheadOfMerged(job);
}

/** Two tabs may have a row's writes in different orders, and a merged write ahead of the job would wait for ever. */
function moveAheadOfMerged(job: Job): void {
  const { writes } = job.queued.row;
  const firstMerged = writes.findIndex((one) => jobOf(one)?.mergedInto === job);
  if (firstMerged >= 0 && firstMerged < writes.indexOf(job.queued)) job.port.moveTo(job.queued, firstMerged);
}

/** Writes that still wait for a create that has gone can no longer find its row. They are kept for the user. */
function refuseOrphans({ children }: Job): void {
  const error = new SnapError(
    'not-found',
    'Another tab has sent or discarded the new row that this write needs.',
  );
  for (const child of [...children].reverse()) if (!child.mergedInto) child.end({ status: 'error', error });
}

/** Does to a job what its entry says has happened. */
function follow(outbox: OutboxState, job: Job): void {
  const { state, answer, realId, error } = job.entry;
  if (state === 'done') job.noteSent(toWrite(job.entry));
  if (state === 'done' || realId !== undefined) {
    job.end({ status: 'success', value: answer ?? realId });
    outbox.scheduler.noteConnection();
    outbox.cleanUpSoon();
  } else if (state === 'cancelled') {
    job.end({ status: 'success', value: NEVER_SENT });
  } else if (state === 'failed') {
    job.end({ status: 'error', error: reviveError(error ?? { message: '' }) });
  } else if (error) {
    job.delay();
  }
}
