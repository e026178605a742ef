// Says when a waiting write is tried again. Writes that found no connection share one timer and send one probe, so
// that thousands of them do not all knock at once. Any other write has a wait of its own.

import type { NgZone } from '@angular/core';
import { retryAfter, startTimer, type Timer } from 'ngrx-snap/internal';
import { statusOf } from '../stored/stored-error';
import type { Job } from './job';

const FIRST_WAIT = 1000;
const LONGEST_WAIT = 60_000;
/** What a browser sends to one host at a time over HTTP/1.1. */
const MAX_REQUESTS = 6;

export class Scheduler {
  /** The last request did not get through, though the browser thought that it had a connection. */
  needsProbe = false;
  /** Those that wait for a connection, or for another tab. The first is the next probe. */
  readonly #unreachable = new Set<Job>();
  /** Those that wait for a free request. */
  readonly #inLine = new Set<Job>();
  readonly #timers = new Map<Job, Timer>();
  #probe?: Timer;
  #failedProbes = 0;
  #requests = 0;
  #isStopped = false;
  readonly #zone: NgZone;

  constructor(zone: NgZone) {
    this.#zone = zone;
  }

  /** Takes a request for the job, or puts it in line for one. A write whose caller waits need not queue. */
  tryStart(job: Job): boolean {
    if (this.#requests >= MAX_REQUESTS && job.isDelayed) {
      job.isAsleep = true;
      this.#inLine.add(job);
      return false;
    }
    this.#requests++;
    return true;
  }

  /** Frees a request. */
  finish(): void {
    this.#requests--;
    for (const job of this.#inLine) {
      if (this.#requests >= MAX_REQUESTS) break;
      this.#inLine.delete(job);
      job.wake();
    }
    this.#planProbe();
  }

  waitForConnection(job: Job): void {
    job.isAsleep = true;
    this.#unreachable.add(job);
    this.#planProbe();
  }

  waitAfter(job: Job, error: unknown): void {
    if (statusOf(error) === 0) {
      // The rest of the round would only find the same.
      for (const other of this.#inLine) if (other.entry.attempts) this.#moveToUnreachable(other);
      if (this.#probe === undefined) this.#failedProbes++;
      return this.waitForConnection(job);
    }
    job.isAsleep = true;
    const wait = Math.min(Math.max(backoff(job.entry.attempts), retryAfter(error)), LONGEST_WAIT);
    if (!this.#isStopped)
      this.#timers.set(
        job,
        this.#after(wait, () => this.wake(job)),
      );
  }

  /** The server has answered, so those that waited for a connection go. */
  noteConnection(): void {
    this.needsProbe = false;
    this.#failedProbes = 0;
    for (const job of [...this.#unreachable]) if (!job.isForeign) this.wake(job);
  }

  wakeAll(): void {
    this.#failedProbes = 0;
    for (const job of [...this.#unreachable, ...this.#timers.keys()]) this.wake(job);
  }

  wake(job: Job): void {
    this.forget(job);
    job.isForeign = false;
    job.wake();
  }

  forget(job: Job): void {
    clearTimeout(this.#timers.get(job));
    this.#timers.delete(job);
    this.#inLine.delete(job);
    this.#unreachable.delete(job);
    if (this.#unreachable.size) return;
    clearTimeout(this.#probe);
    this.#probe = undefined;
  }

  /** Nothing is tried again from now on. */
  stop(): void {
    this.#isStopped = true;
    for (const job of [...this.#unreachable, ...this.#timers.keys(), ...this.#inLine]) this.forget(job);
  }

  #moveToUnreachable(job: Job): void {
    this.#inLine.delete(job);
    this.#unreachable.add(job);
  }

  #planProbe(): void {
    if (this.#isStopped || this.#probe !== undefined || !this.#unreachable.size) return;
    this.#probe = this.#after(backoff(this.#failedProbes), () => {
      this.#probe = undefined;
      const [first] = this.#unreachable;
      this.wake(first);
      if (!this.#requests) this.#planProbe();
    });
  }

  /** Outside the zone, so that a waiting write does not keep the app from being stable. */
  #after(wait: number, act: () => void): Timer {
    return this.#zone.runOutsideAngular(() => startTimer(() => this.#zone.run(act), wait));
  }
}

/** The wait after this many failures. It doubles, and jitter takes off up to a quarter. */
function backoff(failures: number): number {
  return Math.min(FIRST_WAIT * 2 ** Math.max(0, failures - 1), LONGEST_WAIT) * (1 - Math.random() / 4);
}
