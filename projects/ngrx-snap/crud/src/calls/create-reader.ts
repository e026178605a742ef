import type { EntityId } from '@ngrx/signals/entities';
import type { Run } from 'ngrx-snap';
import { andThen, deepEqual } from 'ngrx-snap/internal';
import type { Collection } from '../collection/collection';
import type { Query } from '../collection/settings';
import type { CrudPage } from '../data-source';
import type { Fields } from '../rows/fields';
import { latest, type Row } from '../rows/row';
import type { Batch } from './batch';
import type { Calls, Plan } from './calls';
import type { Gateway } from './gateway';

interface Reader {
  /** Loads one page in place of the rows. `change` says how its query differs from the one that is shown. */
  load: (method: string, change?: (query: Query) => Partial<Query>) => Run<never>;
  loadMore: (hasNextPage: () => boolean) => Run<never>;
  get: (call: 'getOne' | 'getMany', ids: readonly EntityId[], onRow?: () => void) => Run<never>;
}

/** Loads lists and rows. */
export function createReader(owner: Collection, gateway: Gateway, calls: Calls): Reader {
  let newest: Batch<Query> | undefined;

  function load(method: string, change?: (query: Query) => Partial<Query>): Run<never> {
    const prepare = (): Plan<Query> => {
      const { asked } = owner;
      const query = { ...asked, page: asked.firstPage, ...change?.(asked) };
      query.firstPage = query.page;
      if (!Number.isInteger(query.page) || query.page < 1) {
        throw gateway.error('invalid-input', 'Pages are whole numbers from 1');
      }
      return planList(deepEqual(query, asked) ? asked : query);
    };
    return calls.run('getAll', prepare, method);
  }

  function loadMore(hasNextPage: () => boolean): Run<never> {
    const prepare = (): Plan<Query> | undefined => {
      const { asked, answered, listing, ledger } = owner;
      if (listing) return undefined;
      // There is nothing to append to without rows, or after a new query has failed.
      if (asked !== answered || !ledger.order.length) return planList({ ...asked, page: asked.firstPage });
      return hasNextPage() ? planList({ ...asked, page: asked.page + 1 }) : undefined;
    };
    return calls.run('getAll', prepare, 'loadMore');
  }

  function get(call: 'getOne' | 'getMany', ids: readonly EntityId[], onRow?: () => void): Run<never> {
    return calls.run(call, (): Plan<Row> => {
      const { ledger } = owner;
      const route = gateway.choose('getOne', call === 'getMany' && call);
      const bulk = route === 'getMany';
      const rows = [...new Set(gateway.listOf(ids).map((id) => gateway.rowFor(id)))];
      for (const row of rows) {
        gateway.assertReachable(ledger, row);
        gateway.assertAllowed('get', row.shown);
      }
      const scope = gateway.source.ɵscope?.();
      const read = ledger.openRead(scope);
      for (const row of rows) {
        row.error = undefined;
        onRow?.();
      }

      return {
        parts: rows,
        bulk,
        idOf: (row) => row.id,
        isReady: (row) => !row.writes.some(({ kind }) => kind === 'create'),
        request(parts, context) {
          for (const row of parts) gateway.assertReachable(ledger, latest(row));
          const asked = parts.map((row) => row.id);
          return gateway.send(route, [bulk ? asked : asked[0]], context, ledger, scope);
        },
        parse: (answer, parts) =>
          andThen(parseRows(bulk ? answer : answer ? [answer] : []), (items) => {
            const byId = new Map(items.map((item) => [String(ledger.identity.of(item)), item]));
            return bulk ? parts.map((row) => byId.get(String(row.id))) : items;
          }),
        accept(row, item) {
          if (!item) throw gateway.error('not-found', 'The source has no such row');
          const found = ledger.takeRow(read, item as Fields);
          // It may have been asked for by another name, such as a slug.
          if (found && found !== row && !row.placed && !row.writes.length) row.mergedInto = found;
          return found?.confirmed ?? item;
        },
        close(row, outcome) {
          if (outcome.status === 'error') row.error = outcome.error;
        },
        onEnd: () => ledger.closeRead(read),
      };
    });
  }

  function planList(query: Query): Plan<Query> {
    const { ledger, settings, answered } = owner;
    const { pageSize } = settings;
    const append = query.page > query.firstPage;
    gateway.choose('getAll');
    gateway.assertAllowed('get');

    const scope = gateway.source.ɵscope?.();
    const read = ledger.openRead(scope);
    const transferred = owner.transferred && deepEqual(query, answered);
    let batch: Batch<Query>;
    let page = query.page;

    return {
      parts: [query],
      onStart: (started) => {
        const superseded = newest;
        newest = batch = started;
        owner.transferred = false;
        owner.listing = owner.listRequested = true;
        owner.emptiedIn.set(undefined);
        superseded?.abort();
        if (!append && newest === started) owner.asked = query;
      },
      request: (_, context) =>
        transferred ||
        gateway.send(
          'getAll',
          [{ filter: query.filter, sort: query.sort ?? undefined, page, pageSize }],
          context,
          ledger,
          scope,
        ),
      // A page past the end, such as one whose rows have all been deleted, gives way to the last one.
      again(answer) {
        const { items, total } = toPage(answer);
        const last = Math.ceil(total / (pageSize ?? NaN));
        if (append || items?.length !== 0 || page === 1 || !(last < page)) return false;
        page = Math.max(last, 1);
        return true;
      },
      parse: (answer) => {
        const { items, total } = toPage(answer);
        return transferred ? [] : andThen(parseRows(items), (items) => [{ items, total }]);
      },
      accept(_, answer) {
        if (transferred) return ledger.order.flatMap((row) => row.confirmed ?? []);
        const { items, total } = answer as Required<CrudPage<Fields>>;
        const counted = total >= 0;
        const rows = ledger.takeList(
          read,
          items,
          counted ? total : (page - 1) * (pageSize ?? 0) + items.length,
          append,
        );
        owner.answer(
          page === query.page ? query : { ...query, firstPage: page, page },
          counted || items.length !== pageSize,
        );
        return [...rows].map((row) => row.confirmed);
      },
      onEnd: ({ status }) => {
        ledger.closeRead(read);
        if (newest !== batch) return;
        owner.listing = false;
        if (status === 'aborted') owner.asked = owner.answered;
      },
    };
  }

  function parseRows(items: unknown): Fields[] | PromiseLike<Fields[]> {
    if (!Array.isArray(items))
      throw gateway.error('invalid-output', 'The source answered with no list of rows');

    return andThen(gateway.validate(items), (rows) => {
      const index = rows.findIndex((row) => owner.identity.of(row) === undefined);
      if (index < 0) return rows as Fields[];
      throw gateway.error(
        'invalid-output',
        `Check "idKey" or "selectId": row ${index + 1} of the answer has no id`,
      );
    });
  }

  return { load, loadMore, get };
}

/** A list's answer in one shape. `total` is `NaN` if the source has not counted. */
function toPage(answer: unknown): { items?: readonly unknown[]; total: number } {
  const { items, total } = (Array.isArray(answer) ? { items: answer } : (answer ?? {})) as Partial<
    CrudPage<unknown>
  >;
  return { items, total: Number.parseInt(String(total)) };
}
