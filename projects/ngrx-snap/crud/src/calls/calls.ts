import { inject, Injector, signal, untracked } from '@angular/core';
import type { EntityId } from '@ngrx/signals/entities';
import { Dispatcher } from '@ngrx/signals/events';
import { type Outcome, type RowFailure, type Run, SnapError } from 'ngrx-snap';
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
  rolesOf,
  transactionOf,
  UNSAVED,
} from 'ngrx-snap/internal';
import type { Collection } from '../collection/collection';
import { eventType } from '../crud-events';
import { Batch, type Job } from './batch';

/** A call that has passed its checks. */
export interface Plan<Part> extends Job<Part> {
  idOf?(part: Part): EntityId;
  /** What its first change is published with, besides the label. */
  readonly cause?: Cause;
  /** Called before anything is published or sent. */
  onStart?(batch: Batch<Part>): void;
  /** Called before the last change is published. */
  onEnd?(outcome: Outcome<unknown>): void;
}

/** Runs a collection's calls, and tells everybody of them: status, call state, activity, the feed and events. */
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

  /**
   * Starts a call such as `patchOne`. `prepare` checks it and enters it in the ledger. It throws to refuse it,
   * and returns nothing to skip it.
   */
  run<Part>(call: string, prepare: () => Plan<Part> | undefined, method = call): Run<never> {
    return untracked(() => this.#begin(call, prepare, method)) as Run<never>;
  }

  /** Aborts the reads, and perhaps the unsent writes. The other writes go on, and no longer count as the store's. */
  reset({ abortWrites }: { abortWrites: boolean }): void {
    const [reads, writes] = [[...this.reads], [...this.writes]];
    this.reads.clear();
    this.writes.clear();
    this.lastError.set(undefined);
    for (const batch of reads) batch.abort();
    // From the back, so that no write is sent because the one before it has ended.
    if (abortWrites) for (const batch of writes.reverse()) batch.abort(true);
  }

  #begin<Part>(call: string, prepare: () => Plan<Part> | undefined, method: string): Run<unknown> {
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
    owner.sync(true);
    try {
      if (write || !isDestroyed(store)) plan = prepare();
    } catch (error) {
      refusal = { status: 'error', error };
    }
    if (!plan && !refusal) {
      run.settle(isDestroyed(store) ? ABORTED : { status: 'skipped' });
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
        owner.publish({ ...causeOf(outcome), duration: Date.now() - startedAt }, true);
      }
      if (endCallState) endCallState(outcome);
      if (settings.name && values.length && isCurrent()) {
        const payload = call.endsWith('Many') ? values : values[0];
        this.#dispatcher?.dispatch({ type: eventType(settings.name, call), payload });
      }
      endActivity(outcome, write ? run : undefined);
      if (pending) this.#unsaved.delete(pending);
    };

    this.lastError.set(undefined);
    if (!plan?.parts.length) {
      finish(refusal ?? { status: 'success', value: [] }, []);
      return run;
    }

    const job = plan;
    const { retry, timeout } = (write ? this.#defaults.writes : this.#defaults.reads) ?? {};
    const started = (batch = new Batch(
      name,
      job,
      { retry, timeout, write },
      {
        sessions,
        before: () => owner.sync(true),
        after: (outcome) => {
          if (write) this.#unsaved.changed();
          owner.unannounced ||= isCurrent() && outcome.status === 'success';
          if (started.outcomes.size === job.parts.length)
            finish(...summarize(name, call, job, started.outcomes));
          else if (isCurrent())
            owner.publishSoon(causeOf(outcome), outcome.status === 'success' && started.busy);
        },
      },
    ));
    running.add(started);
    if (write) {
      pending = {
        session,
        run,
        endsWithResetAll: !!rolesOf(store).resettable,
        count: () => job.parts.length - started.outcomes.size,
        drop: () => started.abort(true),
      };
      this.#unsaved.add(pending);
    }
    job.onStart?.(started);

    const transaction = transactionOf(store);
    owner.publish({ origin: 'remote', ...job.cause, label }, true);
    afterTransaction(transaction, (committed) => (committed ? started.start() : started.abort()));
    return run;
  }
}

/** A call's outcome from those of its rows, and the values of the rows that succeeded. */
function summarize<Part>(
  name: string,
  call: string,
  plan: Plan<Part>,
  outcomes: Map<Part, Outcome<unknown>>,
): [Outcome<unknown>, unknown[]] {
  const values: unknown[] = [];
  const failures: RowFailure[] = [];
  let other: Outcome<unknown> | undefined;
  for (const part of plan.parts) {
    const outcome = outcomes.get(part) as Outcome<unknown>;
    if (outcome.status === 'success') values.push(outcome.value);
    else if (outcome.status === 'error') failures.push({ id: plan.idOf?.(part) ?? '', error: outcome.error });
    else other = outcome;
  }

  const many = call.endsWith('Many');
  if (!failures.length) return [other ?? { status: 'success', value: many ? values : values[0] }, values];

  const cause = failures[0].error;
  const oneRequest = !many || (plan.bulk && !values.length && failures.every(({ error }) => error === cause));
  const message = `"${name}" failed for ${failures.length} of ${plan.parts.length} rows.`;
  const error = oneRequest ? cause : new SnapError('partial', message, { failures, cause });
  return [{ status: 'error', error }, values];
}
