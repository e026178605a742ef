import { SnapError } from 'ngrx-snap';
import type { OutboxState } from './outbox-state';

/** Reports those of these writes that exist only in an outbox that has ended. */
export function reportLost(
  { storage, setup, jobs, failed }: OutboxState,
  ids: readonly string[] = [...jobs.keys(), ...failed.keys()],
): void {
  const lost = ids.filter((id) => storage.couldNotStore(id)).length;
  if (lost) setup.report(new SnapError('dropped', `Writes that could not be stored are lost: ${lost}.`));
}
