// The writes of one call, from the moment that they are shown: it takes each through the remaining stages.

import type { EntityId } from '@ngrx/signals/entities';
import type { Outcome } from 'ngrx-snap';
import { type Cause, LATER, type LineCall, type OutboxStage, SKIPPED } from 'ngrx-snap/internal';
import type { Call, Plan } from '../calls/call';
import type { Calls } from '../calls/calls';
import { mayShiftList } from '../lists/may-shift-list';
import type { QueuedWrite } from '../rows/row';
import { amend, type Send, type Stage, type StageContext } from './stage';
import { confirm } from './stages/confirm';
import { mayRepeat, send, wasTurnedAway } from './stages/send';
import { answersFor, spareOthers } from './stages/spare-others';
import { noteFailure, takeBack } from './stages/take-back';
import { isRowsTurn, wakeNext } from './stages/wait-for-row';

interface PlanSetup {
  readonly bulk: boolean;
  readonly cause?: Cause;
  readonly stages: readonly Stage[];
  /** Set if the store's outbox has taken the call. */
  readonly outbox: OutboxStage | undefined;
  readonly calls: Calls;
}

export class WritePlan implements Plan<QueuedWrite>, LineCall {
  bulk: boolean;
  readonly cause?: Cause;
  readonly isKept: boolean;
  readonly mayRetry?: (error: unknown) => boolean;
  /** Takes the place of the outbox's `enter`, for a write that it knows already. */
  onEnter?: () => void;
  #call?: Call<QueuedWrite>;
  readonly #context: StageContext;
  readonly #setup: PlanSetup;
  readonly #stages: readonly Stage[];

  constructor(
    context: StageContext,
    readonly parts: readonly QueuedWrite[],
    setup: PlanSetup,
  ) {
    const { stages, outbox } = setup;
    this.#context = context;
    this.#setup = setup;
    // The outbox hands on only writes that it got from this line.
    this.#stages = outbox ? [outbox as unknown as Stage, ...stages] : stages;
    this.bulk = setup.bulk;
    this.cause = setup.cause;
    this.isKept = !!outbox;
    if (!mayRepeat(context, parts)) this.mayRetry = wasTurnedAway;
    for (const queued of parts) queued.call = this;
  }

  idOf({ row }: QueuedWrite): EntityId {
    return row.id;
  }

  onStart(call: Call<QueuedWrite>): void {
    const { stages, outbox } = this.#setup;
    this.#call = call;
    for (const queued of this.parts) {
      for (const stage of stages) stage.enter?.(queued);
      if (this.onEnter) this.onEnter();
      else outbox?.enter(queued);
    }
  }

  isReady(queued: QueuedWrite): boolean {
    const { stages, outbox } = this.#setup;
    if (!isRowsTurn(queued) || (outbox && !outbox.isReady(queued))) return false;
    return stages.every((stage) => stage.isReady?.(queued) ?? true) || !!outbox?.comesToNothing(queued);
  }

  *exchange(writes: QueuedWrite[]): ReturnType<Send> {
    const context = this.#context;
    const due = writes.filter((queued) => prepareToSend(context, queued));
    const through =
      (index: number): Send =>
      (some) => {
        const stage = this.#stages[index];
        if (!stage) return send(context, some);
        return stage.send?.(some, through(index + 1), context) ?? through(index + 1)(some);
      };
    const answers = due.length ? yield* through(0)(due) : [];
    return answers === LATER ? LATER : answersFor(writes, due, answers);
  }

  accept(queued: QueuedWrite, answer: unknown): unknown {
    return confirm(this.#context, queued, answer);
  }

  /** Takes a write back unless it succeeded. What it returns gives the next ones their turn. */
  close(queued: QueuedWrite, outcome: Outcome<unknown>): () => void {
    const { owner, ledger } = this.#context;
    const { rows, list } = ledger;
    const dropped = outcome.status === 'success' ? [] : takeBack(rows, queued);
    queued.outcome = outcome;
    this.#call?.noteEnd(queued);
    if (outcome.status === 'error')
      noteFailure(rows, queued, outcome.error, { bulkSize: this.bulk ? this.parts.length : undefined });
    // A request that has failed may have been carried out all the same.
    if ((queued.sentAt || outcome.status === 'success') && mayShiftList(queued, list.query))
      list.noteRemoval();
    const afterwards = this.#stages.map((stage) => stage.leave?.(queued, outcome));
    if (!queued.addsToList && !owner.open.has(queued.row)) rows.releaseIfIdle(queued.row);

    return () => {
      for (const later of dropped) later.call.end([later], later.reverses ? SKIPPED : outcome);
      for (const next of afterwards) next?.();
      wakeNext(queued.row);
      if (queued.write.kind === 'create')
        for (const { batch } of [...this.#setup.calls.running.reads]) batch.wake();
    };
  }

  wake(writes: Iterable<QueuedWrite>): void {
    this.#call?.batch.wake(writes);
  }

  end(writes: QueuedWrite[], outcome: Outcome<unknown>): void {
    this.#call?.batch.end(writes, outcome);
  }

  abortUnsent(): void {
    this.#call?.batch.abortUnsent();
  }

  markStored(queued: QueuedWrite): void {
    this.#call?.markStored(queued);
  }

  park(queued: QueuedWrite): void {
    const { write, row } = queued;
    const isRemoving = write.kind === 'delete' || write.kind === 'destroy';
    this.#call?.park(
      queued,
      isRemoving ? row.id : (row.optimistic ?? this.#context.owner.identity.assign(write.fields, row.id)),
    );
  }

  async whenIgnored(): Promise<boolean> {
    return (await this.#call?.run.whenIgnored()) ?? true;
  }
}

/** Brings a write up to date at its turn. Returns whether anything is left to send. */
function prepareToSend({ ledger: { rows } }: StageContext, queued: QueuedWrite): boolean {
  if (queued.sentAt) return true;
  queued.before = queued.row.confirmed ?? queued.reverses?.after ?? queued.before;
  if (queued.refresh) amend(rows, queued, queued.refresh());
  return spareOthers(queued, queued.row.confirmed);
}
