// Reads the rows of writes that are about to be sent. `locking` does so after a refusal, and undo before an update.

import type { Exchange } from 'ngrx-snap/internal';
import type { Fields } from '../rows/fields';
import type { QueuedWrite } from '../rows/row';
import type { StageContext } from './stage';

/** Gives the server's row for each write. The collection learns those that it holds, as from any other read. */
export function* readAgain(
  { owner, gateway, ledger: { rows } }: StageContext,
  route: 'getOne' | 'getMany',
  writes: readonly QueuedWrite[],
): Exchange<Fields[]> {
  const requestedAt = rows.now();
  const { url, filter } = writes[0].write;
  const asked = writes.map(({ row }) => row);
  const found = yield* gateway.readById(route, asked, rows, { url, filter });
  if (!found.every((item) => !!item)) throw gateway.error('not-found', 'The source has no such row');

  owner.beginChange();
  const held = found.filter((_, index) => asked[index].confirmed);
  rows.learnFromRead(held, requestedAt);
  owner.unannounced = true;
  // The user's next edit is based on these rows, so they must be the ones that are shown.
  owner.publish({ origin: 'remote' });
  return found;
}
