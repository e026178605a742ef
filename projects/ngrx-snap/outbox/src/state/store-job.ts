import { isRemoval, type Job, jobOf } from '../sending/job';
import type { OutboxState } from './outbox-state';

/** Stores a write that has no entry in storage, and then lets it be sent. */
export async function storeJob({ storage, scheduler }: OutboxState, job: Job): Promise<void> {
  job.noteStored(await storage.add(job.entry));
  const first = jobOf(job.queued.row.writes[0] ?? job.queued);
  // It may undo what waits ahead of it, and then nothing is left to wait for.
  const mayCancel = job.queued.reverses || (first?.entry.kind === 'create' && isRemoval(job.queued.write));
  if (mayCancel && first) scheduler.wake(first);
  job.queued.call.wake([job.queued]);
}
