import type { EntityId } from '@ngrx/signals/entities';
import { SnapError } from 'ngrx-snap';
import type { CrudQuery, DataSource, SourceCall, SourceContext } from 'ngrx-snap/crud';
import { fakeCalls, type FakeControls } from './fake-calls';
import { type Fields, matchesFilter, toPage } from './fake-list';

/** Options of `fakeSource`. */
export interface FakeSourceOptions<Entity, Filter = object> {
  /** It has the `...Many` calls, each of which fails or succeeds as a whole. Default: `false`. */
  bulk?: boolean;
  /** Whether a row belongs in a list. Default: each field of the filter is matched with the row's of that name. */
  matches?: (row: Entity, filter: Filter) => boolean;
  /** Makes the id of each new row. Default: the draft's own, or the next number, as text among text ids. */
  nextId?: () => EntityId;
  /** `'cursor'` answers each page with `next` and no total. Default: `'page'`. */
  paging?: 'page' | 'cursor';
  /** The most rows that a page holds, whatever is asked for. Default: no limit. */
  maxPageSize?: number;
  /** The field that counts a row's writes. A write that carries another value fails with `conflict`. Default: none. */
  version?: Extract<keyof Entity, string>;
  /** A write that comes again with the same `idempotencyKey` gets its first answer. Default: `false`. */
  idempotent?: boolean;
}

/** A `DataSource` in memory, with the controls to steer it. */
export interface FakeSource<Entity, Filter = object> extends DataSource<Entity, Filter>, FakeControls {
  /** The rows as the server has them. Assign to it to play another user. */
  rows: readonly Entity[];
}

type Context = Partial<SourceContext<Fields>>;

/**
 * A `DataSource` for tests. It filters, sorts and pages, records its calls, and can hold, release or fail any of
 * them. It learns `idKey`, `selectId` and `softDelete` from the store that calls it.
 *
 * @example
 * const source = fakeSource([{ id: 1, title: 'Emma' }]);
 * source.failNext('patch');
 */
export function fakeSource<Entity extends object, Filter = object>(
  rows?: readonly Entity[],
  options?: FakeSourceOptions<Entity, Filter>,
): FakeSource<Entity, Filter>;
export function fakeSource(
  rows: readonly Fields[] = [],
  options: FakeSourceOptions<Fields> = {},
): FakeSource<Fields> {
  const { bulk, matches, nextId, version, idempotent } = options;
  const idOf = (row: Fields, context: Context): unknown => (context.idOf ? context.idOf(row) : row['id']);
  const lookUp = (id: unknown, context: Context): Fields | undefined =>
    source.rows.find((row) => String(idOf(row, context)) === String(id));
  /** The order in which the ids were first listed, which a cursor can name after its row has gone. */
  const arrivals = new Map<unknown, number>();
  const answers = new Map<string, unknown>();
  let lastId = 0;

  function find(id: unknown, context: Context): Fields {
    const row = lookUp(id, context);
    if (row) return row;
    throw new SnapError('not-found', `fakeSource has no row with the id ${String(id)}.`);
  }

  /** The row that a write changes. `sent` are the write's fields. */
  function findToWrite(id: unknown, context: Context, sent?: Fields): Fields {
    const row = find(id, context);
    const expected = version ? (sent?.[version] ?? context.version) : undefined;
    if (!version || expected === undefined || expected === row[version]) return row;
    throw new SnapError('conflict', `fakeSource has another version of the row ${String(id)}.`);
  }

  function replace(id: unknown, context: Context, change: (row: Fields) => Fields, sent?: Fields): Fields {
    const old = findToWrite(id, context, sent);
    const changed = { ...change(old), ...(version && { [version]: Number(old[version] ?? 0) + 1 }) };
    const row = Object.fromEntries(Object.entries(changed).filter(([, value]) => value !== undefined));
    Object.setPrototypeOf(row, Object.getPrototypeOf(old));
    source.rows = source.rows.map((other) => (other === old ? row : other));
    return row;
  }

  function create(draft: Fields, context: Context): Fields {
    const key = context.idOf ? context.idKey : 'id';
    const ids = source.rows.map((row) => idOf(row, context));
    lastId = ids.reduce((max: number, id) => Math.max(max, Number(id) || 0), lastId);
    const count = (): EntityId => (typeof ids[0] === 'string' ? String(++lastId) : ++lastId);

    const row = key ? { ...draft, [key]: nextId?.() ?? draft[key] ?? count() } : { ...draft };
    if (version) row[version] = 1;
    if (lookUp(idOf(row, context), context)) {
      throw new SnapError(
        'conflict',
        `fakeSource has a row with the id ${String(idOf(row, context))} already.`,
      );
    }
    source.rows = [...source.rows, row];
    return row;
  }

  function destroy(id: EntityId, context: Context): void {
    const old = findToWrite(id, context);
    lastId = Math.max(lastId, Number(id) || 0);
    source.rows = source.rows.filter((row) => row !== old);
  }

  function list({ filter = {}, ...query }: Partial<CrudQuery<Fields>> = {}, context: Context): object {
    const properties = new Set(source.rows.flatMap(Object.keys));
    const found = source.rows.filter((row) =>
      matches ? matches(row, filter) : matchesFilter(row, filter, properties),
    );
    for (const row of source.rows)
      if (!arrivals.has(idOf(row, context))) arrivals.set(idOf(row, context), arrivals.size);
    const page = toPage(found, query, {
      ...options,
      arrivalOf: (row) => arrivals.get(idOf(row, context)) as number,
    });
    return { ...page, items: page.items.map(copy) };
  }

  const mark = (id: EntityId, context: Context, time: string | null): Fields =>
    replace(id, context, (row) => (context.softDelete ? { ...row, [context.softDelete]: time } : row));

  // The calls that write one row, each with what its `...Many` form has a list of.
  const writes: Record<string, (item: never, context: Context) => Fields | void> = {
    create,
    update: (row: Fields, context) => replace(idOf(row, context), context, () => row, row),
    patch: ({ id, changes }: { id: EntityId; changes: Fields }, context) =>
      replace(id, context, (row) => ({ ...row, ...changes }), changes),
    delete: (id: EntityId, context) =>
      context.softDelete ? mark(id, context, new Date().toISOString()) : destroy(id, context),
    restore: (id: EntityId, context) => mark(id, context, null),
    destroy,
  };

  const handlers: Record<string, (input: never, context: Context) => unknown> = {
    getAll: list,
    getOne: (id: EntityId, context) => copy(find(id, context)),
  };
  if (bulk)
    handlers['getMany'] = (ids: EntityId[], context) => ids.flatMap((id) => copy(lookUp(id, context)) ?? []);
  for (const [name, write] of Object.entries(writes)) {
    handlers[name] = (item, context) => copy(write(item, context));
    if (!bulk) continue;
    handlers[`${name}Many`] = (items: never[], context) => {
      const before = source.rows;
      try {
        return items.flatMap(
          (item, index) =>
            copy(write(item, { ...context, version: (context.version as unknown[] | undefined)?.[index] })) ??
            [],
        );
      } catch (error) {
        source.rows = before;
        throw error;
      }
    };
  }

  const names = Object.keys(handlers) as SourceCall[];
  const [controls, receive] = fakeCalls(names);
  const methods = names.map((name) => {
    const method = (...all: unknown[]): Promise<unknown> => {
      const args = all.slice(0, name === 'patch' ? 2 : 1);
      const context: Context = all[args.length] ?? {};
      const input = name === 'patch' ? { id: args[0], changes: args[1] } : args[0];
      const key = idempotent ? context.idempotencyKey : undefined;
      return receive(name, args, context.abortSignal, () => {
        if (key === undefined) return handlers[name](input as never, context);
        if (!answers.has(key)) answers.set(key, handlers[name](input as never, context));
        return answers.get(key);
      });
    };
    return [name, method];
  });
  const source: FakeSource<Fields> = {
    ...Object.fromEntries(methods),
    ...controls,
    idempotent,
    rows: [...rows],
  };
  return source;
}

/** A server never answers with the very object that it was given. */
function copy(row: Fields | undefined | void): Fields | undefined {
  return row ? Object.setPrototypeOf({ ...row }, Object.getPrototypeOf(row)) : undefined;
}
