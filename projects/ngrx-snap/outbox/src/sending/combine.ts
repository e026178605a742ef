// Decides which unsent writes of a row go in one request, and what that request is.

import { looksAlike, type Write } from 'ngrx-snap/internal';
import type { Job } from './job';

const isEdit = ({ kind }: Write): boolean => kind === 'update' || kind === 'patch';

/** The later writes that can join the job and its passengers now. */
export function joinable(job: Job): Job[] {
  if (job.entry.state !== 'unsent' || job.entry.kind === 'mutation' || job.goesAlone) return [];
  const chain = [job, ...job.passengers];
  const left = withoutUndone(chain);
  for (const next of job.followers.slice(job.passengers.length)) {
    const waitsForOthers = next?.parents.some((parent) => parent !== job && !parent.outcome);
    if (
      !next ||
      next.entry.state !== 'unsent' ||
      next.keeping !== job.keeping ||
      waitsForOthers ||
      !canFollow(left, next)
    )
      break;
    chain.push(next);
    append(left, next);
  }
  return chain.slice(1 + job.passengers.length);
}

/** The one write that does what these do, or none if they come to nothing. */
export function combine(jobs: readonly Job[]): Write | undefined {
  const [first, ...rest] = withoutUndone(jobs).map(({ queued }) => queued.write);
  if (!first || rest.some((write) => !isEdit(write))) return undefined;
  const { id, rebases } = jobs[0].queued.write;
  return rest.reduce(followedBy, { ...first, id, rebases });
}

/** One write for a create or an edit, and a later edit of its row. */
function followedBy(first: Write, later: Write): Write {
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
  const fields = { ...first.fields, ...Object.fromEntries(changes) };
  return {
    ...first,
    fields: Object.setPrototypeOf(fields, Object.getPrototypeOf(first.fields)),
    ifStill: conditions.length ? Object.fromEntries(conditions) : undefined,
    asUpdate: first.kind === 'patch' && (first.asUpdate || later.asUpdate),
  };
}

function canFollow(left: readonly Job[], next: Job): boolean {
  const { write, reverses } = next.queued;
  const [first] = left;
  const last = left.at(-1)?.queued;
  if (!first || !last) return false;
  const isCreate = first.queued.write.kind === 'create';
  // A soft delete has the field of its mark, and its row may yet be restored.
  const isRemoval =
    write.kind === 'destroy' || (write.kind === 'delete' && !Object.keys(write.fields).length);
  if (isRemoval) {
    // Writes to other rows that refer to it need it to exist.
    if (isCreate) return [...first.children].every(({ queued }) => queued.row === last.row);
  }
  // A redo that waits behind the undo of a create is to restore that row, which must then exist.
  if (isCreate && write.kind === 'delete' && next.followers.length) return false;
  return reverses === last || (isEdit(write) && (isEdit(last.write) || last.write.kind === 'create'));
}

function withoutUndone(jobs: readonly Job[]): Job[] {
  const left: Job[] = [];
  for (const job of jobs) append(left, job);
  return left;
}

/** A write and its undo cancel each other out. */
function append(left: Job[], job: Job): void {
  const { reverses } = job.queued;
  if (reverses && reverses === left.at(-1)?.queued) left.pop();
  else left.push(job);
}
