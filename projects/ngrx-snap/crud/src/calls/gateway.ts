import { inject } from '@angular/core';
import type { EntityId } from '@ngrx/signals/entities';
import { SnapError } from 'ngrx-snap';
import { isThenable, type RunContext, validate } from 'ngrx-snap/internal';
import type { Collection } from '../collection/collection';
import { CRUD_POLICY, type CrudAction, type CrudPolicy } from '../crud-policy';
import type { DataSource, SourceCall, SourceContext } from '../data-source';
import type { Fields } from '../rows/fields';
import { isId } from '../rows/identity';
import type { Ledger } from '../rows/ledger';
import type { Row } from '../rows/row';

/** A collection's way to its source, with the checks on what goes out and on what comes back. */
export class Gateway {
  readonly source: DataSource<Fields>;
  readonly #policies: (CrudPolicy<Fields> | null | undefined)[];
  readonly #owner: Collection;

  constructor(owner: Collection) {
    this.#owner = owner;
    this.source = owner.settings.source();
    this.#policies = [inject(CRUD_POLICY, { optional: true }), owner.settings.policy?.()];
  }

  can(action: CrudAction, entity?: Fields): boolean {
    return this.#policies.every((policy) => !policy || policy(action, entity, this.#owner.settings.name));
  }

  assertAllowed(action: CrudAction, entity?: Fields): void {
    if (!this.can(action, entity)) throw this.error('forbidden', `The policy does not allow "${action}"`);
  }

  /** The source's call for one row or, if it has one, for many. */
  choose(single: SourceCall, many?: SourceCall | false): SourceCall {
    const call = many && this.source[many] ? many : single;
    if (this.source[call]) return call;
    throw this.error('unsupported', `The source has no "${call}"`);
  }

  listOf<T>(inputs: readonly T[]): readonly T[] {
    if (Array.isArray(inputs)) return inputs;
    throw this.error('invalid-input', 'A call for many rows takes an array');
  }

  /** The record of the row that a call names. */
  rowFor(id: unknown): Row {
    if (!isId(id)) throw this.error('invalid-input', 'The call lacks an id');
    const { ledger } = this.#owner;
    const row = ledger.find(id) ?? ledger.add(id);
    row.named = true;
    return row;
  }

  /** Refuses a row that the server never had, or whose id has passed to another. */
  assertReachable(ledger: Ledger, row: Row): void {
    const unborn = ledger.identity.isTemporary(row.id) && !row.writes.length;
    if (!unborn && ledger.holder(row.id) === row) return;
    throw this.error('not-found', `The row ${unborn ? 'was never created' : 'is gone'}`, row.error);
  }

  send(call: SourceCall, args: unknown[], run: RunContext, ledger: Ledger, scope?: string): unknown {
    const session = this.#owner.sessions?.current();
    const context: SourceContext<Fields> = {
      get abortSignal() {
        return run.abortSignal;
      },
      idKey: ledger.identity.key,
      softDelete: this.#owner.settings.softDelete,
      idOf: (row) => ledger.identity.of(row),
      confirmed: (id: EntityId) => ledger.find(id)?.confirmed,
      ɵscope: scope,
      ɵuserLeft: () => !!session?.hasEnded(),
    };
    return (this.source[call] as (...args: unknown[]) => unknown)(...args, context);
  }

  /** What the schema makes of each item, except of those that are `exempt`. */
  validate(items: readonly unknown[], exempt?: (item: unknown) => boolean): unknown[] | Promise<unknown[]> {
    const { schema } = this.#owner.settings;
    if (!schema) return items as unknown[];

    const parsed: unknown[] = [];
    try {
      for (const item of items) {
        parsed.push(
          exempt?.(item) ? item : validate(schema, item, 'invalid-output', `A row${this.#place()}`),
        );
      }
    } catch (error) {
      // Earlier rows may still be with an asynchronous schema, and their rejections need a handler.
      parsed.push(Promise.reject(error));
    }
    return parsed.some(isThenable) ? Promise.all(parsed) : parsed;
  }

  error(code: SnapError['code'], message: string, cause?: unknown): SnapError {
    return new SnapError(code, `${message}${this.#place()}.`, cause ? { cause } : {});
  }

  #place(): string {
    const name = this.#owner.settings.name ?? this.#owner.collection;
    return name && ` in "${name}"`;
  }
}
