// The stage for the `locking` option: a write carries the version that it is based on. If the server refuses it, the
// row is read again, and the write is put on top of the other change, found to be done, or failed as a conflict.

import { deepEqual, type Exchange, LATER, saysRowIsGone, type Write } from 'ngrx-snap/internal';
import type { Collection } from '../collection/collection';
import { ETAG_FIELD, ETAGS } from '../rows/etags';
import { type Fields, withChanges } from '../rows/fields';
import type { QueuedWrite } from '../rows/row';
import { readAgain } from '../writes/read-again';
import { amend, type Intent, type Send, type Stage, type StageContext } from '../writes/stage';
import { applyWrite, isRemoval } from '../writes/write';
import { Bases } from './bases';
import { compare } from './compare';
import { fieldsOnTopOf } from './edits';
import { withBase } from './with-base';

const MAX_RESENDS = 3;

export class LockingStage implements Stage {
  readonly #owner: Collection;
  readonly #field: string;
  readonly #bases: Bases;

  /** `field` holds a row's version or its ETag. */
  constructor(owner: Collection, field: string) {
    this.#owner = owner;
    this.#field = field;
    this.#bases = new Bases(field);
    owner.beforeReplace = (row) => this.#bases.remember(row);
  }

  check(write: Write, intent: Intent): Write {
    const { row } = intent;
    if (!row || write.kind === 'create') return write;
    const { rows } = this.#owner.ledger;
    return withBase(write, intent, { row, rows, bases: this.#bases, field: this.#field });
  }

  *send(writes: QueuedWrite[], next: Send, context: StageContext): ReturnType<Send> {
    const [queued] = writes;
    if (queued.write.kind === 'create') return yield* next(writes);
    for (const one of writes) this.#followBase(one);
    if (queued.call.bulk) return yield* this.#sendTogether(writes, next);

    for (let resends = 0; ; resends++) {
      let refusal: unknown;
      try {
        if (queued.write.version !== undefined) return yield* next(writes);
      } catch (error) {
        if (!isConflict(error) || !context.gateway.source.getOne) throw error;
        refusal = error;
      }
      const theirs = yield* this.#readAgain(queued, context);
      if (!theirs) return [];
      const isDone = this.#resolve(queued, theirs, context, { refusal, mayResend: resends < MAX_RESENDS });
      if (isDone) return [theirs];
    }
  }

  leave({ write, sentAs, row, after }: QueuedWrite): void {
    if (after) this.#bases.moveOn(row, sentAs ?? write, after);
  }

  /** The base may have moved since the write was made, and a form's untouched fields go with it. */
  #followBase(queued: QueuedWrite): void {
    const { write } = queued;
    if (!write.base || !write.replaced) return;
    const fields = fieldsOnTopOf(write.base, write);
    // A patch loses its own version, since `Write.version` is sent.
    const isPatch = write.kind === 'patch';
    queued.write = { ...write, fields: isPatch ? withChanges(fields, { [this.#field]: undefined }) : fields };
  }

  /** A bulk request has no room for ETags, and does not say which row it was refused for. */
  *#sendTogether(writes: QueuedWrite[], next: Send): ReturnType<Send> {
    const [{ call }] = writes;
    const carriesVersions =
      this.#field !== ETAG_FIELD && writes.every((one) => one.write.version !== undefined);
    try {
      if (carriesVersions) return yield* next(writes);
    } catch (error) {
      if (!isConflict(error)) throw error;
    }
    call.bulk = false;
    return LATER;
  }

  /** Gives the server's row, or nothing if one that is to be removed has gone already. */
  *#readAgain(queued: QueuedWrite, context: StageContext): Exchange<Fields | undefined> {
    try {
      const [theirs] = yield* readAgain(context, context.gateway.choose('getOne'), [queued]);
      return theirs;
    } catch (error) {
      if (isRemoval(queued.write.kind, context.ledger.rows.settings) && saysRowIsGone(error))
        return undefined;
      throw error;
    }
  }

  /** Puts the write on top of their row, or throws. Returns whether that row has its values already. */
  #resolve(
    queued: QueuedWrite,
    theirs: Fields,
    { gateway, ledger: { rows } }: StageContext,
    { refusal, mayResend }: { refusal: unknown; mayResend: boolean },
  ): boolean {
    const { write, row } = queued;
    const version = (this.#field === ETAG_FIELD ? ETAGS.get(theirs) : undefined) ?? theirs[this.#field];
    if (version === undefined) throw gateway.error('invalid-output', this.#whyNoVersion());
    // The row has not changed, so the server meant something else, such as a name that is taken.
    if (refusal && deepEqual(version, write.version)) throw refusal;

    const { softDelete } = rows.settings;
    const verdict = compare(write, {
      theirs,
      ignored: [this.#field, rows.identity.key],
      wasRefused: !!refusal,
      isRepeat: !!queued.isRepeat,
      softDelete,
    });
    if (verdict.kind === 'done') {
      // The row's other changes must not pass as this write's: later writes and an undo would overwrite them.
      if (verdict.rebased) amend(rows, queued, { ...verdict.rebased, version });
      return true;
    }
    if (verdict.kind === 'conflict' || !mayResend) {
      const { base = theirs } = write;
      const fields = verdict.kind === 'conflict' ? verdict.fields : [];
      const what = fields.length
        ? `has changed ${fields.map((key) => `"${key}"`).join(', ')} of the row`
        : 'keeps changing the row';
      const conflict = { base, mine: applyWrite(write, base, row.id, rows), theirs, fields };
      throw Object.assign(gateway.error('conflict', `Somebody else ${what}`, refusal), { conflict });
    }
    const keyRevision = (write.keyRevision ?? 0) + (refusal ? 1 : 0);
    amend(rows, queued, { ...verdict.rebased, version, keyRevision });
    queued.before = row.confirmed ?? theirs;
    queued.sentAt = undefined;
    queued.pushes = undefined;
    return false;
  }

  #whyNoVersion(): string {
    if (this.#field !== ETAG_FIELD) return `byVersion found no "${this.#field}" in the row`;
    return 'byEtag found no strong ETag. A server on another origin must name it in Access-Control-Expose-Headers';
  }
}

function isConflict(error: unknown): boolean {
  const { status, code } = (error ?? {}) as { status?: number; code?: string };
  return status === 409 || status === 412 || code === 'conflict';
}
