// The stage for the `references` option. A write whose field holds the id of a row that is still being created waits
// for that create, and is sent with the real id.

import { DestroyRef, inject } from '@angular/core';
import type { EntityId } from '@ngrx/signals/entities';
import { type Outcome, SnapError } from 'ngrx-snap';
import { type Cause, isDestroyed, type Write } from 'ngrx-snap/internal';
import type { Gateway } from '../calls/gateway';
import type { Collection } from '../collection/collection';
import { type Fields, pickFields } from '../rows/fields';
import type { QueuedWrite, Row } from '../rows/row';
import { idsIn, mapIds, replaceId } from './replace-id';
import type { Stage } from './stage';

/** Each collection's line of writes, by its `page` signal, which a store and a named collection both have. */
export const LINES = /* @__PURE__ */ new WeakMap<object, { readonly references: References }>();

/** Hears that a create has ended. What it returns runs once that is shown. */
type CreateListener = (create: QueuedWrite, outcome: Outcome<unknown>) => (() => void) | void;

export class References implements Stage {
  /** The collection that each field refers to. */
  readonly #targets: [field: string, target: References][];
  /** Those of the collections that refer to this one. */
  readonly #listeners = new Set<CreateListener>();
  /** For each create, this collection's writes that hold its id. */
  readonly #holders = new Map<QueuedWrite, Set<QueuedWrite>>();
  /** For each write, the creates that it waits for. */
  readonly #awaited = new WeakMap<QueuedWrite, Set<QueuedWrite>>();
  /** Each stops listening to one target, unless writes still wait. */
  readonly #onIdle: (() => unknown)[] = [];
  readonly #owner: Collection;
  readonly #gateway: Gateway;

  /** Needs the store's injection context. */
  constructor(owner: Collection, gateway: Gateway) {
    this.#owner = owner;
    this.#gateway = gateway;
    this.#targets = Object.entries(owner.settings.references?.() ?? {}).map(([field, given]) => {
      const target = given === 'self' ? this : LINES.get(given?.page as object)?.references;
      if (target) return [field, target];
      throw new SnapError(
        'misuse',
        `references: "${field}" needs a store with withCrud, a named collection or 'self'.`,
      );
    });

    for (const target of new Set(this.#targets.map(([, one]) => one))) {
      const listener: CreateListener = (create, outcome) => this.#onCreateEnded(target, create, outcome);
      target.#listeners.add(listener);
      // The writes of a destroyed store are still sent, and may be waiting.
      const stopIfIdle = (): unknown => this.#holders.size || target.#listeners.delete(listener);
      inject(DestroyRef).onDestroy(stopIfIdle);
      this.#onIdle.push(stopIfIdle);
    }
  }

  /** The stage of the collection that each field refers to. */
  get targets(): readonly [field: string, target: References][] {
    return this.#targets;
  }

  /** The creates that a write waits for, by the field that refers to them. */
  awaitedBy(queued: QueuedWrite): { create: QueuedWrite; field?: string }[] {
    return [...(this.#awaited.get(queued) ?? [])].map((create) => {
      const refers = ([field, target]: [string, References]): boolean =>
        idsIn(this.#sentValues(queued.write), field).some((id) => target.#rowOf(id) === create.row);
      return { create, field: this.#targets.find(refers)?.[0] };
    });
  }

  /** The options, with real ids in their filter for those that have become known. */
  inFilter<Options extends { filter?: object }>(options: Options): Options {
    return options.filter ? { ...options, filter: this.#withRealIds(options.filter as Fields) } : options;
  }

  /** The same for the fields of a write. */
  inFields<Content extends Pick<Write, 'fields'>>(content: Content): Content {
    return { ...content, fields: this.#withRealIds(content.fields) };
  }

  /** Whether the filter names only parents that the server does not have, so that their list can only be empty. */
  awaitsParent(filter: object): boolean {
    return this.#targets.some(([field, target]) => {
      const ids = idsIn(filter as Fields, field);
      return ids.length > 0 && ids.every((id) => target.#isNotCreatedYet(id));
    });
  }

  check(write: Write): Write {
    if (!this.#targets.length) return write;
    const fields = this.#withRealIds(write.fields);
    for (const [field, target] of this.#targets) {
      const failed = idsIn(this.#sentValues({ ...write, fields }), field).find(
        (id) => target.#isNotCreatedYet(id) && !target.#rowOf(id)?.pendingCreate,
      );
      if (failed !== undefined) throw this.#neverCreated(field, target.#rowOf(failed)?.error);
    }
    return { ...write, fields, filter: this.#withRealIds(write.filter as Fields) };
  }

  enter(queued: QueuedWrite): void {
    const { write, call } = queued;
    for (const [field, target] of this.#targets) {
      const needed = idsIn(this.#sentValues(write), field);
      for (const id of [...needed, ...idsIn(write.filter as Fields, field)]) {
        const create = target.#rowOf(id)?.pendingCreate;
        // A bulk request cannot wait for a part of itself, and waiting only for earlier writes rules out a circle.
        if (!create || (create.call === call && (call.bulk || create.madeAt >= queued.madeAt))) continue;
        this.#holders.set(create, (this.#holders.get(create) ?? new Set()).add(queued));
        if (needed.includes(id))
          this.#awaited.set(queued, (this.#awaited.get(queued) ?? new Set()).add(create));
      }
    }
  }

  isReady(queued: QueuedWrite): boolean {
    return !this.#awaited.get(queued)?.size;
  }

  leave(queued: QueuedWrite, outcome: Outcome<unknown>): (() => void) | void {
    if (queued.write.kind !== 'create' || !this.#listeners.size) return;
    const afterwards = [...this.#listeners].map((listener) => listener(queued, outcome));
    return () => afterwards.forEach((next) => next?.());
  }

  #onCreateEnded(target: References, create: QueuedWrite, outcome: Outcome<unknown>): () => void {
    const owner = this.#owner;
    const holders = [...(this.#holders.get(create) ?? [])];
    const waiting = holders.filter((queued) => this.#awaited.get(queued)?.delete(create));
    this.#holders.delete(create);
    if (isDestroyed(owner.store)) for (const stop of this.#onIdle) stop();

    const fields = this.#targets.flatMap(([field, one]) => (one === target ? field : []));
    // A create that an outbox has cancelled succeeds without leaving a row.
    if (outcome.status !== 'success' || !create.after) {
      const error = this.#neverCreated(
        fields.join('" or "'),
        outcome.status === 'error' ? outcome.error : undefined,
      );
      return () => waiting.forEach((queued) => queued.call.end([queued], { status: 'error', error }));
    }
    if (create.row.id !== create.write.rowId) {
      owner.beginChange();
      replaceId(owner, holders, fields, { from: create.write.rowId, to: create.row.id });
      // The children show the new id when their parent does, which may wait for further answers.
      const cause: Cause = { label: 'reference resolved', origin: 'remote' };
      if (target !== this) target.#owner.publishSoon(cause, { more: true, then: () => owner.publish(cause) });
    }
    return () => waiting.forEach((queued) => queued.call.wake([queued]));
  }

  /** What a write sends: its fields, and the part of its filter that is in the URL. */
  #sentValues({ fields, filter }: Write): Fields {
    return { ...pickFields(filter as Fields, this.#gateway.parentFields()), ...fields };
  }

  #withRealIds(values: Fields): Fields {
    return this.#targets.reduce((soFar, [field, target]) => {
      // A row also gets a new id when it is created again, by an undo or a redo.
      const realId = (id: EntityId): EntityId => {
        const row = target.#rowOf(id);
        return row && row.key !== String(id) ? row.id : id;
      };
      return mapIds(soFar, field, realId);
    }, values);
  }

  #rowOf(id: EntityId): Row | undefined {
    return this.#owner.ledger.rows.find(id);
  }

  #isNotCreatedYet(id: EntityId): boolean {
    return this.#owner.identity.isTemporary(id) || !!this.#rowOf(id)?.pendingCreate;
  }

  #neverCreated(field: string, cause: unknown): SnapError {
    return this.#gateway.error('not-found', `The row that "${field}" refers to was never created`, cause);
  }
}
