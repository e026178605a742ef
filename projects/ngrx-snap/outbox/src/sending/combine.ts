// Decides which unsent writes of a row go in one request, and what that request is.

import { deepEqual, looksAlike, type Write } from 'ngrx-snap/internal';
import { isRemoval, type Job } from './job';
import { toWrite } from './to-entry';

const isEdit = ({ kind }: Write): boolean => kind === 'update' || kind === 'patch';

/** The later writes that can be merged into the job now. */
export function joinable(job: Job): Job[] {
  const joining = compatibleFollowers(job);
  // One that refers to a new row cannot be sent before that row is. It can be cancelled, though.
  const firstWaiting = joining.findIndex(({ port, queued }) => port.awaitsParent(queued));
  const cancelOut = (): boolean => !combine(job, joining);
  return firstWaiting < 0 || cancelOut() ? joining : joining.slice(0, firstWaiting);
}

function compatibleFollowers(job: Job): Job[] {
  if (job.entry.state !== 'unsent' || job.entry.kind === 'mutation' || job.goesAlone) return [];
  const joining: Job[] = [];
  const left = withoutUndone(chainOf(job));
  // Another tab's write may have come late, and stand between the job and its merged writes.
  for (const next of job.followers.filter((follower) => follower?.mergedInto !== job)) {
    if (!next || !isFreeToJoin(next, job) || !canFollow(left, next)) break;
    joining.push(next);
    append(left, next);
  }
  return joining;
}

/** The one write that does what the job, its merged writes and the `joining` ones do, or none if they come to nothing. */
export function combine(job: Job, joining: readonly Job[] = []): Write | undefined {
  const [first, ...rest] = withoutUndone([...chainOf(job), ...joining]).map(({ queued, mergedElsewhere }) =>
    mergedElsewhere ? toWrite(mergedElsewhere) : queued.write,
  );
  if (!first || rest.some((write) => !isEdit(write))) return undefined;
  const { id, keyRevision } = job.queued.write;
  return rest.reduce(followedBy, { ...first, id, keyRevision });
}

/** Whether later writes of its row cancel the job out, as far as they are stored by now. */
export function comesToNothing(job: Job): boolean {
  return !combine(job, joinable(job));
}

/**
 * Call it when another tab has changed the job's entry. That tab may know more: of writes that this one has never heard
 * of, or that one write undoes another. If merging them here gives a different write, the stored one counts.
 */
export function followMerge(job: Job): void {
  const { entry } = job;
  if (!entry.includes) return;
  const own = combine(job);
  const isRetraced =
    own && deepEqual([own.kind, own.fields, own.ifStill], [entry.kind, entry.fields, entry.ifStill]);
  if (!isRetraced) job.mergedElsewhere = entry;
}

/** The job, and those of its merged writes that `mergedElsewhere` does not hold. */
function chainOf(job: Job): Job[] {
  const held = new Set(job.mergedElsewhere?.includes);
  return [job, ...job.merged.filter(({ entry }) => !held.has(entry.id))];
}

/** One write for a create or an edit, and a later edit of its row. */
function followedBy(first: Write, later: Write): Write {
  const merged = withFieldsOf(first, later);
  const [earlierEdits, laterEdits] = [first.replaced, later.replaced];
  if (!earlierEdits || !laterEdits) return { ...merged, replaced: undefined };

  const isFrom = ({ fields }: Write, key: string): boolean => merged.fields[key] === fields[key];
  // A field that the later write only repeats must not overwrite an edit of the first.
  const overwritten = Object.keys(earlierEdits).filter(
    (key) => !Object.hasOwn(laterEdits, key) && !isFrom(first, key),
  );
  const fields = withEntries(
    merged.fields,
    overwritten.map((key) => [key, first.fields[key]]),
  );
  // An edit of an undo may have been left out, as its `ifStill` did not hold.
  const taken = Object.entries(laterEdits).filter(([key]) => isFrom(later, key));
  // Where both edit a field, the server has never had the value between them.
  return { ...merged, fields, replaced: { ...Object.fromEntries(taken), ...earlierEdits } };
}

function withFieldsOf(first: Write, later: Write): Write {
  if (later.kind === 'update') {
    const kind = first.kind === 'create' ? 'create' : 'update';
    return { ...first, kind, fields: later.fields, ifStill: undefined, asUpdate: undefined };
  }

  const isSetByFirst = (key: string): boolean => first.kind !== 'patch' || Object.hasOwn(first.fields, key);
  const isConditional = (key: string): boolean => Object.hasOwn(later.ifStill ?? {}, key);
  // Where the first write sets a field, it is known now whether the later one will find what it expects there.
  const changes = Object.entries(later.fields).filter(
    ([key]) =>
      !isConditional(key) || !isSetByFirst(key) || looksAlike(first.fields[key], later.ifStill?.[key]),
  );
  const conditions = [
    ...Object.entries(first.ifStill ?? {}).filter(
      ([key]) => !Object.hasOwn(later.fields, key) || later.ifStill,
    ),
    ...Object.entries(later.ifStill ?? {}).filter(([key]) => !isSetByFirst(key)),
  ];
  return {
    ...first,
    fields: withEntries(first.fields, changes),
    ifStill: conditions.length ? Object.fromEntries(conditions) : undefined,
    asUpdate: first.kind === 'patch' && (first.asUpdate || later.asUpdate),
  };
}

/** A copy of the fields, and of their class. */
function withEntries(fields: Write['fields'], entries: unknown[][]): Write['fields'] {
  return Object.setPrototypeOf({ ...fields, ...Object.fromEntries(entries) }, Object.getPrototypeOf(fields));
}

function isFreeToJoin(next: Job, job: Job): boolean {
  const isMerged = !!next.mergedInto || next.merged.length > 0;
  return next.entry.state === 'unsent' && next.keeping === job.keeping && !isMerged;
}

function canFollow(left: readonly Job[], next: Job): boolean {
  const { write } = next.queued;
  const [first] = left;
  const last = left.at(-1)?.queued;
  if (!first || !last) return false;
  if (first.queued.write.kind === 'create' && isRemoval(write)) return cancelsCreate(left, next);
  if (undoesLast(left, next)) return true;
  if (!isEdit(write) || !(isEdit(last.write) || last.write.kind === 'create')) return false;
  return first.queued.write.kind === 'create' || haveSameBase(last.write, write);
}

/** With `locking`, a request has one base. An edit made after somebody else's change has arrived has another. */
function haveSameBase(one: Write, other: Write): boolean {
  // A row has no ETag while it is known only from a list or from storage.
  const isUnknown = one.version === undefined || other.version === undefined;
  return deepEqual(one.base, other.base) && (isUnknown || deepEqual(one.version, other.version));
}

function cancelsCreate(left: readonly Job[], removal: Job): boolean {
  const { kind, fields } = removal.queued.write;
  if (left[0].isNeededByOthers) return false;
  // A soft delete has the field of its mark. Its row may yet be restored, unless it is an undo with no redo behind it.
  const isSoft = kind === 'delete' && Object.keys(fields).length > 0;
  return !isSoft || (undoesLast(left, removal) && !removal.followers.length);
}

function withoutUndone(jobs: readonly Job[]): Job[] {
  const left: Job[] = [];
  for (const job of jobs) append(left, job);
  return left;
}

/** A write and its undo cancel each other out. */
function append(left: Job[], job: Job): void {
  if (undoesLast(left, job)) left.pop();
  else left.push(job);
}

function undoesLast(left: readonly Job[], { queued }: Job): boolean {
  const last = left.at(-1);
  return !!last && !last.mergedElsewhere && queued.reverses === last.queued;
}
