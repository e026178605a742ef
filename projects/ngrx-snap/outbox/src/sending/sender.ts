// One attempt to send writes: it takes their rows' locks, checks that no other tab has got there first, and stores
// each step before it takes it. So whenever the page dies, the next one knows what may have happened.

import { SnapError } from 'ngrx-snap';
import {
  ABORTED,
  type Exchange,
  isPlainObject,
  LATER,
  type SendWrites,
  wait,
  type Write,
} from 'ngrx-snap/internal';
import type { Entry } from '../stored/entry';
import type { Shelf } from '../stored/shelf';
import { statusOf, storeError } from '../stored/stored-error';
import type { Locks } from '../tabs/locks';
import { combine, joinable } from './combine';
import type { Job } from './job';
import type { Scheduler } from './scheduler';
import { withWrite } from './to-entry';

/** What the sender needs of its outbox. */
export interface SenderHost {
  readonly shelf: Shelf;
  readonly locks: Locks;
  readonly scheduler: Scheduler;
  /** Whether its user is still there, and time travel is not showing the past. */
  maySend(): boolean;
  keepTrying(error: unknown): boolean;
  /** The browser's word, which is only a hint. */
  isOnline(): boolean;
  /** Takes in what another tab has done to a write. */
  take(id: string, entry: Entry | null): void;
  /** An attempt has ended, with this error if the write waits. */
  noteAttempt(waitsFor?: { error: unknown }): void;
  changed(): void;
}

export function* attempt(host: SenderHost, jobs: Job[], next: SendWrites): ReturnType<SendWrites> {
  const { shelf, locks, scheduler } = host;
  const [job] = jobs;
  const locking = locks.tryAcquire(
    jobs.map(({ port, queued }) => `${shelf.base}${port.name}:${queued.row.id}`),
  );
  let release: (() => void) | undefined;
  try {
    release = yield* wait(locking);
    if (!release) return putOff(jobs, (one) => scheduler.waitForConnection(one));
    const candidates = jobs.length > 1 ? [] : joinable(job);
    if (!(yield* isAsStored(host, [...jobs, ...candidates]))) return LATER;
    if (job.entry.state === 'sent' && !job.port.mayRepeat(job.queued))
      return yield* refuse(host, jobs, uncertain());

    for (const passenger of candidates) passenger.carrier = job;
    job.passengers.push(...candidates);
    const writes = jobs.map((one) => combine([one, ...one.passengers]));
    if (!writes[0]) return yield* cancel(host, job, candidates);

    const wereSent = jobs.map(({ entry }) => entry.state === 'sent');
    const includes = [...(job.entry.includes ?? []), ...candidates.map(({ entry }) => entry.id)];
    yield* store(host, jobs, (one, index) => ({
      ...withWrite(one.entry, writes[index] as Write, one),
      state: 'sent',
      attempts: one.entry.attempts + 1,
      includes: one === job && includes.length ? includes : one.entry.includes,
    }));
    yield* wait(Promise.all(candidates.map(({ entry }) => shelf.remove(entry.id))));
    return yield* transmit(host, jobs, writes as Write[], { next, wereSent });
  } finally {
    // At once if it can be, since the row's next write follows in this tick.
    if (release) release();
    else void locking.then((late) => late?.());
  }
}

function* transmit(
  host: SenderHost,
  jobs: Job[],
  writes: Write[],
  { next, wereSent }: { next: SendWrites; wereSent: boolean[] },
): ReturnType<SendWrites> {
  const unsend = (one: Job, index: number): Entry => ({
    ...one.entry,
    state: wereSent[index] ? 'sent' : 'unsent',
  });
  if (!host.maySend() || jobs.some(({ outcome }) => outcome)) {
    yield* store(host, jobs, unsend);
    return LATER;
  }
  const wasOnline = host.isOnline();
  const carried = jobs.map(({ port, queued }, index) => port.carrying(queued, writes[index]));
  /** `locking` may have put a write on a new base. */
  const keepBases = (): void => jobs.forEach((one, index) => rebaseOn(one, carried[index].write));

  let answers: unknown[] | typeof LATER;
  try {
    answers = yield* next(carried);
  } catch (error) {
    for (const one of jobs) one.error = error;
    if (!host.keepTrying(error)) return yield* refuse(host, jobs, error);
    const status = statusOf(error) ?? NaN;
    const neverArrived = status === 0 ? !wasOnline && !host.isOnline() : status < 500 || status === 503;
    if (!neverArrived && !jobs[0].port.mayRepeat(jobs[0].queued))
      return yield* refuse(host, jobs, uncertain(error));

    yield* store(host, jobs, (one, index) => ({
      ...(neverArrived ? unsend(one, index) : one.entry),
      error: storeError(error),
    }));
    host.noteAttempt({ error });
    return putOff(jobs, (one) => {
      one.delay();
      host.scheduler.waitAfter(one, error);
    });
  }
  if (answers === LATER) return LATER;

  const taken = answers;
  keepBases();
  yield* store(host, jobs, (one, index) => ({
    ...one.entry,
    state: 'done',
    error: undefined,
    answer: plainAnswer(taken[index]),
  }));
  host.noteAttempt();
  return taken;
}

/** Reads the writes again. If another tab has changed one, that is taken in, and they are looked at anew. */
function* isAsStored(host: SenderHost, jobs: Job[]): Exchange<boolean> {
  const changes = yield* wait(Promise.all(jobs.map(({ entry }) => host.shelf.change(entry.id))));
  jobs.forEach(({ entry }, index) => changes[index] !== undefined && host.take(entry.id, changes[index]));
  return (
    changes.every((change) => change === undefined) &&
    jobs.every(({ outcome, carrier }) => !outcome && !carrier)
  );
}

function* store(host: SenderHost, jobs: Job[], change: (job: Job, index: number) => Entry): Exchange<void> {
  const pending = jobs.filter(({ outcome }) => !outcome);
  for (const job of pending) job.entry = change(job, jobs.indexOf(job));
  host.changed();
  yield* wait(Promise.all(pending.map(({ entry }) => host.shelf.update(entry))));
}

function* refuse(host: SenderHost, jobs: Job[], error: unknown): Exchange<never> {
  yield* store(host, jobs, ({ entry }) => ({ ...entry, state: 'failed', error: storeError(error) }));
  host.noteAttempt();
  throw error;
}

/** Ends writes that come to nothing, such as an edit and its undo, without a request. */
function* cancel(host: SenderHost, job: Job, candidates: Job[]): ReturnType<SendWrites> {
  // The first one goes last and names the others, so that no page can find only some of them.
  const ids = candidates.map(({ entry }) => entry.id);
  yield* store(host, [job], ({ entry }) => ({
    ...entry,
    state: 'created',
    fields: {},
    includes: [...(entry.includes ?? []), ...ids],
  }));
  yield* wait(Promise.all(ids.map((id) => host.shelf.remove(id))));
  yield* wait(host.shelf.remove(job.entry.id));
  if (job.queued.write.kind !== 'create') return [];
  for (const one of [job, ...job.passengers]) one.queued.call.park(one.queued);
  job.end(ABORTED);
  return LATER;
}

/** A bulk call that has to wait goes on as single writes, as it would after a reload. */
function putOff(jobs: Job[], schedule: (job: Job) => void): typeof LATER {
  jobs[0].queued.call.bulk = false;
  for (const job of jobs) if (!job.outcome) schedule(job);
  return LATER;
}

function rebaseOn(job: Job, { base, version }: Write): void {
  job.queued.write = { ...job.queued.write, base, version };
}

/** Other tabs and the next page get the answer as plain data, if it is a row. */
function plainAnswer(answer: unknown): unknown {
  return answer instanceof Object && !(Symbol.iterator in answer) && !isPlainObject(answer)
    ? { ...answer }
    : answer;
}

function uncertain(cause?: unknown): SnapError {
  const message = 'A create may have reached the server, and sending it again could make a second row.';
  return new SnapError('uncertain', message, { cause });
}
