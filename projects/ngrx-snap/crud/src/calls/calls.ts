// Runs a collection's calls, and tells everybody of them: status, call state, activity, the feed and events.

import { inject, Injector, signal, untracked } from '@angular/core';
import type { EntityId } from '@ngrx/signals/entities';
import { Dispatcher } from '@ngrx/signals/events';
import type { Outcome, Run } from 'ngrx-snap';
import {
  ABORTED,
  afterTransaction,
  beginCall,
  CALL_DEFAULTS,
  callTracker,
  type Cause,
  hasCallState,
  isDestroyed,
  OpenRun,
  type PendingWrite,
  type Policy,
  type RetryOptions,
  rolesOf,
  SKIPPED,
  transactionOf,
  UNSAVED,
} from 'ngrx-snap/internal';
import type { Collection } from '../collection/collection';
import { eventType } from '../crud-events';
import { Batch, type Job } from './batch';
import { summarize } from './summarize';

/** From this many writes on, one patch for each answer would keep the page busy. */
const MANY_WRITES = 100;

/** A call that has passed its checks. */
export interface Plan<Part> extends Job<Part> {
  idOf?(part: Part): EntityId;
  /** What its first change is published with, besides the label. */
  readonly cause?: Cause;
  /** Replaces the default of `retry.when`. */
  readonly mayRetry?: (error: unknown) => boolean;
  /** Called before anything is published or sent. */
  onStart?(batch: Batch<Part>): void;
  /** Called before the last change is published. */
  onEnd?(outcome: Outcome<unknown>): void;
  /** Called once everybody has been told. */
  afterEnd?(): void;
}

/** `call` names the event, such as `getAll`. `method` is what the app has called, such as `gotoPage`. */
interface CallName {
  readonly call: string;
  readonly method?: string;
}

export class Calls {
  readonly lastError = signal<unknown>(undefined);
  readonly reads = new Set<Batch<never>>();
  readonly writes = new Set<Batch<never>>();
  readonly #defaults = inject(CALL_DEFAULTS);
  readonly #unsaved = inject(UNSAVED);
  readonly #dispatcher?: Dispatcher;
  readonly #track: ReturnType<typeof callTracker>;
  readonly #owner: Collection;

  constructor(owner: Collection) {
    this.#owner = owner;
    this.#track = callTracker(inject(Injector), owner.store);
    if (owner.settings.name) this.#dispatcher = inject(Dispatcher);
  }

  /** Starts a call. `prepare` checks it and enters it in the ledger. It throws to refuse it, and returns nothing to skip it. */
  run<Part>(name: CallName, prepare: () => Plan<Part> | undefined): Run<never> {
    return untracked(() => this.#begin(name, prepare)) as Run<never>;
  }

  /** Aborts the reads, and perhaps the unsent writes. The other writes go on, and no longer count as the store's. */
  reset({ abortWrites }: { abortWrites: boolean }): void {
    const [reads, writes] = [[...this.reads], [...this.writes]];
    this.reads.clear();
    this.writes.clear();
    this.lastError.set(undefined);
    for (const batch of reads) batch.abort();
    // From the back, so that no write is sent because the one before it has ended.
    if (abortWrites) for (const batch of writes.reverse()) batch.abortUnsent();
  }

  #begin<Part>({ call, method = call }: CallName, prepare: () => Plan<Part> | undefined): Run<unknown> {
    const owner = this.#owner;
    const { store, collection, settings } = owner;
    const write = !call.startsWith('get');
    const label = collection ? `${collection} ${method}` : method;
    const name = `${settings.name ?? collection} ${method}`.trim();
    const run = new OpenRun<unknown>(name, () => untracked(() => batch?.abort()));
    let batch: Batch<Part> | undefined;
    let plan: Plan<Part> | undefined;
    let refusal: Outcome<unknown> | undefined;

    owner.flush();
    owner.beginChange();
    try {
      if (write || !isDestroyed(store)) plan = prepare();
    } catch (error) {
      refusal = { status: 'error', error };
    }
    if (!plan && !refusal) {
      run.settle(isDestroyed(store) ? ABORTED : SKIPPED);
      return run;
    }

    const { ledger, sessions } = owner;
    const session = sessions?.current();
    const isCurrent = (): boolean => ledger === owner.ledger && !session?.hasEnded();
    let pending: PendingWrite | undefined = undefined;
    const running = (write ? this.writes : this.reads) as Set<unknown>;
    const startedAt = Date.now();
    const endActivity = this.#track(name);
    const endCallState = !write && hasCallState(store, collection) && beginCall(store, collection);
    const causeOf = ({ status }: Outcome<unknown>): Cause => ({
      label: `${label} ${status === 'success' ? 'succeeded' : status === 'error' ? 'failed' : status}`,
      origin: 'remote',
    });

    const finish = (outcome: Outcome<unknown>, values: unknown[]): void => {
      running.delete(batch);
      plan?.onEnd?.(outcome);
      run.settle(outcome);
      if (isCurrent()) {
        if (outcome.status === 'error') this.lastError.set(outcome.error);
        owner.announce({ ...causeOf(outcome), duration: Date.now() - startedAt });
      }
      if (endCallState) endCallState(outcome);
      if (settings.name && values.length && isCurrent()) {
        const payload = call.endsWith('Many') ? values : values[0];
        this.#dispatcher?.dispatch({ type: eventType(settings.name, call), payload });
      }
      endActivity(outcome, write ? run : undefined);
      if (pending) this.#unsaved.delete(pending);
      plan?.afterEnd?.();
    };

    this.lastError.set(undefined);
    if (!plan?.parts.length) {
      finish(refusal ?? { status: 'success', value: [] }, []);
      return run;
    }

    const job = plan;
    const afterAnswers = (outcome: Outcome<unknown>): void => {
      if (write) this.#unsaved.changed();
      const succeeded = outcome.status === 'success';
      owner.unannounced ||= isCurrent() && succeeded;
      if (started.outcomes.size < job.parts.length) {
        if (isCurrent()) owner.publishSoon(causeOf(outcome), { more: succeeded && started.busy });
        return;
      }
      const end = (): void => finish(...summarize(name, call, job, started.outcomes));
      const isOneOfMany = write && this.writes.size > MANY_WRITES && outcome !== ABORTED && isCurrent();
      if (isOneOfMany) owner.publishSoon(causeOf(outcome), { more: ledger.rows.pending.size > 0, then: end });
      else end();
    };
    const policy = this.#policyFor(job, { write });
    const started = new Batch(job, {
      name,
      policy,
      sessions,
      beforeAnswers: () => owner.beginChange(),
      afterAnswers,
    });
    batch = started;
    running.add(started);
    if (write) {
      pending = {
        session,
        run,
        endsWithResetAll: !!rolesOf(store).resettable,
        count: () => job.parts.length - started.outcomes.size,
        drop: () => started.abortUnsent(),
      };
      this.#unsaved.add(pending);
    }
    job.onStart?.(started);

    const transaction = transactionOf(store);
    owner.announce({ origin: 'remote', ...job.cause, label });
    afterTransaction(transaction, (committed) => (committed ? started.start() : started.abort()));
    return run;
  }

  #policyFor({ mayRetry }: Pick<Plan<unknown>, 'mayRetry'>, { write }: { write: boolean }): Policy {
    const { retry, timeout } = (write ? this.#defaults.writes : this.#defaults.reads) ?? {};
    if (!retry || !mayRetry) return { retry, timeout, write };
    const { when = mayRetry, ...rest } =
      typeof retry === 'number' ? ({ count: retry } as RetryOptions) : retry;
    return { retry: { ...rest, when }, timeout, write };
  }
}
