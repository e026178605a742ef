import type { Outcome, Run } from 'ngrx-snap';
import { type Cause, deepEqual } from 'ngrx-snap/internal';
import type { Calls, Plan } from '../calls/calls';
import type { Gateway } from '../calls/gateway';
import type { Collection } from '../collection/collection';
import type { Query } from '../collection/settings';
import { type Fields, isFields, withChanges } from '../rows/fields';
import type { Ledger } from '../rows/ledger';
import type { Row, WriteKind } from '../rows/row';
import type { Intent, Rewrite, RowWrite } from './intent';
import { confirmedBy, matchAnswers } from './match-answers';
import { undoable } from './undoable';

/** A user's call. `inputs` are drafts, rows, patches or ids, as its kind demands. */
type Writer = (kind: WriteKind, many: boolean, inputs: readonly unknown[]) => Run<never>;

/** Enters writes in the ledger, sends those to one row one after another, and confirms or takes back each. */
export function createWriter(owner: Collection, gateway: Gateway, calls: Calls): Writer {
  function call(kind: WriteKind, many: boolean, inputs: readonly unknown[]): Run<never> {
    return calls.run(kind + (many ? 'Many' : 'One'), () => {
      const all = gateway.listOf(inputs).map((input) => toIntent(kind, input));
      // The same id twice asks for the same thing twice, and the second request could only fail.
      const intents = all[0]?.fields ? all : [...new Map(all.map((intent) => [intent.row, intent])).values()];
      const { ledger } = owner;
      const { source } = gateway;
      const cause: Cause = { origin: 'user' };
      let onEnd!: (taken: boolean) => void;
      const done = new Promise<boolean>((resolve) => (onEnd = resolve));
      const scope = source.ɵscope?.();
      const plan = planWrites(kind, many, intents, scope, cause);

      const steps =
        intents.length > 0 &&
        undoable(plan.parts, {
          softDelete: owner.settings.softDelete,
          canUpdate: !!source.update,
          rewrite: rewriter(ledger, many, scope),
        });
      if (steps) cause.undoable = { collection: owner.collection, done, ...steps };
      return { ...plan, onEnd: () => onEnd(plan.parts.some(({ outcome }) => outcome?.status === 'success')) };
    });
  }

  function rewriter(ledger: Ledger, many: boolean, scope: string | undefined): Rewrite {
    const listOf = ({ filter, sort, firstPage }: Query): unknown => [filter, sort, firstPage];
    const list = listOf(owner.answered);

    return (kind, intents, onWrites) =>
      new Promise((resolve) => {
        let planned = false;
        // Nobody awaits the run, so its failure is reported like that of any write that nobody looks at.
        calls.run(kind + (many ? 'Many' : 'One'), () => {
          if (ledger !== owner.ledger) return undefined;
          const belongs = deepEqual(list, listOf(owner.answered)) && scope === gateway.source.ɵscope?.();
          const placed = intents.map((intent) => ({ ...intent, belongs }));
          const plan = planWrites(kind, many, placed, scope, { origin: 'history' });
          planned = true;
          onWrites([...plan.parts]);

          return { ...plan, onEnd: () => resolve() };
        });
        if (!planned) resolve();
      });
  }

  function toIntent(kind: WriteKind, input: unknown): Intent {
    if (kind !== 'create' && kind !== 'update' && kind !== 'patch') return { row: gateway.rowFor(input) };
    if (!isFields(input)) throw gateway.error('invalid-input', `"${kind}" takes an object`);

    // Copied now, because the caller may go on changing it while the write waits for its turn.
    const fields = kind === 'patch' ? owner.identity.without(input) : { ...input };
    return {
      row: kind === 'create' ? undefined : gateway.rowFor(owner.identity.of(input)),
      fields: () => fields,
    };
  }

  function planWrites(
    kind: WriteKind,
    many: boolean,
    intents: readonly Intent[],
    scope: string | undefined,
    cause: Cause,
  ): Plan<RowWrite> {
    const { ledger, identity, settings } = owner;
    const route = intents.length ? gateway.choose(kind, many && `${kind}Many`) : kind;
    const bulk = route !== kind;
    const removes = kind === 'destroy' || (kind === 'delete' && !settings.softDelete);
    for (const { row, fields } of intents) {
      if (row && kind !== 'create') gateway.assertReachable(ledger, row);
      gateway.assertAllowed(kind === 'patch' ? 'update' : kind, kind === 'create' ? fields?.() : row?.shown);
    }

    const mark = markFor(kind);
    const writes = intents.map((intent) => {
      const { fields = () => mark, needs, merges } = intent;
      const row = kind === 'create' ? newRow(fields(), intent.row) : (intent.row as Row);
      const unheld = !row.confirmed && !row.writes.length && !row.gone;
      // Only the server knows whether a row that is not here belongs to this filter and page.
      const { belongs = kind === 'create' || !!row.confirmed || owner.holdsAll } = intent;
      const write: RowWrite = {
        kind,
        row,
        fields,
        needs,
        scope,
        before: needs?.after,
        // Set now, so that the writes of a large call keep one shape.
        madeAt: 0,
        sentAt: undefined,
        batch: undefined,
        after: undefined,
        outcome: undefined,
        joins:
          belongs && (kind === 'create' || kind === 'restore' || (kind !== 'delete' && unheld && !needs)),
        apply: (current) => {
          if (removes || (!current && kind !== 'create')) return undefined;
          const replaces = kind === 'create' || (kind === 'update' && !merges);
          return identity.assign(
            replaces ? { ...fields() } : withChanges(current as Fields, fields()),
            write.row.id,
          );
        },
      };
      ledger.begin(write);
      return write;
    });

    const payloadOf = (write: RowWrite): unknown => {
      const { id, confirmed = write.before } = write.row;
      if (kind === 'create')
        return identity.isTemporary(id)
          ? identity.without(write.fields())
          : identity.assign({ ...write.fields() }, id);
      if (kind === 'update') return write.apply(confirmed ?? {});
      return kind === 'patch' ? { id, changes: write.fields() } : id;
    };

    return {
      parts: writes,
      bulk,
      cause,
      idOf: ({ row }) => row.id,
      onStart: (batch) => writes.forEach((write) => (write.batch = batch)),
      isReady(write) {
        const first = write.row.writes[0] as RowWrite | undefined;
        return bulk ? first?.batch === write.batch : first === write;
      },
      request(parts, context) {
        const payloads = parts.map(payloadOf);
        for (const write of parts) write.sentAt ??= ledger.now();
        const args = bulk ? [payloads] : kind === 'patch' ? Object.values(payloads[0] as Fields) : payloads;
        return gateway.send(route, args, context, ledger, scope);
      },
      parse: (answer, parts) =>
        removes
          ? []
          : matchAnswers(!bulk ? [answer] : Array.isArray(answer) ? answer : [], parts, identity, gateway),
      accept(write, answer) {
        const { row } = write;
        const fields = confirmedBy(answer, write, identity);
        if (kind === 'create' && identity.isTemporary(identity.of(fields) ?? row.id)) {
          throw gateway.error('invalid-output', 'The source answered a create without an id');
        }
        write.after = ledger.confirm(write, fields);
        if (kind === 'delete' || kind === 'destroy') return row.id;
        return row.confirmed ?? write.after ?? identity.assign(write.fields(), row.id);
      },
      close: (write, outcome) => close(ledger, write, outcome),
    };
  }

  /** Takes a write back unless it succeeded. What it returns gives the next ones their turn. */
  function close(ledger: Ledger, write: RowWrite, outcome: Outcome<unknown>): () => void {
    const dropped = (outcome.status === 'success' ? [] : ledger.reject(write)) as RowWrite[];
    write.outcome = outcome;
    if (outcome.status === 'error') write.row.error = outcome.error;

    return () => {
      for (const later of dropped) later.batch?.end([later], later.needs ? { status: 'skipped' } : outcome);
      const [first] = write.row.writes as RowWrite[];
      first?.batch?.wake((write.row.writes as RowWrite[]).filter(({ batch }) => batch === first.batch));
      if (write.kind === 'create') for (const read of [...calls.reads]) read.wake();
    };
  }

  /** The record for a draft: under its own id if that is free, else under a temporary one. */
  function newRow(draft: Fields, earlier: Row | undefined): Row {
    const { ledger, identity } = owner;
    if (earlier) {
      if (ledger.holder(earlier.id) !== earlier) ledger.rename(earlier, ledger.temporaryId());
      return earlier;
    }
    const id = identity.of(draft);
    const holder = id === undefined ? id : ledger.holder(id);
    if (id === undefined || identity.isTemporary(id) || holder?.confirmed || holder?.writes.length) {
      return ledger.add(ledger.temporaryId());
    }
    return holder ?? ledger.add(id);
  }

  /** What a soft delete or a restore changes. A restored row gets `null` or no mark, as the other rows have it. */
  function markFor(kind: WriteKind): Fields {
    const { ledger, settings } = owner;
    const key = settings.softDelete;
    if (!key) return {};
    if (kind !== 'restore') return { [key]: new Date().toISOString() };
    const active = ledger.order.find(({ confirmed }) => confirmed && !confirmed[key])?.confirmed;
    return { [key]: active ? active[key] : null };
  }

  return call;
}
