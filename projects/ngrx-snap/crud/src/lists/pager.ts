// Asks a source for the pages of one call, and works out where they stand in its list. `ListLoader` makes one for
// each call. Pages go by number, or by cursor once an answer has `next`.

import type { EntityId } from '@ngrx/signals/entities';
import type { SnapError, SnapErrorCode } from 'ngrx-snap';
import { deepEqual, type Exchange } from 'ngrx-snap/internal';
import type { CrudPage, CrudQuery } from '../data-source';
import type { Fields } from '../rows/fields';
import { isRoundedId } from '../rows/identity';
import { wasFoundByNumber } from './numbered-links';
import { fitsSize, type Page, sizeShownBy } from './page-size';
import type { Place, Query } from './query';
import type { ListAnswer } from './take-list';

export interface PagerHost {
  /** The page size that the app asks for. */
  readonly pageSize: number | undefined;
  request(query: CrudQuery<Fields>): Exchange<unknown>;
  idOf(item: unknown): EntityId | undefined;
  /** The first page that the list shows, and its ids. */
  shownPage(): number;
  shownIds(): readonly EntityId[];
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
    let page = yield* this.#request(number);
    const isCursorMissing = page.next !== undefined && number > 1 && this.#cursorFor(number) === undefined;
    if (isCursorMissing && required) throw unreachablePage(this.#host, number);
    if (isCursorMissing) return yield* this.readPage(1, { required });

    if (number === 1) this.#learnSize(page);
    else if (page.next === undefined && this.#isInDoubt(page, number)) {
      // Only the first page tells how the server cuts its list.
      const size = this.#size;
      const first = yield* this.#request(1);
      this.#learnSize(first);
      this.#learnLargerSize(first.items.length, page, number);
      if (this.#size !== size && this.#place.pageSize) page = yield* this.#request(number);
      if (this.#hasSameRows(page, first)) this.#giveUp(first, number, 1);
      if (this.#place.pageSize === null) return this.#take(first, 1);
    }

    // A page past the end, such as one whose rows have all been deleted, gives way to the last one.
    if (!page.items.length && page.next === null && number > 1) {
      yield* this.readPage(number - 1, { required });
      this.#advance({ items: this.items, total: this.total, next: null }, this.#query.page);
      return;
    }
    const last = Math.max(1, Math.ceil(page.total / (this.#size ?? Infinity)));
    if (!page.items.length && !page.next && last < number) return yield* this.readPage(last, { required });
    this.#take(page, number);
  }

  /** Reads the pages up to this one, as far as there are any. */
  *readUpTo(number: number): Exchange<void> {
    while (this.#query.page < number && this.#hasMore) yield* this.#readNext();
  }

  /** Reads on until a row comes that is not `known`. Rows that were created ahead can fill whole pages. */
  *readMore(total: number, isKnown: (id: EntityId | undefined) => boolean): Exchange<void> {
    this.total = total;
    let previous: Page | undefined;
    do {
      const page = yield* this.#readNext();
      const { page: number, firstPage } = this.#query;
      // The rows that are shown may have been pushed back by new ones, so the page before is asked again.
      if (!previous && number > firstPage && page.next === undefined && this.#isShown(page))
        previous = yield* this.#request(number - 1);
      if (previous && this.#hasSameRows(page, previous)) return this.#giveUp(page, number, number - 1);
      previous = page;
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
      if (!seen.has(id) || isRoundedId(id)) this.items.push(item);
      seen.add(id);
    }
    this.#removals = ended;
    this.#advance(page, last);
    return page;
  }

  *#request(number: number): Exchange<Page> {
    const { filter, sort } = this.#query;
    const cursor = this.#cursorFor(number);
    const pageSize = number > 1 && cursor === undefined ? this.#size : this.#host.pageSize;
    const query = { filter, sort: sort ?? undefined, page: number, pageSize };
    let answer: unknown;
    try {
      answer = yield* this.#host.request(cursor === undefined ? query : { ...query, cursor });
    } catch (error) {
      if (number === 1 || cursor !== undefined) throw error;
      return yield* this.#emptyIfPastEnd(number, error);
    }

    const page = (Array.isArray(answer) ? { items: answer } : (answer ?? {})) as CrudPage<unknown>;
    if (!Array.isArray(page.items))
      throw this.#host.error('invalid-output', 'The source answered with no list of rows');
    const counted = { ...page, total: Number.parseInt(String(page.total)) };
    // JSON leaves out a `next` that is undefined, so after a cursor its absence is the end.
    if (cursor !== undefined) return { ...counted, next: page.next ?? null };
    return number > 1 && wasFoundByNumber(counted, number, this.#size)
      ? { ...counted, next: undefined }
      : counted;
  }

  #cursorFor(number: number): unknown {
    return this.#place.cursors?.[number - 2] ?? undefined;
  }

  /** Django answers a page past the end with 404, and PostgREST with 416. The first page tells if this was one. */
  *#emptyIfPastEnd(number: number, error: unknown): Exchange<Page> {
    const status = (error as { status?: number } | undefined)?.status;
    if (status !== 404 && status !== 416) throw error;
    const first = yield* this.#request(1);
    this.#learnSize(first);
    if ((number - 1) * Math.max(this.#size ?? 0, first.items.length) < first.total) throw error;
    return { items: [], total: first.total };
  }

  #learnSize(first: Page): void {
    // The first page alone would not show a size that `#learnLargerSize` has found.
    if (first.items.length === this.#place.pageSize) return;
    const { pageSize: _, ...place } = this.#place;
    const pageSize = sizeShownBy(first, this.#host.pageSize);
    this.#place = pageSize === undefined ? place : { ...place, pageSize };
  }

  /** One row too many on the first page passes for a featured one, unless a later page fits only that larger size. */
  #learnLargerSize(larger: number, page: Page, number: number): void {
    const size = this.#place.pageSize === null ? undefined : this.#size;
    if (!size || larger <= size || fitsSize(page, number, size)) return;
    if (fitsSize(page, number, larger)) this.#place = { ...this.#place, pageSize: larger };
  }

  /** Whether a later page may be cut in another size than was assumed, or be another page altogether. */
  #isInDoubt(page: Page, number: number): boolean {
    const isOtherPage = number !== this.#host.shownPage();
    return (
      this.#place.pageSize === null ||
      !fitsSize(page, number, this.#size) ||
      (isOtherPage && this.#isShown(page))
    );
  }

  #isShown({ items }: Page): boolean {
    const shown = this.#host.shownIds();
    return items.length > 0 && items.every((item, index) => this.#host.idOf(item) === shown[index]);
  }

  #hasSameRows(a: Page, b: Page): boolean {
    const [idsOfA, idsOfB] = [a, b].map(({ items }) => items.map((item) => this.#host.idOf(item) ?? item));
    return idsOfA.length > 0 && deepEqual(idsOfA, idsOfB);
  }

  #take(page: Page, number: number): void {
    this.#query = { ...this.#query, firstPage: number };
    this.items = [...page.items];
    this.#advance(page, number);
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
    const more = items.length > 0 && !!size && (counted ? offset < total : (hasMore ?? items.length >= size));
    this.#place = { ...place, exact: counted || !more, ...(more && { offset }) };
  }

  /** Two pages were the same, so the source does not page. That is an error if it says that it has more rows. */
  #giveUp({ items, total, hasMore }: Page, number: number, sameAs: number): void {
    if (total > items.length || hasMore)
      throw this.#host.error(
        'invalid-output',
        `Check "dialect" or "query": the source answered page ${number} with the rows of page ${sameAs}`,
      );
    this.#query = { ...this.#query, firstPage: 1, page: 1 };
    this.#place = { url: this.#place.url, exact: true, pageSize: null };
  }
}

export function unreachablePage(host: Pick<PagerHost, 'error'>, page: number): SnapError {
  return host.error(
    'unsupported',
    `Page ${page} is out of reach: the source pages by cursor, one page after another. If the server can jump, set "dialect" or "query"`,
  );
}
