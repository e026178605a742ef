import { untracked } from '@angular/core';
import { SnapError } from 'ngrx-snap';
import type { WritePort } from 'ngrx-snap/internal';
import type { Calls } from '../calls/calls';
import { QueuedWrite } from '../rows/row';
import { moveTo } from '../rows/write-queue';
import type { References } from './references';
import { mayRepeat } from './stages/send';
import type { WriteLine } from './write-line';

const PORTS = /* @__PURE__ */ new WeakMap<References, WritePort>();

/** What an outbox may do with a collection's line of writes. */
export function createWritePort(line: WriteLine, { lastError }: Calls, refresh: () => void): WritePort {
  const { owner, gateway, references } = line;
  const { identity } = owner;
  const targets = new Map<string, WritePort>();

  const port: WritePort = {
    name: owner.collection,
    references: targets,
    refresh,
    attach(stage) {
      line.outbox = stage;
      identity.madeUpIdsAreStored = true;
    },
    restore: (write, options) => untracked(() => line.restore(write, options)),
    forgetError(rowId, error) {
      const row = owner.ledger.rows.find(rowId);
      if (row && row.error === error) row.error = undefined;
      const last = untracked(lastError);
      const isPartOfLast = last instanceof SnapError && last.failures?.some((one) => one.error === error);
      if (last === error || isPartOfLast) lastError.set(undefined);
      owner.touch();
    },
    moveTo(queued: QueuedWrite, index) {
      moveTo(owner.ledger.rows, queued, index);
      queued.call.wake([queued]);
    },
    noteTemporaryId(id, real) {
      identity.markTemporary(id);
      if (real !== undefined) owner.ledger.rows.alias(id, real);
    },
    isTemporary: (id) => identity.isTemporary(id),
    parentsOf(queued: QueuedWrite) {
      const create = queued.row.pendingCreate;
      return [...(create && create !== queued ? [{ create }] : []), ...references.awaitedBy(queued)];
    },
    awaitsParent: (queued: QueuedWrite) => !references.isReady(queued),
    *probe() {
      const { filter } = owner.asked;
      const query = { filter, sort: undefined, page: 1, pageSize: 1 };
      if (gateway.source.getAll)
        yield* gateway.request('getAll', [query], owner.ledger.rows, { url: gateway.url(), filter });
    },
    honoursKeys: () => !!gateway.source.idempotent,
    mayRepeat: (queued: QueuedWrite) => mayRepeat({ owner, gateway, ledger: owner.ledger }, [queued]),
    twinsOf: ({ kind, fields }) =>
      kind === 'create' ? owner.ledger.rows.twinsOf(fields).map(({ id }) => id) : [],
    noteSending(queued: QueuedWrite, write) {
      // From now on a list may bring its row.
      if (write.kind !== 'create') return;
      queued.sentAt ??= owner.ledger.rows.now();
      queued.sentAs = write;
    },
    carrying(queued: QueuedWrite, write) {
      port.noteSending(queued, write);
      queued.sentAt ??= owner.ledger.rows.now();
      return Object.assign(new QueuedWrite(write, queued.row, queued.madeAt), queued, { write });
    },
  };
  PORTS.set(references, port);
  for (const [field, target] of references.targets) targets.set(field, PORTS.get(target) as WritePort);
  return port;
}
