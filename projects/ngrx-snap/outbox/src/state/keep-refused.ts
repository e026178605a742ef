// Puts a write that cannot be sent among the failed ones, and takes it out again.

import type { Job } from '../sending/job';
import type { Entry } from '../stored/entry';
import { storeError } from '../stored/stored-error';
import type { OutboxState } from './outbox-state';
import { withCurrentBase } from './store-bases';

/** Keeps a refused write, unless its caller has got the error, and so has its fields. */
export async function keepRefused(outbox: OutboxState, job: Job, error: unknown): Promise<void> {
  const { id } = job.entry;
  const wasTold = async ({ releasesCaller, queued }: Job): Promise<boolean> =>
    !releasesCaller && !(await queued.call.whenIgnored());
  const allWereTold = (await Promise.all([job, ...job.merged].map(wasTold))).every(Boolean);
  if (allWereTold) return outbox.storage.remove(id);
  await markFailed(outbox, withCurrentBase(job), error);
  // Another tab may have sent or discarded it, and this one missed the message.
  if (job.keeping === 'stored' && (await outbox.storage.hasGone(id)) && dismiss(outbox, id)) outbox.changed();
}

export async function markFailed(outbox: OutboxState, refused: Entry, error: unknown): Promise<void> {
  const isStored = refused.state === 'failed';
  const failedWith = refused.attempts
    ? undefined
    : refused.parents?.find(({ id }) => !isAlive(outbox, id))?.id;
  const entry: Entry = isStored
    ? refused
    : { ...refused, state: 'failed', error: storeError(error), failedWith };
  outbox.failed.set(entry.id, { entry, error });
  outbox.changed();
  if (!isStored) await outbox.storage.update(entry);
}

/** Takes a write out of the failed ones, and its error out of its collection. Returns whether it was there. */
export function dismiss({ failed, setup }: OutboxState, id: string): boolean {
  const refused = failed.get(id);
  if (!refused) return false;
  const { entry, error } = refused;
  for (const port of setup.ports) port.forgetError(entry.rowId ?? '', error);
  return failed.delete(id);
}

/** Whether the create with this id waits or has been confirmed, in any store. */
export function isAlive({ setup }: OutboxState, id: string | undefined): boolean {
  return id !== undefined && [...setup.siblings].some(({ jobs, cleaner }) => jobs.has(id) || cleaner.has(id));
}
