// Takes each write of a collection through its stages, which `stage.ts` lists. `createMembers` and undo call it.

import type { Outcome, Run } from 'ngrx-snap';
import { type Cause, deepEqual, SKIPPED } from 'ngrx-snap/internal';
import { type Batch, LATER } from '../calls/batch';
import type { Calls, Plan } from '../calls/calls';
import type { Gateway } from '../calls/gateway';
import type { Collection } from '../collection/collection';
import { mayShiftList } from '../lists/may-shift-list';
import type { ListKey, Query } from '../lists/query';
import type { QueuedWrite, WriteCall } from '../rows/row';
import { References } from './references';
import { amend, type Intent, type Send, type Stage, type StageContext } from './stage';
import { assertAllowed, markFor, toIntents } from './stages/check';
import { confirm } from './stages/confirm';
import { mayRepeat, send, wasTurnedAway } from './stages/send';
import { show } from './stages/show';
import { noteFailure, takeBack } from './stages/take-back';
import { isRowsTurn, wakeNext } from './stages/wait-for-row';
import { type Rewrite, undoable } from './undoable';
import { type Write, writeIds, type WriteKind } from './write';

/** Which of a collection's methods a write belongs to. */
export interface WriteMethod {
  readonly kind: WriteKind;
  readonly many: boolean;
}

export class WriteLine {
  readonly references: References;
  readonly stages: Stage[];
  readonly #nextId = writeIds();
  readonly #owner: Collection;
  readonly #gateway: Gateway;
  readonly #calls: Calls;

  /** Needs the store's injection context. */
  constructor(owner: Collection, gateway: Gateway, calls: Calls) {
    this.#owner = owner;
    this.#gateway = gateway;
    this.#calls = calls;
    this.references = new References(owner, gateway);
    const locking = owner.settings.locking?.ɵstage as ((owner: Collection) => Stage) | undefined;
    this.stages = locking ? [this.references, locking(owner)] : [this.references];
  }

  /** A user's call. `inputs` are drafts, rows, patches or ids, as its kind demands. */
  write(method: WriteMethod, inputs: readonly unknown[]): Run<never> {
    return this.#run(method, (context) => {
      const { owner, gateway } = context;
      const list = { filter: owner.asked.filter, url: gateway.url() };
      const cause: Cause = { origin: 'user' };
      const plan = this.#plan(context, method, toIntents(context, method.kind, inputs), list, cause);

      let onEnd!: (taken: boolean) => void;
      const done = new Promise<boolean>((resolve) => (onEnd = resolve));
      const steps =
        plan.parts.length > 0 && undoable(plan.parts, context, this.#rewriter(context, method, list));
      if (steps) cause.undoable = { collection: owner.collection, done, ...steps };
      plan.onEnd = () => onEnd(plan.parts.some(({ outcome }) => outcome?.status === 'success'));
      return plan;
    });
  }

  #run(
    { kind, many }: WriteMethod,
    prepare: (context: StageContext) => Plan<QueuedWrite> | undefined,
  ): Run<never> {
    const owner = this.#owner;
    return this.#calls.run({ call: kind + (many ? 'Many' : 'One') }, () =>
      prepare({ owner, gateway: this.#gateway, ledger: owner.ledger }),
    );
  }

  #rewriter({ owner, gateway, ledger }: StageContext, { many }: WriteMethod, list: ListKey): Rewrite {
    const pageOf = ({ filter, sort, firstPage }: Query): unknown => [filter, sort, firstPage];
    const { query } = ledger.list;

    return (kind, intents, onWrites) =>
      new Promise((resolve) => {
        let planned = false;
        // Nobody awaits the run, so its failure is reported like that of any write that nobody looks at.
        this.#run({ kind, many }, (context) => {
          if (context.ledger !== ledger) return undefined;
          const belongs =
            deepEqual(pageOf(query), pageOf(owner.ledger.list.query)) && list.url === gateway.url();
          const placed = intents.map((intent) => ({ ...intent, belongs }));
          const plan = this.#plan(context, { kind, many }, placed, list, { origin: 'history' });
          planned = true;
          onWrites(plan.parts);
          plan.onEnd = () => resolve();
          return plan;
        });
        if (!planned) resolve();
      });
  }

  #plan(
    context: StageContext,
    { kind, many }: WriteMethod,
    intents: readonly Intent[],
    list: ListKey,
    cause: Cause,
  ): Plan<QueuedWrite> {
    const { stages } = this;
    const bulk = intents.length > 0 && context.gateway.choose(kind, many && `${kind}Many`) !== kind;
    const mark = markFor(context, kind);
    const checked = intents.map((intent) => {
      assertAllowed(context, kind, intent);
      const write: Write = {
        id: this.#nextId(),
        kind,
        rowId: intent.row?.id ?? '',
        fields: intent.fields ?? mark,
        url: list.url,
        filter: list.filter,
      };
      return stages.reduce((soFar, stage) => stage.check?.(soFar, intent) ?? soFar, write);
    });

    let batch: Batch<QueuedWrite> | undefined;
    const parts = checked.map((write, index) => show(context, write, intents[index]));
    const plan: Plan<QueuedWrite> & WriteCall = {
      parts,
      bulk,
      cause,
      mayRetry: mayRepeat(context, parts) ? undefined : wasTurnedAway,
      idOf: ({ row }) => row.id,
      wake: (writes) => batch?.wake(writes),
      end: (writes, outcome) => batch?.end(writes, outcome),
      onStart: (started) => {
        batch = started;
        for (const queued of parts) for (const stage of stages) stage.enter?.(queued);
      },
      isReady: (queued) => isRowsTurn(queued) && stages.every((stage) => stage.isReady?.(queued) ?? true),
      exchange: (writes) => this.#exchange(context, writes),
      accept: (queued, answer) => confirm(context, queued, answer),
      close: (queued, outcome) => this.#close(context, queued, outcome),
    };
    for (const queued of parts) queued.call = plan;
    return plan;
  }

  *#exchange(context: StageContext, writes: QueuedWrite[]): ReturnType<Send> {
    const due = writes.filter((queued) => prepareToSend(context, queued));
    const throughStages = this.stages.reduceRight<Send>(
      (next, stage) =>
        stage.send ? (some) => (stage.send as NonNullable<Stage['send']>)(some, next, context) : next,
      (some) => send(context, some),
    );
    const answers = due.length ? yield* throughStages(due) : [];
    if (answers === LATER || due.length === writes.length) return answers;
    return writes.map((queued) => answers[due.indexOf(queued)]);
  }

  /** Takes a write back unless it succeeded. What it returns gives the next ones their turn. */
  #close({ owner, ledger }: StageContext, queued: QueuedWrite, outcome: Outcome<unknown>): () => void {
    const dropped = outcome.status === 'success' ? [] : takeBack(ledger.rows, queued);
    queued.outcome = outcome;
    if (outcome.status === 'error') noteFailure(ledger.rows, queued, outcome.error);
    // A request that has failed may have been carried out all the same.
    if (queued.sentAt && mayShiftList(queued, ledger.list.query)) ledger.list.noteRemoval();
    const afterwards = this.stages.map((stage) => stage.leave?.(queued, outcome));
    if (!queued.addsToList && queued.row !== owner.currentRow) ledger.rows.releaseIfIdle(queued.row);

    return () => {
      for (const later of dropped) later.call.end([later], later.reverses ? SKIPPED : outcome);
      for (const next of afterwards) next?.();
      wakeNext(queued.row);
      if (queued.write.kind === 'create') for (const read of [...this.#calls.reads]) read.wake();
    };
  }
}

/** Brings a write up to date at its turn. Returns whether anything is left to send. */
function prepareToSend({ ledger: { rows } }: StageContext, queued: QueuedWrite): boolean {
  if (queued.sentAt) return true;
  queued.before = queued.row.confirmed ?? queued.reverses?.after ?? queued.before;
  if (!queued.refresh) return true;

  const fields = queued.refresh();
  const unchanged = queued.write.kind === 'update' ? queued.before : {};
  amend(rows, queued, { fields: fields ?? unchanged ?? {} });
  return !!fields;
}
