// The stage for the `locking` option: a write carries the version that it is based on. If the server refuses it, the
// row is read again, and the write is put on top of the other change, found to be done, or failed as a conflict.

import { deepEqual, type Exchange, LATER, saysRowIsGone, type Write } from 'ngrx-snap/internal';
import type { Collection } from '../collection/collection';
import { ETAG_FIELD, ETAGS } from '../rows/etags';
import { agreeOn, type Fields, inClassOf, pickFields, withChanges } from '../rows/fields';
import type { QueuedWrite, Row } from '../rows/row';
import { readAgain } from '../writes/read-again';
import { amend, type Intent, type Send, type Stage, type StageContext } from '../writes/stage';
import { applyWrite, isEdit, isRemoval, untouchedBy } from '../writes/write';
import { Bases } from './bases';
import { compare } from './compare';
import { rebaseRetry } from './rebase-retry';

const MAX_RESENDS = 3;

export class LockingStage implements Stage {
  readonly #field: string;
  readonly #bases: Bases;

  /** `field` holds a row's version or its ETag. */
  constructor(owner: Collection, field: string) {
    this.#field = field;
    this.#bases = new Bases(field);
    owner.beforeReplace = (row) => this.#bases.remember(row);
  }

  check(write: Write, intent: Intent): Write {
    const { row } = intent;
    if (!row || write.kind === 'create') return write;
    return this.#withoutStaleFields({ ...write, ...this.#baseOf(write, row, intent) }, row, intent);
  }

  #baseOf(write: Write, row: Row, { reverses, isRestored, retry, replaced = {} }: Intent): Partial<Write> {
    const { kind, base, version } = write;
    if (retry && isEdit(kind) && base)
      return rebaseRetry({ ...write, base }, retry, { row, bases: this.#bases, field: this.#field });
    if (isRestored) return !retry?.insists && (base || version !== undefined) ? {} : this.#bases.of(row);
    const { optimistic, confirmed } = row;
    // Nobody knows the version of what the form has shown, so the row is read first.
    if (confirmed && Object.keys(replaced).some((key) => !agreeOn(key, replaced, optimistic)))
      return { base: withChanges(confirmed, replaced) };
    // The row of an undo may be on another page by now.
    if (reverses?.after && !confirmed) return { base: reverses.after, version: reverses.after[this.#field] };
    return this.#bases.forWrite(row, reverses ? {} : write.fields);
  }

  /**
   * A patch must not show on a newer row what is no change of the user's, since a form would pick that up. These are its
   * version, for which `Write.version` is sent, and the untouched fields that somebody else has changed.
   */
  #withoutStaleFields(write: Write, { confirmed, writes }: Row, { isRestored }: Intent): Write {
    const { kind, fields, base } = write;
    if (kind !== 'patch') return write;
    const isUntouched = untouchedBy(write, writes);
    const isOutdated = (key: string): boolean =>
      !isRestored && !!confirmed && !agreeOn(key, base, confirmed) && isUntouched(key);
    const keys = Object.keys(fields);
    const others = keys.filter((key) => key !== this.#field && !isOutdated(key));
    if (others.length === keys.length) return write;
    return { ...write, fields: inClassOf(fields, pickFields(fields, others)) };
  }

  *send(writes: QueuedWrite[], next: Send, context: StageContext): ReturnType<Send> {
    const [queued] = writes;
    if (queued.write.kind === 'create') return yield* next(writes);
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

  leave({ write, sentAs, sentAt, row, after, outcome }: QueuedWrite): void {
    if (after) return this.#bases.moveOn(row, sentAs ?? write, after);
    // Its row was read again, and that has shown a conflict, or that nothing is left to send after a lost answer.
    const hasMetNewerRow =
      outcome?.status === 'error' ? isConflict(outcome.error) : outcome?.status === 'success' && !!sentAt;
    if (hasMetNewerRow) this.#bases.keepTakenBack(row, sentAs ?? write);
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
