// What the user can do with a write. The writes that depend on it, in any store, go the same way.

import { deepEqual, type Retry } from 'ngrx-snap/internal';
import type { Job } from '../sending/job';
import { parentsOf, withWrite } from '../sending/to-entry';
import { byAge, type Entry, type Parent } from '../stored/entry';
import { dismiss } from './keep-refused';
import type { OutboxState } from './outbox-state';
import { portFor, restore } from './take-stored';

/** Lets a refused write wait again. */
export function revive(outbox: OutboxState, refused: Entry, mended?: unknown): void {
  const { id, kind, error } = refused;
  const changes = changesIn(mended, refused);
  const isMended = kind === 'mutation' ? !deepEqual(mend(refused, mended), refused.fields) : !!changes;
  const entry: Entry = {
    ...refused,
    ...termsOfRetry(refused, { isMended, honoursKeys: !!portFor(outbox, refused)?.honoursKeys() }),
    mayHaveArrived: undefined,
    fields: mend(refused, mended),
    parents: refused.parents?.filter((parent) => !isReplaced(parent, refused, mended)),
    // The user insists, whatever the row has by now.
    ifStill: undefined,
    // It goes behind the writes that have been made since.
    madeAt: outbox.nextMadeAt(),
    error: undefined,
    failedWith: undefined,
  };
  dismiss(outbox, id);
  const given = (mended ?? {}) as Retry['given'];
  const retry = {
    insists: error?.code === 'conflict',
    theirs: error?.conflict?.theirs,
    given,
    refused: refused.fields,
  };
  restore(outbox, entry, { retry });
  const job = outbox.jobs.get(id);
  if (job) {
    job.entry = withNewParents(withWrite(job.entry, job.queued.write, job), job);
    outbox.track(outbox.storage.update(job.entry));
  }
  outbox.changed();
  for (const [other, dependant] of dependantsOf(outbox, id))
    if (other.failed.has(dependant.id)) revive(other, dependant, mendsFor(dependant, id, changes));
}

/** Returns the outboxes that have lost writes. */
export function discard(outbox: OutboxState, id: string): OutboxState[] {
  const others = dependantsOf(outbox, id).flatMap(([other, dependant]) => discard(other, dependant.id));
  const job = outbox.jobs.get(id);
  const entry = (job ?? outbox.failed.get(id))?.entry;
  if (job) job.giveUp();
  else if (dismiss(outbox, id)) outbox.track(outbox.storage.remove(id));
  // Only the server can tell whether it has the write.
  if (entry && mayBeOnServer(entry) && outbox.isOnline()) portFor(outbox, entry)?.refresh();
  outbox.changed();
  return [...new Set([outbox, ...others])];
}

function mayBeOnServer({ state, mayHaveArrived, error }: Entry): boolean {
  return state === 'sent' || !!mayHaveArrived || error?.code === 'uncertain';
}

/** Whether a retry is a new write or repeats one that the server may have, and which idempotency key it gets. */
function termsOfRetry(
  refused: Entry,
  { isMended, honoursKeys }: { isMended: boolean; honoursKeys: boolean },
): Pick<Entry, 'state' | 'keyRevision' | 'isAmbiguous'> {
  const { kind, attempts, error, mayHaveArrived, isTemporary, keyRevision = 0 } = refused;
  // The server may remember its refusal under the old key.
  const newKey = { keyRevision: keyRevision + 1, isAmbiguous: undefined };
  // An error with neither status nor code may hide a lost answer, unless the user has found something to mend.
  const isUnexplained = attempts > 0 && error?.status === undefined && !error?.code && !isMended;

  // The server does not have it.
  if (!mayHaveArrived && !isUnexplained) return { state: 'unsent', ...newKey };
  // An edit or a delete does no harm twice.
  if (kind !== 'create' && kind !== 'mutation') return { state: 'sent', ...newKey };
  // The server could not tell a repeat from a new row, and the user takes that risk.
  if (isTemporary && !honoursKeys) return { state: 'unsent', ...newKey };
  // The old key keeps the server from doing it twice.
  const isAmbiguous = refused.isAmbiguous || isMended || !mayHaveArrived;
  return { state: 'sent', keyRevision, isAmbiguous: isAmbiguous || undefined };
}

function mend({ kind, fields }: Entry, mended: unknown): unknown {
  if (kind === 'mutation' || !mended) return mended ?? fields;
  return Object.setPrototypeOf({ ...fields, ...mended }, Object.getPrototypeOf(fields));
}

/** The mended fields that differ from the write's own, if any do. A form may well hand in all of its fields. */
function changesIn(mended: unknown, { kind, fields }: Entry): object | undefined {
  if (kind === 'mutation') return undefined;
  const changes = Object.entries(mended ?? {}).filter(([key, value]) => !deepEqual(value, fields[key]));
  return changes.length ? Object.fromEntries(changes) : undefined;
}

/** The part of a create's mended fields that an earlier edit of its row would overwrite. */
function mendsFor(
  { parents = [], fields }: Entry,
  createId: string,
  mended: object | undefined,
): object | undefined {
  const isOfItsRow = parents.some(({ id, field }) => id === createId && field === undefined);
  if (!isOfItsRow || !mended) return undefined;
  return Object.fromEntries(Object.entries(mended).filter(([key]) => Object.hasOwn(fields, key)));
}

/** Whether the mended fields refer to another row in this parent's place. */
function isReplaced({ field, temporaryId }: Parent, { fields }: Entry, mended: unknown): boolean {
  if (field === undefined || !Object.hasOwn(mended ?? {}, field)) return false;
  const now = (mended as Record<string, unknown>)[field];
  return temporaryId === undefined ? !deepEqual(now, fields[field]) : ![now].flat().includes(temporaryId);
}

/** Mended fields may refer to creates that the write did not wait for before. */
function withNewParents(entry: Entry, { port, queued }: Job): Entry {
  const known = entry.parents ?? [];
  const added = parentsOf(port, queued).filter(({ id }) => !known.some((parent) => parent.id === id));
  return added.length ? { ...entry, parents: [...known, ...added] } : entry;
}

function dependantsOf({ setup }: OutboxState, id: string): [OutboxState, Entry][] {
  return [...setup.siblings].flatMap((outbox) =>
    [...outbox.jobs.values(), ...outbox.failed.values()]
      .map(({ entry }) => entry)
      .filter(({ parents }) => parents?.some((parent) => parent.id === id))
      .sort(byAge)
      .map((entry): [OutboxState, Entry] => [outbox, entry]),
  );
}
