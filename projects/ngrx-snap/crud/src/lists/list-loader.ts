// The calls that load a list. `createMembers` makes its methods from them.

import { signal } from '@angular/core';
import type { Run } from 'ngrx-snap';
import { type Cause, deepEqual, type Exchange, pendingReadsOf, type Session, wait } from 'ngrx-snap/internal';
import type { Batch } from '../calls/batch';
import type { Plan } from '../calls/call';
import type { Calls } from '../calls/calls';
import type { Gateway } from '../calls/gateway';
import type { Collection } from '../collection/collection';
import type { Ledger } from '../collection/ledger';
import type { CrudListOptions } from '../models';
import { agreeOn, type Fields } from '../rows/fields';
import { isRoundedId } from '../rows/identity';
import type { References } from '../writes/references';
import { mayShiftList } from './may-shift-list';
import { isNumberedLink } from './numbered-links';
import { Pager, type PagerHost, unreachablePage } from './pager';
import { changeQuery, type Place, type Query } from './query';
import { appendList, replaceList } from './take-list';

/** What one call reads. */
type Reading = { kind: 'pages'; required: boolean } | { kind: 'more' };

const NO_PLACE: Place = { unloaded: 0, exact: true };

export class ListLoader {
  /** The session whose end has emptied a list that the app had asked for. The next list unsets it. */
  readonly #emptiedIn = signal<Session | undefined>(undefined);
  #asked: 'never' | 'beforeReset' | 'sinceReset' = 'never';
  /** A trigger has come while a list was loading. */
  #refreshIsDue = false;
  #newest?: Batch<Query>;
  readonly #owner: Collection;
  readonly #gateway: Gateway;
  readonly #calls: Calls;
  readonly #references: References;

  constructor(owner: Collection, gateway: Gateway, calls: Calls, references: References) {
    this.#owner = owner;
    this.#gateway = gateway;
    this.#calls = calls;
    this.#references = references;
  }

  /** Whether a change of user has emptied the list, and there is a new user whose stored query is in. It is reactive. */
  isDueForNewUser(): boolean {
    const emptiedIn = this.#emptiedIn();
    const session = this.#owner.sessions?.current();
    return (
      !!emptiedIn &&
      session !== emptiedIn &&
      session?.user !== undefined &&
      !pendingReadsOf(this.#owner.store)()
    );
  }

  /** `left` is the session that has ended, if the reset is for a change of user. */
  reset(left: Session | undefined): void {
    this.#refreshIsDue = false;
    if (this.#asked === 'never') return;
    this.#asked = 'beforeReset';
    if (left) this.#emptiedIn.update((earlier) => earlier ?? left);
  }

  /** Loads in place of the rows. */
  load(method: string, options: CrudListOptions<Fields>): Run<never> {
    return this.#calls.run({ call: 'getAll', method }, () => {
      const query = changeQuery(this.#owner.asked, this.#references.inFilter(options));
      if (![query.page, query.pageSize ?? 1].every((value) => Number.isInteger(value) && value >= 1)) {
        throw this.#gateway.error('invalid-input', 'Pages and page sizes are whole numbers from 1');
      }
      return this.#plan(query, { kind: 'pages', required: options.page !== undefined });
    });
  }

  loadMore(hasNextPage: () => boolean): Run<never> {
    return this.#calls.run({ call: 'getAll', method: 'loadMore' }, () => {
      const { asked, listing, ledger } = this.#owner;
      if (listing) return undefined;
      const { query, place, order } = ledger.list;
      const canAppend = asked === query && place && !this.#isOtherParent(asked);
      if (canAppend && hasNextPage()) return this.#plan(asked, { kind: 'more' });
      // There is nothing to append to without rows, or after a new query has failed.
      return canAppend && order.length
        ? undefined
        : this.#plan(changeQuery(asked, {}), { kind: 'pages', required: false });
    });
  }

  /** Loads the pages again, if a list has been asked for. It does not cut short a list that is loading. */
  refresh(): void {
    if (this.#asked !== 'sinceReset') return;
    this.#refreshIsDue = this.#owner.listing;
    if (!this.#refreshIsDue) void this.load('getAll', { keepPages: true });
  }

  /** Sets the query for the next `getAll`. */
  ask(query: Query, cause: Cause): void {
    const owner = this.#owner;
    owner.beginChange();
    // The list that is loading would bring its own query back.
    if (owner.listing) this.#newest?.abort();
    owner.asked = deepEqual(query, owner.ledger.list.query) ? owner.ledger.list.query : query;
    owner.askedByUrl = true;
    owner.publish(cause);
  }

  /** Loads what `ask` has set, if a list has been asked for before and not since. */
  loadAsked(): void {
    if (this.#owner.askedByUrl && this.#asked !== 'never') void this.load('getAll', {});
  }

  /** Loads the stored query if it came too late for the first list, unless the app or the URL has set its own. */
  loadStored(): void {
    const { lateQuery, asked, initial } = this.#owner;
    if (!lateQuery || deepEqual(lateQuery, asked) || !deepEqual(asked, initial.crudQuery)) return;
    void this.#calls.run({ call: 'getAll' }, () => this.#plan(lateQuery, { kind: 'pages', required: false }));
  }

  #plan(query: Query, reading: Reading): Plan<Query> {
    const owner = this.#owner;
    const { ledger } = owner;
    const { rows, list } = ledger;
    this.#gateway.choose('getAll');
    this.#gateway.assertAllowed('get');

    const url = this.#gateway.url();
    const isTransferred = owner.transferred && deepEqual(query, list.query);
    const isOtherParent = !isTransferred && this.#isOtherParent(query);
    const place = (!isOtherParent && hasSamePages(query, list.query) && list.place) || NO_PLACE;
    const isInReach = canReach(query.firstPage, place);
    if (!isInReach && reading.kind === 'pages' && reading.required)
      throw unreachablePage(this.#gateway, query.page);

    const pager = new Pager(this.#hostFor(query, url), query, {
      ...place,
      ...(url !== undefined && { url }),
    });
    const requestedAt = rows.now();
    const isEmpty = this.#references.awaitsParent(query.filter);
    let batch: Batch<Query>;

    return {
      parts: [query],
      onStart: ({ batch: started }) => {
        const superseded = this.#newest;
        batch = started;
        this.#newest = started;
        this.#asked = 'sinceReset';
        this.#emptiedIn.set(undefined);
        owner.transferred = false;
        owner.listing = true;
        owner.askedByUrl = false;
        superseded?.abort();
        if (this.#newest !== started) return;
        owner.asked = query;
        owner.askedUrl = url;
        if (isOtherParent) this.#empty(ledger, query, url);
      },
      exchange: () =>
        isTransferred || isEmpty
          ? wait([])
          : this.#read(pager, reading, isInReach ? query : changeQuery(query, { page: 1 })),
      accept: (_, items = []) => {
        if (isTransferred) {
          list.place = { ...(list.place as Place), ...(url !== undefined && { url }) };
          return list.order.flatMap((row) => row.confirmed ?? []);
        }
        const answer = { ...pager.answer, items: items as Fields[] };
        if (deepEqual(answer.query, query)) answer.query = query;
        const before = list.place;
        const listed =
          reading.kind === 'more'
            ? appendList(ledger, answer, requestedAt)
            : replaceList(ledger, answer, requestedAt, owner.open);
        if (deepEqual(list.place, before)) list.place = before;
        owner.asked = list.query;
        return [...listed].map((row) => row.confirmed);
      },
      onEnd: ({ status }) => {
        if (this.#newest !== batch) return;
        owner.listing = false;
        if (status === 'aborted') owner.asked = owner.ledger.list.query;
      },
      afterEnd: () => this.#refreshIsDue && this.refresh(),
    };
  }

  *#read(pager: Pager, reading: Reading, { firstPage, page }: Query): Exchange<unknown[]> {
    const { ledger, identity } = this.#owner;
    if (reading.kind === 'more') {
      const { rows, list } = ledger;
      const total = list.place?.exact ? list.confirmedTotal : NaN;
      yield* pager.readMore(total, (id) => id !== undefined && !!rows.holder(id)?.listed);
      const ids = pager.items.map((item) => identity.of(item));
      if (ids.some(isRoundedId)) this.#gateway.assertDistinct([...list.order.map((row) => row.id), ...ids]);
    } else {
      yield* pager.readPage(firstPage, reading);
      if (page > firstPage) yield* pager.readUpTo(page);
    }
    return [yield* this.#gateway.parseRows(pager.items)];
  }

  #hostFor(query: Query, url: string | undefined): PagerHost {
    const gateway = this.#gateway;
    const { ledger, settings, identity } = this.#owner;
    const pending = (): number =>
      [...ledger.rows.pending].filter((queued) => mayShiftList(queued, query)).length;
    return {
      pageSize: query.pageSize ?? settings.pageSize,
      request: (asked) => gateway.request('getAll', [asked], ledger.rows, { url, filter: query.filter }),
      idOf: (item) => identity.of(item),
      shownPage: () => ledger.list.query.firstPage,
      shownIds: () => ledger.list.order.map((row) => row.id),
      removals: () => ({ ended: ledger.list.removals, pending: pending() }),
      error: (code, message) => gateway.error(code, message),
    };
  }

  /** Whether the rows came from another URL than this query goes to. */
  #isOtherParent({ filter }: Query): boolean {
    const { query, place } = this.#owner.ledger.list;
    const url = this.#gateway.url();
    if (place?.url !== undefined && place.url !== url) return true;
    return (
      !!place &&
      this.#gateway.parentFields().some((key) => !agreeOn(key, filter as Fields, query.filter as Fields))
    );
  }

  /** Another parent's rows must not stay while this one's load, or after they have failed to. */
  #empty(ledger: Ledger, query: Query, url: string | undefined): void {
    const answer = { items: [], total: 0, skipped: 0, query, place: { exact: true, url } };
    replaceList(ledger, answer, ledger.rows.now(), this.#owner.open);
    ledger.list.place = null;
    ledger.list.requestedAt = 0;
  }
}

function canReach(page: number, { cursors, exact }: Place): boolean {
  if (!cursors || page === 1 || (exact && isNumberedLink(cursors[0]))) return true;
  return (cursors[page - 2] ?? null) !== null;
}

/** Whether two queries cut the same list into the same pages. */
function hasSamePages(a: Query, b: Query): boolean {
  return deepEqual([a.filter, a.sort, a.pageSize], [b.filter, b.sort, b.pageSize]);
}
