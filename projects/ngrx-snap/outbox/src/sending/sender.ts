// One attempt to send writes: it takes their rows' locks, checks that no other tab has got there first, and stores
// each step before it takes it. So whenever the page dies, the next one knows what may have happened.

import { SnapError } from 'ngrx-snap';
import {
  type Exchange,
  isPlainObject,
  LATER,
  type LineWrite,
  NEVER_SENT,
  type SendWrites,
  wait,
  type Write,
} from 'ngrx-snap/internal';
import type { Entry } from '../stored/entry';
import type { WriteStorage } from '../stored/write-storage';
import { statusOf, storeError } from '../stored/stored-error';
import type { Locks } from '../tabs/locks';
import { combine, joinable } from './combine';
import type { Job } from './job';
import type { Scheduler } from './scheduler';
import { withWrite } from './to-entry';
import { isOutage, isRefusalWithoutStatus, mayHaveArrived, meansDone, refusesContent } from './verdict';

/** What the sender needs of its outbox. */
export interface SenderHost {
  readonly storage: WriteStorage;
  readonly locks: Locks;
  readonly scheduler: Scheduler;
  /** Whether its user is still there, and time travel is not showing the past. */
  maySend(): boolean;
  keepTrying(error: unknown): boolean;
  /** The browser's word, which is only a hint. */
  isOnline(): boolean;
  /** Takes in what another tab has done to a write. */
  takeStored(id: string, entry: Entry | null): void;
  changed(): void;
}

/** The name of the lock for the writes of the job's row. */
export function lockOf(storage: WriteStorage, { port, queued }: Job): string {
  return `${storage.base}${port.name}:${queued.row.id}`;
}

export function* attempt(host: SenderHost, jobs: Job[], next: SendWrites): ReturnType<SendWrites> {
  const { storage, locks, scheduler } = host;
  const [job] = jobs;
  const locking = locks.tryAcquire(jobs.map((one) => lockOf(storage, one)));
  let release: (() => void) | undefined;
  try {
    release = yield* wait(locking);
    if (!release) return putOff(jobs, (one) => scheduler.waitForConnection(one));
    const joining = jobs.length > 1 ? [] : joinable(job);
    if (!(yield* isAsStored(host, [...jobs, ...joining]))) return LATER;

    const mayRepeat = job.port.mayRepeat(job.queued);
    if (!mayRepeat && job.entry.state === 'sent') return yield* refuse(host, jobs, uncertain());
    if (!combine(job, joining)) return yield* cancel(host, job, joining);
    // A write gets a turn before its parent exists only so that it can be cancelled. For that it has to go singly.
    if (jobs.some(({ port, queued }) => port.awaitsParent(queued))) {
      job.queued.call.bulk = false;
      return LATER;
    }
    // Such a create has only one try that may go unanswered, which is not to be spent on a doubtful connection.
    if (!mayRepeat && scheduler.needsProbe) {
      const outage = yield* probe(host, job);
      if (outage) return yield* waitOut(host, job, outage);
      // A write may have been discarded meanwhile.
      if (!(yield* isAsStored(host, [job, ...joining]))) return LATER;
    }

    const writes = jobs.map((one) => combine(one, joining) as Write);
    // A merged write may be of another kind than its call, which the bulk route is for.
    if (joining.length) job.queued.call.bulk = false;
    const before = jobs.map(({ entry }) => entry);
    const isStored = yield* markAsSent(host, jobs, writes, joining);
    // If the stored write does not say what is about to happen, the next page would repeat it wrongly.
    if (!isStored && joining.length) {
      job.entry = before[0];
      job.goesAlone = true;
      return LATER;
    }
    if (!isStored && !mayRepeat) {
      job.entry = before[0];
      return putOff(jobs, (one) => scheduler.waitAfter(one, undefined));
    }
    return yield* transmit(host, jobs, writes, {
      next,
      wereSent: before.map(({ state }) => state === 'sent'),
    });
  } finally {
    // At once if it can be, since the row's next write follows in this tick.
    if (release) release();
    else void locking.then((late) => late?.());
  }
}

/** Stores that the writes may be on their way, and merges the `joining` ones into the first. Returns whether it could. */
function* markAsSent(host: SenderHost, jobs: Job[], writes: Write[], joining: Job[]): Exchange<boolean> {
  const isStored = yield* updateEntries(host, jobs, (job, index) => ({
    ...withWrite(job.entry, writes[index], job),
    state: 'sent',
    attempts: job.entry.attempts + 1,
    includes: includesOf(job, joining),
    twins: twinsOf(job, writes[index]),
  }));
  if (isStored) yield* merge(host, jobs[0], joining);
  return isStored;
}

/** Call it once the job's stored entry includes the `joining` writes, since it removes theirs. */
function* merge({ storage }: SenderHost, job: Job, joining: Job[]): Exchange<void> {
  for (const later of joining) later.mergedInto = job;
  job.merged.push(...joining);
  yield* wait(Promise.all(joining.map(({ entry }) => storage.remove(entry.id))));
}

function includesOf({ entry }: Job, joining: Job[]): readonly string[] | undefined {
  return joining.length ? [...(entry.includes ?? []), ...joining.map((job) => job.entry.id)] : entry.includes;
}

/** So that the next page does not take an older row for the one that this create has made. */
function twinsOf({ entry, port }: Job, write: Write): Entry['twins'] {
  const twins = new Set([...(entry.twins ?? []), ...port.twinsOf(write)]);
  return twins.size ? [...twins] : undefined;
}

function* transmit(
  host: SenderHost,
  jobs: Job[],
  writes: Write[],
  { next, wereSent }: { next: SendWrites; wereSent: boolean[] },
): ReturnType<SendWrites> {
  const [{ port, queued, entry }] = jobs;
  const unsend = (one: Job, index: number): Entry => ({
    ...one.entry,
    state: wereSent[index] ? 'sent' : 'unsent',
  });
  if (!host.maySend() || jobs.some(({ outcome }) => outcome)) {
    yield* updateEntries(host, jobs, unsend);
    return LATER;
  }
  const wasOnline = host.isOnline();
  jobs.forEach((job, index) => (job.queued.isRepeat = wereSent[index]));
  const carried = jobs.map((job, index) => port.carrying(job.queued, writes[index]));

  let answers: unknown[] | typeof LATER;
  try {
    answers = yield* next(carried);
  } catch (error) {
    const thisMayHaveArrived = mayHaveArrived(error, { wasOnline: wasOnline || host.isOnline() });
    if (statusOf(error)) host.scheduler.noteConnection();
    if (isOutage(error)) host.scheduler.needsProbe = thisMayHaveArrived;
    for (const job of jobs) job.error = error;

    const mayRepeat = port.mayRepeat(queued);
    if (wereSent[0] && meansDone(entry, error)) return yield* confirm(host, jobs, carried, []);
    if (!host.keepTrying(error)) {
      const earlierMayHaveArrived = wereSent[0] && (!!entry.isAmbiguous || !refusesContent(error));
      const mayBeDone = earlierMayHaveArrived || (thisMayHaveArrived && !isRefusalWithoutStatus(error));
      return yield* refuse(host, jobs, error, { mayBeDone: mayBeDone && mayRepeat });
    }
    if (thisMayHaveArrived && !mayRepeat) return yield* refuse(host, jobs, uncertain(error));
    yield* updateEntries(host, jobs, (job, index) => ({
      ...(thisMayHaveArrived ? job.entry : unsend(job, index)),
      error: storeError(error),
    }));
    return putOff(jobs, (job) => host.scheduler.waitAfter(job, error));
  }
  if (answers === LATER) {
    yield* updateEntries(host, jobs, unsend);
    return LATER;
  }
  return yield* confirm(host, jobs, carried, answers);
}

/** Gives the error that shows the server to be out of reach, if it is. */
function* probe(host: SenderHost, { port }: Job): Exchange<unknown> {
  try {
    yield* port.probe();
    return undefined;
  } catch (error) {
    return isOutage(error) || (statusOf(error) === undefined && host.keepTrying(error)) ? error : undefined;
  }
}

function* waitOut(host: SenderHost, job: Job, outage: unknown): Exchange<typeof LATER> {
  yield* updateEntries(host, [job], ({ entry }) => ({ ...entry, error: storeError(outage) }));
  return putOff([job], () => host.scheduler.waitAfter(job, { status: 0 }));
}

/** Reads the writes again. If another tab has changed one, that is taken in, and they are looked at anew. */
function* isAsStored(host: SenderHost, jobs: Job[]): Exchange<boolean> {
  const changes = yield* wait(Promise.all(jobs.map(({ entry }) => host.storage.readIfChanged(entry.id))));
  jobs.forEach(
    ({ entry }, index) => changes[index] !== undefined && host.takeStored(entry.id, changes[index]),
  );
  return (
    changes.every((change) => change === undefined) &&
    jobs.every(({ outcome, mergedInto }) => !outcome && !mergedInto)
  );
}

/** Changes each job's entry, in storage too. Returns whether storage took all the changes. */
function* updateEntries(
  host: SenderHost,
  jobs: Job[],
  change: (job: Job, index: number) => Entry,
): Exchange<boolean> {
  jobs.forEach((job, index) => {
    if (!job.outcome) job.entry = change(job, index);
  });
  host.changed();
  const stored = jobs.filter(({ outcome, keeping }) => !outcome && keeping === 'stored');
  return (yield* wait(Promise.all(stored.map(({ entry }) => host.storage.update(entry))))).every(Boolean);
}

/** `sent` has the writes as they went in the end: `locking` may have rebased one, and an undo may have spared fields. */
function* confirm(host: SenderHost, jobs: Job[], sent: LineWrite[], answers: unknown[]): Exchange<unknown[]> {
  jobs.forEach((job, index) => job.noteSent(sent[index].write));
  yield* updateEntries(host, jobs, (job, index) => ({
    ...withWrite(job.entry, sent[index].write, job),
    state: 'done',
    error: undefined,
    answer: plainAnswer(answers[index]),
  }));
  host.scheduler.noteConnection();
  return answers;
}

/** With `mayBeDone`, the server may have the write all the same, and a retry is to repeat it. */
function* refuse(host: SenderHost, jobs: Job[], error: unknown, { mayBeDone = false } = {}): Exchange<never> {
  yield* updateEntries(host, jobs, ({ entry }) => ({
    ...entry,
    state: 'failed',
    error: storeError(error),
    mayHaveArrived: mayBeDone || undefined,
  }));
  throw error;
}

/** Ends writes that come to nothing, such as an edit and its undo, without a request. */
function* cancel(host: SenderHost, job: Job, joining: Job[]): ReturnType<SendWrites> {
  // The first one goes last and names the others, so that no page can find only some of them.
  yield* updateEntries(host, [job], ({ entry }) => ({
    ...entry,
    state: 'cancelled',
    fields: {},
    includes: includesOf(job, joining),
  }));
  yield* merge(host, job, joining);
  return [NEVER_SENT];
}

/** Lets the callers go on. A bulk call that has to wait goes on as single writes, as it would after a reload. */
function putOff(jobs: Job[], schedule: (job: Job) => void): typeof LATER {
  jobs[0].queued.call.bulk = false;
  for (const job of jobs.filter(({ outcome }) => !outcome)) {
    job.delay();
    schedule(job);
  }
  return LATER;
}

/** Other tabs and the next page get the answer as plain data, if it is a row. */
function plainAnswer(answer: unknown): unknown {
  if (answer === NEVER_SENT) return undefined;
  return answer instanceof Object && !(Symbol.iterator in answer) && !isPlainObject(answer)
    ? { ...answer }
    : answer;
}

function uncertain(cause?: unknown): SnapError {
  const message = 'A create may have reached the server, and sending it again could make a second row.';
  return new SnapError('uncertain', message, { cause });
}
