// Asks a source for the pages of one call, and works out where they stand in its list. `ListLoader` makes one for
// each call. Pages go by number, or by cursor once an answer has `next`.

import type { EntityId } from '@ngrx/signals/entities';
import type { SnapError, SnapErrorCode } from 'ngrx-snap';
import type { Exchange } from 'ngrx-snap/internal';
import type { CrudPage, CrudQuery } from '../data-source';
import type { Fields } from '../rows/fields';
import type { Place, Query } from './query';
import type { ListAnswer } from './take-list';

/** One page as a source gave it. `total` is `NaN` if the source has not counted. */
interface Page extends CrudPage<unknown> {
  readonly total: number;
}

export interface PagerHost {
  /** The page size that the app asks for. */
  readonly pageSize: number | undefined;
  request(query: CrudQuery<Fields>): Exchange<unknown>;
  idOf(item: unknown): EntityId | undefined;
  /** How many rows may have left the server's list: by writes that have ended, and by those still pending. */
  removals(): { ended: number; pending: number };
  error(code: SnapErrorCode, message: string): SnapError;
}

export class Pager {
  items: unknown[] = [];
  total = NaN;
  #query: Query;
  #place: Omit<Place, 'unloaded'>;
  /** How many removals `offset` has been corrected for. */
  #removals: number;
  readonly #host: PagerHost;

  /** `place` is what earlier calls have learnt of this same list. */
  constructor(host: PagerHost, query: Query, { unloaded: _, ...place }: Place) {
    this.#host = host;
    this.#query = query;
    this.#place = place;
    this.#removals = host.removals().ended;
  }

  get answer(): Omit<ListAnswer, 'items'> {
    const { offset, ...place } = this.#place;
    const shifted = offset === undefined ? {} : { offset: Math.max(0, offset - this.#removedSince) };
    const skipped = (this.#query.firstPage - 1) * (this.#size ?? 0);
    return { total: this.total, query: this.#query, place: { ...place, ...shifted }, skipped };
  }

  /** Reads one page in place of the rows. One that is out of reach gives way to another, unless it is `required`. */
  *readPage(number: number, { required }: { required: boolean }): Exchange<void> {
    const page = yield* this.#request(number);
    const isCursorMissing = page.next !== undefined && number > 1 && !this.#place.cursors;
    if (isCursorMissing && required) throw unreachablePage(this.#host, number);
    if (isCursorMissing) return yield* this.readPage(1, { required });

    const size = this.#size;
    if (page.next === undefined) this.#learnSize(page, number);
    if (this.#place.pageSize === null) number = 1;
    if (number > 1 && this.#size !== size) return yield* this.readPage(number, { required });

    // A page past the end, such as one whose rows have all been deleted, gives way to the last one.
    const last = Math.max(1, Math.ceil(page.total / (this.#size ?? NaN)));
    if (!page.items.length && !page.next && last < number) return yield* this.readPage(last, { required });

    this.#query = { ...this.#query, firstPage: number };
    this.items = [...page.items];
    this.#advance(page, number);
  }

  /** Reads the pages up to this one, as far as there are any. */
  *readUpTo(number: number): Exchange<void> {
    while (this.#query.page < number && this.#hasMore) yield* this.#readNext();
  }

  /** Reads on until a row comes that is not `known`. Rows that were created ahead can fill whole pages. */
  *readMore(total: number, isKnown: (id: EntityId | undefined) => boolean): Exchange<void> {
    this.total = total;
    let previous: string | undefined;
    do {
      const { page } = this.#query;
      const ids = String((yield* this.#readNext()).items.map((item) => this.#host.idOf(item)));
      if (ids === previous) return this.#giveUp(page);
      previous = ids;
    } while (this.#place.offset !== undefined && this.items.every((item) => isKnown(this.#host.idOf(item))));
  }

  get #size(): number | undefined {
    return this.#place.pageSize ?? this.#host.pageSize;
  }

  get #hasMore(): boolean {
    const { cursors, offset } = this.#place;
    return cursors ? cursors[this.#query.page - 1] !== null : offset !== undefined;
  }

  get #removedSince(): number {
    return this.#host.removals().ended - this.#removals;
  }

  /**
   * A removal moves later rows onto pages that have been read. So those pages are read again, from the back: a
   * row that moves between two requests is then met by the second.
   */
  *#readNext(): Exchange<Page> {
    const { offset } = this.#place;
    const size = this.#size ?? 1;
    const { ended } = this.#host.removals();
    const number =
      offset === undefined ? this.#query.page + 1 : Math.ceil((offset - this.#removedSince) / size) + 1;
    const page = yield* this.#request(Math.max(number, this.#query.firstPage));

    const removedByOthers = this.total - page.total || 0;
    const firstUnread = (): number =>
      (offset ?? Infinity) - Math.max(this.#removedSince + this.#host.removals().pending, removedByOthers);
    let { items } = page;
    let last = Math.max(number, this.#query.firstPage);
    for (
      let earlier = last - 1;
      earlier >= this.#query.firstPage && earlier * size > firstUnread();
      earlier--
    ) {
      if (!items.length) last = earlier;
      items = [...(yield* this.#request(earlier)).items, ...items];
    }

    const seen = new Set(this.items.map((item) => this.#host.idOf(item) ?? item));
    for (const item of items) {
      const id = this.#host.idOf(item) ?? item;
      if (!seen.has(id)) this.items.push(item);
      seen.add(id);
    }
    this.#removals = ended;
    this.#advance(page, last);
    return page;
  }

  *#request(number: number): Exchange<Page> {
    const { filter, sort } = this.#query;
    const cursor = this.#place.cursors?.[number - 2];
    const pageSize = number > 1 && cursor === undefined ? this.#size : this.#host.pageSize;
    const query = { filter, sort: sort ?? undefined, page: number, pageSize };
    const answer = yield* this.#host.request(cursor === undefined ? query : { ...query, cursor });

    const page = (Array.isArray(answer) ? { items: answer } : (answer ?? {})) as CrudPage<unknown>;
    if (!Array.isArray(page.items))
      throw this.#host.error('invalid-output', 'The source answered with no list of rows');
    return { ...page, total: Number.parseInt(String(page.total)) };
  }

  /** A server may cap the page size, use one of its own, or have no pages at all. */
  #learnSize({ items: { length }, total, hasMore }: Page, number: number): void {
    const asked = this.#host.pageSize;
    // Page 1 is always asked for in the app's size, and so tells anew.
    if (number > 1 && this.#place.pageSize !== undefined) return;
    const { pageSize: _, ...place } = this.#place;
    const rowsLeft = total - (number - 1) * (asked ?? length);
    const isNotLast = hasMore ?? (number === 1 ? total > length : rowsLeft > (asked ?? length));
    // A last page that is too long shows that the pages before it were shorter than asked for.
    const isMisplaced = !!asked && length < asked && rowsLeft > 0 && length > rowsLeft;
    const isOverfull = !!asked && length > asked;

    if (isOverfull && !(hasMore ?? total > length)) this.#place = { ...place, pageSize: null };
    else if (length && length !== asked && (isNotLast || isMisplaced || isOverfull))
      this.#place = { ...place, pageSize: length };
    else this.#place = place;
  }

  /** Notes that the rows now reach to the end of this page. */
  #advance({ items, total, next, hasMore }: Page, number: number): void {
    const { offset: _, cursors = [], ...place } = this.#place;
    const counted = total >= 0;
    this.#query = { ...this.#query, page: number };
    this.total = total;
    if (next !== undefined) {
      const later = next === null ? [] : cursors.slice(number);
      this.#place = {
        ...place,
        exact: counted || next === null,
        cursors: [...cursors.slice(0, number - 1), next, ...later],
      };
      return;
    }
    const size = place.pageSize === null ? undefined : this.#size;
    const offset = number * (size ?? Infinity);
    const more =
      items.length > 0 && !!size && (hasMore ?? (counted ? offset < total : items.length === size));
    this.#place = { ...place, exact: counted || !more, ...(more && { offset }) };
  }

  /** Two pages in a row were the same, so the source does not page. */
  #giveUp(lastPage: number): void {
    if (this.total >= 0)
      throw this.#host.error(
        'invalid-output',
        `The source answered page ${lastPage + 1} with the rows of page ${lastPage}`,
      );
    this.#query = { ...this.#query, firstPage: 1, page: 1 };
    this.#place = { url: this.#place.url, exact: true, pageSize: null };
  }
}

export function unreachablePage(host: Pick<PagerHost, 'error'>, page: number): SnapError {
  return host.error(
    'unsupported',
    `Page ${page} is out of reach: the source pages by cursor, one page after another`,
  );
}
