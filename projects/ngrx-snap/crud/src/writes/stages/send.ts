// Hands writes to the source, and checks its answer. `Execution` checks the user before each attempt.

import { type Exchange, idempotencyKeyOf, LATER } from 'ngrx-snap/internal';
import { copyOf, type Fields, inClassOf, isFields, withChanges } from '../../rows/fields';
import type { QueuedWrite } from '../../rows/row';
import type { Rows } from '../../rows/rows';
import type { Send, StageContext } from '../stage';
import { isRemoval, sentKind, writtenKeys } from '../write';
import { answersFor, readRows, spareOthers } from './spare-others';

/** Gives each write's answer: its row, only an id, or `undefined`. */
export function* send(context: StageContext, writes: QueuedWrite[]): ReturnType<Send> {
  if (!writes.some(({ write }) => write.ifStill ?? write.asUpdate)) return yield* transmit(context, writes);

  const read = writes[0].write.asUpdate ? yield* readRows(context, writes) : undefined;
  if (read === LATER) return LATER;
  const current = new Map(
    writes.map((queued, index) => [queued, read?.[index] ?? queued.row.confirmed ?? queued.before]),
  );
  if (writes.some((queued) => queued.write.asUpdate && !current.get(queued)))
    throw context.gateway.error(
      'not-found',
      'The row to update is not loaded, and the source has no "getOne"',
    );
  const due = writes.filter((queued) => spareOthers(queued, current.get(queued)));
  const answers = due.length ? yield* transmit(context, due, current) : [];
  return answersFor(writes, due, answers);
}

/** `current` has the rows that patches go on top of, if they are sent as updates. */
function* transmit(
  { gateway, ledger: { rows } }: StageContext,
  writes: QueuedWrite[],
  current?: ReadonlyMap<QueuedWrite, Fields | undefined>,
): Exchange<unknown[]> {
  const [{ write, call }] = writes;
  const { url, filter } = write;
  const kind = sentKind(write);
  // A source may have only the call for many rows.
  const asList = call.bulk || !gateway.source[kind];
  const payloads = writes.map((queued) => payloadOf(queued, current?.get(queued), rows));
  const args = asList ? [payloads] : kind === 'patch' ? Object.values(payloads[0] as Fields) : payloads;
  const idempotencyKey = idempotencyKeyOf(write) + (call.bulk ? '-all' : '');
  const hasVersions = rows.settings.locking?.field && kind !== 'create';
  const versions = hasVersions ? writes.map((queued) => queued.write.version) : undefined;
  for (const queued of writes) queued.sentAt ??= rows.now();

  const details = { url, filter, idempotencyKey, version: asList ? versions : write.version };
  const answer = yield* gateway.request(asList ? `${kind}Many` : kind, args, rows, details);
  if (isRemoval(kind, rows.settings)) return [];
  const answers = asList ? (Array.isArray(answer) ? answer : []) : [answer];
  return inOrderOf(writes, yield* gateway.validate(answers, (one) => isReceipt(one, writes[0], rows)), rows);
}

/** Whether the server could get these writes twice without making a row twice. */
export function mayRepeat({ gateway, ledger }: StageContext, writes: readonly QueuedWrite[]): boolean {
  const hasOwnId = ({ write, row }: QueuedWrite): boolean =>
    write.kind !== 'create' || !ledger.rows.identity.isTemporary(row.id);
  return !!gateway.source.idempotent || writes.every(hasOwnId);
}

/** Whether an error says that the server has not carried the request out, and may do so later. */
export function wasTurnedAway(error: unknown): boolean {
  return [408, 429, 503].includes((error as { status: number } | undefined)?.status as number);
}

function payloadOf({ write, row, before }: QueuedWrite, current: Fields | undefined, rows: Rows): unknown {
  const { identity, settings } = rows;
  const { id } = row;
  const versionField = write.version === undefined ? undefined : settings.locking?.field;
  const fields = versionField
    ? inClassOf(write.fields, { ...write.fields, [versionField]: write.version })
    : write.fields;
  switch (write.kind) {
    case 'create':
      return identity.isTemporary(id)
        ? identity.without(fields)
        : withChanges(identity.assign(fields, id), {});
    case 'update':
      return withChanges(identity.assign(inClassOf(before, fields), id), {});
    case 'patch':
      if (!write.asUpdate) return { id, changes: copyOf(fields) };
      return identity.assign(withChanges(current as Fields, fields), id);
    default:
      return id;
  }
}

/** `{}`, `{ ok: true }` and an id alone say that the write was taken. They are no rows for the schema to judge. */
function isReceipt(answer: unknown, { write, before = {} }: QueuedWrite, { identity }: Rows): boolean {
  if (!isFields(answer)) return true;
  const keys = Object.keys(answer);
  return identity.of(answer) === undefined
    ? !keys.some((key) => key in write.fields || key in before)
    : keys.length === 1;
}

function inOrderOf(writes: readonly QueuedWrite[], answers: unknown[], rows: Rows): unknown[] {
  const { identity } = rows;
  if (writes.every(({ row }, index) => identity.of(answers[index]) === row.id)) return answers;
  const byKey = new Map(answers.map((answer) => [String(identity.of(answer)), answer]));
  const matched = writes.map(({ row }) => byKey.get(row.key));
  if (matched.every(Boolean) || answers.length !== writes.length) return matched;
  if (writes[0].write.kind === 'create') return answers;

  // The others are receipts, or rows that have got a new id, as when a new title changes a slug.
  const isMatched = new Set(matched);
  const others = answers.filter((answer) => !isMatched.has(answer));
  return writes.map((queued, index) => {
    const answer = matched[index] ?? others.shift();
    const hasOtherId = !matched[index] && identity.of(answer) !== undefined;
    return isFields(answer) && (!hasOtherId || echoes(answer, queued)) ? answer : undefined;
  });
}

/** Tells a renamed row from something else that has an id, such as a job: it has all the fields that were written. */
function echoes(answer: Fields, { write, before }: QueuedWrite): boolean {
  const keys = writtenKeys(write, before).filter((key) => write.fields[key] !== undefined);
  return keys.length > 0 && keys.every((key) => key in answer);
}
