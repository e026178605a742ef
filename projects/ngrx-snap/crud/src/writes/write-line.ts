// Takes each write of a collection through its stages, which `stage.ts` lists. `createMembers` and undo call it.

import type { Run } from 'ngrx-snap';
import {
  type Cause,
  deepEqual,
  type OutboxStage,
  type RestoreOptions,
  type Write,
  writeIds,
  type WriteKind,
} from 'ngrx-snap/internal';
import { Call, type Plan } from '../calls/call';
import type { Calls } from '../calls/calls';
import type { Gateway } from '../calls/gateway';
import type { Collection } from '../collection/collection';
import { isSameList, type ListKey, type Query } from '../lists/query';
import type { Fields } from '../rows/fields';
import type { QueuedWrite, Row } from '../rows/row';
import { moveAhead } from '../rows/write-queue';
import { References } from './references';
import type { Intent, Stage, StageContext } from './stage';
import { assertAllowed, markFor, toIntents } from './stages/check';
import { show } from './stages/show';
import { type Rewrite, undoable } from './undoable';
import { sentKind } from './write';
import { WritePlan } from './write-plan';

/** Which of a collection's methods a write belongs to. */
export interface WriteMethod {
  readonly kind: WriteKind;
  readonly many: boolean;
  /** For a form: the values that the user has typed over. */
  readonly typedOver?: Fields;
}

export class WriteLine {
  readonly references: References;
  /** The outbox's stage, if the store has one. */
  outbox?: OutboxStage;
  readonly #stages: Stage[];
  readonly #nextId = writeIds();
  readonly #calls: Calls;

  /** Needs the store's injection context. */
  constructor(
    readonly owner: Collection,
    readonly gateway: Gateway,
    calls: Calls,
  ) {
    this.#calls = calls;
    this.references = new References(owner, gateway);
    const locking = owner.settings.locking?.ɵstage as ((owner: Collection) => Stage) | undefined;
    this.#stages = locking ? [this.references, locking(owner)] : [this.references];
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

  /** Enters a write that an outbox has kept. */
  restore(stored: Write, { precedes, wasSent, retry, onEnter }: RestoreOptions): void {
    const { owner, gateway, outbox } = this;
    owner.beginChange();
    const context = { owner, gateway, ledger: owner.ledger };
    const { rows } = context.ledger;
    const { kind } = stored;
    const row = gateway.rowFor(stored.rowId);
    if (kind !== 'create') gateway.assertReachable(rows, row);

    const intent: Intent = { row, isRestored: true, retry };
    const write = this.#check(stored, intent);
    const queued = show(
      context,
      write,
      kind === 'create' ? { ...intent, belongs: isSameList(write, owner.askedList) } : intent,
    );
    if (wasSent && kind === 'create') rows.noteEarlierCreate(queued);
    else if (wasSent) queued.sentAt = rows.now();
    moveAhead(rows, queued, precedes);

    const plan = new WritePlan(context, [queued], {
      bulk: false,
      outbox,
      stages: this.#stages,
      calls: this.#calls,
    });
    plan.onEnter = () => onEnter(queued);
    new Call(this.#calls, { call: `${sentKind(write)}One` }, plan).resume();
  }

  #run(
    { kind, many }: WriteMethod,
    prepare: (context: StageContext) => Plan<QueuedWrite> | undefined,
  ): Run<never> {
    const owner = this.owner;
    return this.#calls.run({ call: kind + (many ? 'Many' : 'One') }, () =>
      prepare({ owner, gateway: this.gateway, ledger: owner.ledger }),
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
          const placed = intents.map(({ refresh, ...intent }) => ({
            ...intent,
            belongs,
            // Refreshed fields come from earlier writes, and may hold a temporary id that is real by now.
            refresh: refresh && (() => this.references.inFields(refresh())),
          }));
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
    { kind, many, typedOver }: WriteMethod,
    intents: readonly Intent[],
    list: ListKey,
    cause: Cause,
  ): Plan<QueuedWrite> {
    const bulk = intents.length > 0 && context.gateway.choose(kind, many && `${kind}Many`) !== kind;
    const mark = markFor(context, kind);
    const byRow = new Map<Row, Write[]>();
    const checked = intents.map((intent) => {
      assertAllowed(context, kind, intent);
      const { fields = mark, ifStill, row } = intent;
      // An undo holds only what it changes, whichever call sends it.
      const form = ifStill ? ({ kind: 'patch', ifStill, asUpdate: kind === 'update' } as const) : { kind };
      const follows = row && byRow.get(row);
      const write = this.#check(
        { id: this.#nextId(), ...form, rowId: row?.id ?? '', fields, url: list.url, filter: list.filter },
        typedOver || follows ? { ...intent, typedOver, follows } : intent,
      );
      if (row) byRow.set(row, [...(follows ?? []), write]);
      return write;
    });
    const outbox = this.outbox?.admit(intents.length) ? this.outbox : undefined;
    const parts = checked.map((write, index) => show(context, write, intents[index]));
    return new WritePlan(context, parts, { bulk, cause, outbox, stages: this.#stages, calls: this.#calls });
  }

  #check(write: Write, intent: Intent): Write {
    return this.#stages.reduce((soFar, stage) => stage.check?.(soFar, intent) ?? soFar, write);
  }
}
