import { inject } from '@angular/core';
import { SnapError } from 'ngrx-snap';
import { type Exchange, isThenable, request, rolesOf, validate, wait } from 'ngrx-snap/internal';
import type { Collection } from '../collection/collection';
import { CRUD_POLICY, type CrudAction, type CrudPolicy } from '../crud-policy';
import type { DataSource, SourceCall, SourceContext } from '../data-source';
import type { ListKey } from '../lists/query';
import { copyEtag } from '../rows/etags';
import type { Fields } from '../rows/fields';
import { isFormData } from '../rest/requests/multipart';
import { isId, isRoundedId, ROUNDED_ID } from '../rows/identity';
import type { Row } from '../rows/row';
import type { Rows } from '../rows/rows';

/** What a source is told of a request, besides its arguments. */
interface RequestDetails extends ListKey {
  readonly idempotencyKey?: string;
  readonly version?: unknown;
}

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
  choose<Call extends SourceCall>(single: Call, many?: Call | false): Call {
    const call = many && this.source[many] ? many : single;
    if (this.source[call]) return call;
    throw this.error('unsupported', `The source has no "${call}"`);
  }

  /** Checks what the app has passed to a call. */
  listOf<T>(inputs: readonly T[]): readonly T[] {
    if (!Array.isArray(inputs)) throw this.error('invalid-input', 'A call for many rows takes an array');
    if (inputs.some(isFormData))
      throw this.error('invalid-input', 'A FormData is no row. Pass an object that holds the files');
    return inputs;
  }

  /** Where a call made now would go, for a source whose URL changes. */
  url(): string | undefined {
    return this.source.ɵurl?.();
  }

  /** The fields of a row or the filter that are a part of the URL. */
  parentFields(): readonly string[] {
    return this.source.ɵparentFields?.() ?? [];
  }

  /** The row that a call names. */
  rowFor(id: unknown): Row {
    if (!isId(id)) throw this.error('invalid-input', 'The call lacks an id');
    if (isRoundedId(id)) throw this.error('invalid-input', ROUNDED_ID);
    const { rows } = this.#owner.ledger;
    const row = rows.find(id) ?? rows.add(id);
    row.pinned = true;
    return row;
  }

  /** Refuses a row that the server never had, or whose id has passed to another. */
  assertReachable(rows: Rows, row: Row): void {
    const unborn = rows.identity.isTemporary(row.id) && !row.writes.length;
    if (!unborn && rows.holder(row.id) === row) return;
    throw this.error('not-found', `The row ${unborn ? 'was never created' : 'is gone'}`, row.error);
  }

  request(call: SourceCall, args: unknown[], rows: Rows, details: RequestDetails): Exchange<unknown> {
    const { settings, identity, sessions } = this.#owner;
    return request((run) => {
      const session = sessions?.current();
      const context: SourceContext<Fields> = {
        get abortSignal() {
          return run.abortSignal;
        },
        idKey: identity.key,
        softDelete: settings.softDelete,
        idOf: (row) => identity.of(row),
        confirmed: (id) => rows.find(id)?.confirmed,
        idempotencyKey: details.idempotencyKey,
        version: details.version,
        ɵlocking: settings.locking,
        ɵtransfersState: rolesOf(this.#owner.store).transfersState,
        ɵurl: details.url,
        ɵfilter: details.filter,
        ɵuserLeft: () => !!session?.hasEnded(),
      };
      return (this.source[call] as (...args: unknown[]) => unknown)(...args, context);
    });
  }

  /** Reads rows by id. Gives an item for each, or `undefined` where the source has none. */
  *readById(
    route: 'getOne' | 'getMany',
    asked: readonly Row[],
    rows: Rows,
    key: ListKey,
  ): Exchange<(Fields | undefined)[]> {
    const bulk = route === 'getMany';
    const ids = asked.map((row) => row.id);
    const answer = yield* this.request(route, [bulk ? ids : ids[0]], rows, key);
    const items = yield* this.parseRows(bulk ? answer : answer ? [answer] : []);
    // A row that was asked for by a slug, or by its id as text, would take the place of another.
    if (items.some((item) => isRoundedId(rows.identity.of(item))))
      throw this.error('invalid-output', ROUNDED_ID);
    if (!bulk) return [items[0]];

    const byKey = new Map(items.map((item) => [String(rows.identity.of(item)), item]));
    return asked.map((row) => byKey.get(row.key));
  }

  /** What the schema makes of each item, except of those that are `exempt`. */
  *validate(items: readonly unknown[], exempt?: (item: unknown) => boolean): Exchange<unknown[]> {
    const { schema } = this.#owner.settings;
    if (!schema) return items as unknown[];

    const results: unknown[] = [];
    try {
      for (const item of items) {
        results.push(
          exempt?.(item) ? item : validate(schema, item, 'invalid-output', `A row${this.#place()}`),
        );
      }
    } catch (error) {
      // Earlier rows may still be with an asynchronous schema, and their rejections need a handler.
      results.push(Promise.reject(error));
    }
    const parsed = yield* wait(results.some(isThenable) ? Promise.all(results) : results);
    parsed.forEach((row, index) => copyEtag(items[index], row));
    return parsed;
  }

  /** Checks the rows that a read has brought. */
  *parseRows(items: unknown): Exchange<Fields[]> {
    if (!Array.isArray(items)) throw this.error('invalid-output', 'The source answered with no list of rows');
    const rows = yield* this.validate(items);
    const ids = rows.map((row) => this.#owner.identity.of(row));
    this.assertDistinct(ids);
    const index = ids.indexOf(undefined);
    if (index < 0) return rows as Fields[];
    throw this.error(
      'invalid-output',
      `Check "idKey" or "selectId": row ${index + 1} of the answer has no id`,
    );
  }

  /** Refuses rows that may have become one because their ids were rounded. */
  assertDistinct(ids: readonly unknown[]): void {
    const rounded = ids.filter(isRoundedId);
    if (new Set(rounded).size < rounded.length) throw this.error('invalid-output', ROUNDED_ID);
  }

  error(code: SnapError['code'], message: string, cause?: unknown): SnapError {
    return new SnapError(code, `${message}${this.#place()}.`, cause ? { cause } : {});
  }

  #place(): string {
    const name = this.#owner.settings.name ?? this.#owner.collection;
    return name && ` in "${name}"`;
  }
}
