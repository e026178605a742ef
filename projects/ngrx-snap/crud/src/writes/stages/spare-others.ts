// An undo or a redo must leave alone what others have changed. Just before it is sent, it loses the fields that no
// longer hold what it expects. One that goes as an update has its row read first, to send the rest as it is now.

import { type Exchange, LATER, NEVER_SENT, saysRowIsGone } from 'ngrx-snap/internal';
import { agreeOn, type Fields, pickFields } from '../../rows/fields';
import type { QueuedWrite } from '../../rows/row';
import { readAgain } from '../read-again';
import type { StageContext } from '../stage';
import { dueKeys } from '../write';

/** After these, single reads would fail too, or add to the server's load. 0 is no connection. */
const TRY_LATER = [0, 401, 408, 429, 502, 503, 504];

/** Takes others' fields out of the write. Returns whether it still changes anything. */
export function spareOthers(queued: QueuedWrite, current: Fields | undefined): boolean {
  const { write } = queued;
  if (!write.ifStill) return true;
  const due = dueKeys(write, current);
  // A field that has the new value already stays in: an earlier attempt, whose answer was lost, may have set it.
  const kept = Object.keys(write.fields).filter(
    (key) => due.includes(key) || (!!queued.sentAt && agreeOn(key, write.fields, current)),
  );
  queued.write = { ...write, fields: pickFields(write.fields, kept) };
  return due.length > 0;
}

/** An answer for each of the writes, of which only those that are `due` were sent. */
export function answersFor(writes: QueuedWrite[], due: QueuedWrite[], answers: unknown[]): unknown[] {
  if (due.length === writes.length) return answers;
  const answerTo = new Map(due.map((queued, index) => [queued, answers[index]]));
  return writes.map((queued) => (answerTo.has(queued) ? answerTo.get(queued) : NEVER_SENT));
}

/** Reads the writes' rows, if the source can. Writes whose rows cannot be read together go on one by one. */
export function* readRows(
  context: StageContext,
  writes: readonly QueuedWrite[],
): Exchange<Fields[] | undefined | typeof LATER> {
  const { getOne, getMany } = context.gateway.source;
  if (!getOne && !getMany) return undefined;
  if (writes.length === 1) return yield* readAgain(context, getOne ? 'getOne' : 'getMany', writes);

  try {
    if (getMany) return yield* readAgain(context, 'getMany', writes);
  } catch (error) {
    // The server may lack that route or one of the rows, or refuse so many ids.
    const status = (error as { status?: number } | undefined)?.status;
    if (status === undefined ? !saysRowIsGone(error) : TRY_LATER.includes(status)) throw error;
  }
  writes[0].call.bulk = false;
  return LATER;
}
