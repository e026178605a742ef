// Writes to one row are sent one after another. Those of one bulk call go together.

import type { QueuedWrite, Row } from '../../rows/row';

export function isRowsTurn(queued: QueuedWrite): boolean {
  const [first] = queued.row.writes;
  return queued.call.bulk ? first?.call === queued.call : first === queued;
}

/** Gives the row's next write its turn. */
export function wakeNext({ writes }: Row): void {
  const [first] = writes;
  first?.call.wake(first.call.bulk ? writes.filter(({ call }) => call === first.call) : [first]);
}
