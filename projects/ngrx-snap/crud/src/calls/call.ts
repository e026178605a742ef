// One call of a collection, from its start to its outcome. It tells everybody of it: the caller, status, call state,
// activity, the feed and events. `Calls` makes it.

import { untracked, type WritableSignal } from '@angular/core';
import type { EntityId } from '@ngrx/signals/entities';
import type { Dispatcher } from '@ngrx/signals/events';
import type { Outcome } from 'ngrx-snap';
import {
  ABORTED,
  afterTransaction,
  beginCall,
  type Cause,
  type EndCall,
  hasCallState,
  OpenRun,
  type PendingWrite,
  type Policy,
  type RetryOptions,
  rolesOf,
  type Session,
  transactionOf,
  type UnsavedList,
} from 'ngrx-snap/internal';
import type { Collection } from '../collection/collection';
import type { Ledger } from '../collection/ledger';
import { eventType } from '../crud-events';
import { Batch, type Job } from './batch';
import { summarize } from './summarize';

/** From this many pending writes on, one patch for each answer would keep the page busy. */
const MANY_WRITES = 100;

/** A call that has passed its checks. */
export interface Plan<Part> extends Job<Part> {
  idOf?(part: Part): EntityId;
  /** What its first change is published with, besides the label. */
  readonly cause?: Cause;
  /** Replaces the default of `retry.when`. */
  readonly mayRetry?: (error: unknown) => boolean;
  /** An outbox has its writes, and sees to retries and to a change of user. */
  readonly isKept?: boolean;
  /** Called before anything is published or sent. */
  onStart?(call: Call<Part>): void;
  /** Called before the last change is published. */
  onEnd?(outcome: Outcome<unknown>): void;
  /** Called once everybody has been told. */
  afterEnd?(): void;
}

export interface CallName {
  /** Names the event, such as `getAll`. */
  readonly call: string;
  /** What the app has called, such as `gotoPage`. */
  readonly method?: string;
}

/** What the calls of one collection share. */
export interface CallServices {
  readonly owner: Collection;
  readonly lastError: WritableSignal<unknown>;
  /** The calls that their callers are still waiting for. */
  readonly running: Record<'reads' | 'writes', Set<Pick<Call<unknown>, 'batch'>>>;
  readonly defaults: { reads?: Policy; writes?: Policy };
  readonly unsaved: UnsavedList;
  readonly dispatcher: Dispatcher | undefined;
  track(name: string): EndCall;
}

export class Call<Part> {
  readonly run: OpenRun<unknown>;
  readonly batch: Batch<Part>;
  /** The parts that the caller does not wait for, with their values so far. */
  readonly #parked = new Map<Part, Outcome<unknown>>();
  /** The pending parts that would outlast the page. */
  readonly #stored = new Set<Part>();
  readonly #startedAt = Date.now();
  #pendingWrite?: PendingWrite;
  /** Set for as long as the caller waits. */
  #endActivity?: EndCall;
  #endCallState?: (outcome: Outcome<unknown>) => void;

  readonly #services: CallServices;
  readonly #plan: Plan<Part>;
  readonly #call: string;
  readonly #label: string;
  readonly #name: string;
  readonly #write: boolean;
  readonly #ledger: Ledger;
  readonly #session: Session | undefined;

  constructor(services: CallServices, { call, method = call }: CallName, plan: Plan<Part>) {
    const { owner } = services;
    const { collection, settings, sessions } = owner;
    this.#services = services;
    this.#plan = plan;
    this.#call = call;
    this.#label = collection ? `${collection} ${method}` : method;
    this.#name = `${settings.name ?? collection} ${method}`.trim();
    this.#write = !call.startsWith('get');
    this.#ledger = owner.ledger;
    this.#session = sessions?.current();
    this.run = new OpenRun(this.#name, () => untracked(() => this.batch.abort()));
    this.batch = new Batch(plan, {
      name: this.#name,
      policy: this.#policy(),
      sessions,
      beforeAnswers: () => owner.beginChange(),
      afterAnswers: (outcome) => this.#afterAnswers(outcome),
    });
  }

  /** Ends a call that has nothing to send. */
  endAtOnce(outcome: Outcome<unknown>): void {
    this.#begin();
    this.#finish(outcome, []);
  }

  start(): void {
    const { owner, running } = this.#services;
    this.#begin();
    running[this.#write ? 'writes' : 'reads'].add(this);
    if (this.#write) this.#listAsUnsaved();
    this.#plan.onStart?.(this);

    const transaction = transactionOf(owner.store);
    owner.announce({ origin: 'remote', ...this.#plan.cause, label: this.#label });
    afterTransaction(transaction, (committed) => (committed ? this.batch.start() : this.batch.abort()));
  }

  /** Starts a write that an earlier page has made. Nobody waits for it. */
  resume(): void {
    this.#plan.onStart?.(this);
    this.#services.owner.publishSoon({ origin: 'remote', label: `${this.#label} restored` }, { more: false });
    this.batch.start();
  }

  markStored(part: Part): void {
    if (!this.batch.outcomes.has(part)) this.#stored.add(part);
    this.#updateUnsaved();
  }

  /** Gives the caller its outcome once all parts have ended or are parked. */
  park(part: Part, value: unknown): void {
    if (!this.batch.outcomes.has(part)) this.#parked.set(part, { status: 'success', value });
    this.#releaseIfParked();
  }

  /** Takes a part that has ended off the lists of pending ones. */
  noteEnd(part: Part): void {
    this.#parked.delete(part);
    this.#stored.delete(part);
  }

  get #isCurrent(): boolean {
    return this.#ledger === this.#services.owner.ledger && !this.#session?.hasEnded();
  }

  get #partsLeft(): number {
    return this.#plan.parts.length - this.batch.outcomes.size;
  }

  #policy(): Policy {
    const write = this.#write;
    const { mayRetry, isKept } = this.#plan;
    const { retry, timeout } = this.#services.defaults[write ? 'writes' : 'reads'] ?? {};
    if (!retry || isKept) return { timeout, write };
    const options: RetryOptions = typeof retry === 'number' ? { count: retry } : retry;
    return {
      retry: { ...options, when: options.when ?? mayRetry },
      timeout,
      write,
      onServer: this.#services.owner.onServer,
    };
  }

  #begin(): void {
    const { owner, lastError } = this.#services;
    const { store, collection } = owner;
    this.#endActivity = this.#services.track(this.#name);
    if (!this.#write && hasCallState(store, collection)) this.#endCallState = beginCall(store, collection);
    lastError.set(undefined);
  }

  #listAsUnsaved(): void {
    const { isKept } = this.#plan;
    this.#pendingWrite = {
      run: this.run,
      session: isKept ? undefined : this.#session,
      endsWithResetAll: !isKept && !!rolesOf(this.#services.owner.store).resettable,
      count: () => this.#partsLeft - this.#stored.size,
      drop: () => this.batch.abortUnsent(),
    };
    this.#services.unsaved.add(this.#pendingWrite);
  }

  #updateUnsaved(): void {
    const { unsaved } = this.#services;
    if (this.#stored.size && this.#pendingWrite?.count() === 0) unsaved.delete(this.#pendingWrite);
    else if (this.#pendingWrite) unsaved.changed();
  }

  #afterAnswers(outcome: Outcome<unknown>): void {
    const { owner } = this.#services;
    const succeeded = outcome.status === 'success';
    this.#updateUnsaved();
    owner.unannounced ||= this.#isCurrent && succeeded;
    if (this.#partsLeft) {
      if (this.#isCurrent) owner.publishSoon(this.#causeOf(outcome), { more: succeeded && this.batch.busy });
      return this.#releaseIfParked();
    }
    const finish = (): void =>
      this.#finish(...summarize(this.#name, this.#call, this.#plan, this.batch.outcomes));
    const isOneOfMany = this.#write && this.#ledger.rows.pending.size > MANY_WRITES && outcome !== ABORTED;
    if (isOneOfMany && this.#isCurrent)
      owner.publishSoon(this.#causeOf(outcome), { more: true, then: finish });
    else finish();
  }

  #releaseIfParked(): void {
    if (!this.#endActivity || !this.#partsLeft || this.#partsLeft > this.#parked.size) return;
    const [soFar] = summarize(
      this.#name,
      this.#call,
      this.#plan,
      new Map([...this.batch.outcomes, ...this.#parked]),
    );
    const outcome = soFar.status === 'success' ? ({ ...soFar, queued: true } as const) : soFar;
    this.#services.running.writes.delete(this);
    this.run.settle(outcome);
    this.#services.owner.touch();
    this.#tellActivity(outcome);
  }

  #finish(outcome: Outcome<unknown>, values: unknown[]): void {
    const { owner, running, lastError, dispatcher, unsaved } = this.#services;
    const { name } = owner.settings;
    running[this.#write ? 'writes' : 'reads'].delete(this);
    this.#plan.onEnd?.(outcome);
    this.run.settle(outcome);
    if (this.#isCurrent) {
      if (outcome.status === 'error') lastError.set(outcome.error);
      owner.announce({ ...this.#causeOf(outcome), duration: Date.now() - this.#startedAt });
    }
    this.#endCallState?.(outcome);
    if (name && values.length && this.#isCurrent) {
      dispatcher?.dispatch({
        type: eventType(name, this.#call),
        payload: this.#call.endsWith('Many') ? values : values[0],
      });
    }
    this.#tellActivity(outcome);
    if (this.#pendingWrite) unsaved.delete(this.#pendingWrite);
    this.#plan.afterEnd?.();
  }

  #tellActivity(outcome: Outcome<unknown>): void {
    const endActivity = this.#endActivity;
    this.#endActivity = undefined;
    endActivity?.(outcome, this.#write ? this.run : undefined);
  }

  #causeOf({ status }: Outcome<unknown>): Cause {
    const verb = status === 'success' ? 'succeeded' : status === 'error' ? 'failed' : status;
    return { label: `${this.#label} ${verb}`, origin: 'remote' };
  }
}
