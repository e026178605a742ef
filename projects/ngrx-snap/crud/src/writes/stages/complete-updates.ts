// An update that changes `only` some fields has to send the whole row. So that it does not send back what others
// have changed meanwhile, `send` has the row read first. With `locking`, the version does that job.

import type { Exchange } from 'ngrx-snap/internal';
import { agreeOn, type Fields, pickFields, withChanges } from '../../rows/fields';
import type { QueuedWrite } from '../../rows/row';
import type { StageContext } from '../stage';
import type { Content } from '../write';

/** Puts such updates on top of the server's rows. Gives those that have nothing left to change, with their rows. */
export function* completeUpdates(
  context: StageContext,
  writes: readonly QueuedWrite[],
): Exchange<Map<QueuedWrite, Fields>> {
  const needless = new Map<QueuedWrite, Fields>();
  const partial = context.ledger.rows.settings.locking ? [] : writes.filter(({ write }) => write.only);
  const found = yield* readRows(context, partial);

  partial.forEach((queued, index) => {
    const current = found[index] ?? queued.row.confirmed;
    if (!current) return;
    const content = queued.refresh ? queued.refresh(current) : contentOn(current, queued.write);
    if (!content) return void needless.set(queued, current);
    queued.write = { ...queued.write, ...content };
  });
  return needless;
}

/** Gives each write's row, as far as the source can read it. */
function* readRows(
  { gateway, ledger: { rows } }: StageContext,
  writes: readonly QueuedWrite[],
): Exchange<(Fields | undefined)[]> {
  const { getOne, getMany } = gateway.source;
  if (!writes.length || !(getOne ?? getMany)) return [];
  const { url, filter } = writes[0].write;
  const ids = writes.map(({ row }) => row.id);

  if (getMany && (ids.length > 1 || !getOne)) {
    const found = yield* gateway.parseRows(yield* gateway.request('getMany', [ids], rows, { url, filter }));
    const byKey = new Map(found.map((row) => [String(rows.identity.of(row)), row]));
    return writes.map(({ row }) => byKey.get(row.key));
  }
  const answers: unknown[] = [];
  for (const id of ids) answers.push(yield* gateway.request('getOne', [id], rows, { url, filter }));
  if (!answers.every(Boolean)) throw gateway.error('not-found', 'The source has no such row');
  return yield* gateway.parseRows(answers);
}

function contentOn(current: Fields, { fields, only = [] }: Content): Content | undefined {
  if (only.every((key) => agreeOn(key, fields, current))) return undefined;
  return { fields: withChanges(current, pickFields(fields, only)), only };
}
