// An undo or a redo must leave alone what others have changed. Just before it is sent, it loses the fields that no
// longer hold what it expects. One that goes as an update has its row read first, to send the rest as it is now.

import { type Exchange, LATER, saysRowIsGone } from 'ngrx-snap/internal';
import { agreeOn, type Fields, pickFields } from '../../rows/fields';
import type { QueuedWrite } from '../../rows/row';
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

/** Reads the writes' rows, if the source can. Writes whose rows cannot be read together go on one by one. */
export function* readRows(
  context: StageContext,
  writes: readonly QueuedWrite[],
): Exchange<Fields[] | undefined | typeof LATER> {
  const { gateway } = context;
  const { getOne, getMany } = gateway.source;
  if (!getOne && !getMany) return undefined;
  if (writes.length === 1) {
    const [row] = yield* getOne ? readOne(context, writes[0]) : readMany(context, writes);
    if (!row) throw gateway.error('not-found', 'The source has no such row');
    return [row];
  }

  try {
    const found = getMany && (yield* readMany(context, writes));
    if (found?.every((row) => !!row)) return found;
  } catch (error) {
    // The server may lack that route, or refuse so many ids.
    const status = (error as { status?: number } | undefined)?.status;
    if (status === undefined ? !saysRowIsGone(error) : TRY_LATER.includes(status)) throw error;
  }
  writes[0].call.bulk = false;
  return LATER;
}

function* readOne({ gateway, ledger }: StageContext, { write, row }: QueuedWrite): Exchange<Fields[]> {
  const answer = yield* gateway.request('getOne', [row.id], ledger.rows, {
    url: write.url,
    filter: write.filter,
  });
  return yield* gateway.parseRows(answer ? [answer] : []);
}

function* readMany(
  { gateway, ledger: { rows } }: StageContext,
  writes: readonly QueuedWrite[],
): Exchange<(Fields | undefined)[]> {
  const { url, filter } = writes[0].write;
  const ids = writes.map(({ row }) => row.id);
  const found = yield* gateway.parseRows(yield* gateway.request('getMany', [ids], rows, { url, filter }));
  const byKey = new Map(found.map((row) => [String(rows.identity.of(row)), row]));
  return writes.map(({ row }) => byKey.get(row.key));
}
