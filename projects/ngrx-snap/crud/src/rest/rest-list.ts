// `getAll` of `restSource`: asks for a page, by its number or by the link of the page before, and checks that the
// answer is that page.

import type { HttpParams } from '@angular/common/http';
import { isHtml } from 'ngrx-snap/internal';
import { map, type Observable, of, switchMap } from 'rxjs';
import type { CrudPage, CrudQuery } from '../data-source';
import { type Fields, pickFields, withChanges } from '../rows/fields';
import { nextIn, rowsIn, totalIn } from './answers/envelope';
import { dialectOf, ignoredPart, mismatch, otherPageIn } from './answers/mismatch';
import { badAnswer, EXPOSE_HEADER, jsonOf, type Response } from './answers/response';
import { type RowReader, toPage } from './answers/row-reader';
import { defaultQuery, toParams } from './requests/query';
import type { Context, Sender } from './requests/sender';
import { parentFieldsOf, splitUrl } from './requests/url';
import type { RestSourceOptions } from './rest-options';

type Query = CrudQuery<Fields, Fields>;

export class RestList {
  readonly #options: RestSourceOptions<Fields>;
  readonly #sender: Sender;
  readonly #reader: RowReader;
  readonly #query: (query: Query) => object;

  constructor(options: RestSourceOptions<Fields>, sender: Sender, reader: RowReader) {
    this.#options = options;
    this.#sender = sender;
    this.#reader = reader;
    this.#query = options.query ?? options.dialect?.query?.bind(options.dialect) ?? defaultQuery;
  }

  get(given: CrudQuery<Fields>, context: Context): Observable<CrudPage<Fields>> {
    const url = this.#sender.collectionUrl(context);
    const row = given.filter as Fields;
    const parents = parentFieldsOf(this.#sender.template('getAll', context).url);
    const asked = { ...given, filter: withChanges(row, pickFields(undefined, parents)) };
    const send = (query: Query): Observable<Response> =>
      this.#sender.send('getAll', context, { row, params: this.#paramsFor(query, url) });

    return send(asked).pipe(
      switchMap((response) => {
        const page = this.#readPage(response, asked);
        const isInDoubt = this.#isDefault && page.total === 0 && (asked.pageSize ?? asked.sort);
        if (!isInDoubt || dialectOf(response) !== 'feathers()') return of(page);
        // Feathers takes `page` and `sort` for fields to filter by, and finds nothing. A list without them tells.
        return send({ filter: asked.filter, sort: undefined, page: 1, pageSize: undefined }).pipe(
          map((plain) => {
            if (totalIn(plain))
              throw mismatch('no rows, since the server filters by "page" and "sort"', plain, 'query');
            return page;
          }),
        );
      }),
    );
  }

  /** The rows of an answer, and what `list` or the dialect says of its paging. */
  read(response: Response): CrudPage<Fields> {
    const { body, status } = response;
    if (status === 204) return { items: [] };
    if (isHtml(body)) throw badAnswer('an HTML page. Check "url", or read the response with "list".');

    const { items, total, next, hasMore } = this.#find(response);
    if (Array.isArray(items))
      return { items: items.map((dto) => this.#reader.fromDto(dto, response)), total, next, hasMore };
    jsonOf(response);
    throw mismatch(
      typeof body === 'string' ? 'text that is no JSON' : 'no rows that it can find',
      response,
      'list',
    );
  }

  get #isDefault(): boolean {
    return this.#query === defaultQuery;
  }

  #find(response: Response): Partial<CrudPage<unknown>> {
    const { list, dialect } = this.#options;
    if (list) {
      try {
        return toPage(list(response.body, response));
      } catch (error) {
        // `list` may read text, but if it has stumbled over broken JSON, that is the cause to name.
        jsonOf(response);
        throw error;
      }
    }
    const body = jsonOf(response);
    const page = toPage(body ? dialect?.list?.(body, response) : undefined);
    return {
      ...page,
      items: page.items ?? rowsIn(body),
      total: page.total ?? totalIn(response, dialect?.totalHeader),
    };
  }

  #readPage(response: Response, asked: Query): CrudPage<Fields> {
    const { next, ...page } = this.read(response);
    if (next !== undefined && this.#isCursor(next, asked)) return { ...page, next };
    const { items } = page;
    const { link, hasMore } = furtherPages({ ...page, next }, response);
    // A total that equals this page's rows is only the page's own count, if the list has other pages. A link after a
    // short first page is no sign of those, since some servers always give one.
    const isFull = items.length >= (asked.pageSize ?? 0);
    const hasOtherPages = asked.page > 1 ? hasMore !== undefined : hasMore && (isFull || !link);
    const total = hasOtherPages && items.length > 0 && page.total === items.length ? undefined : page.total;

    if (linkIn(asked.cursor) !== undefined) {
      if (link === linkIn(asked.cursor))
        throw mismatch('a page whose next page is itself', response, 'query');
      return { items, total, next: link ? { link } : null };
    }

    const follows = link && this.#mustFollow(new URLSearchParams(link), asked, { items, total });
    // A dialect or query for cursors gets page 1 whichever is asked for. That is no mismatch: `next` tells the pager.
    if (follows && !this.#isDefault) return { items, total, next: { link } };

    const isLast = hasMore === undefined ? page.total === items.length : !hasMore;
    const other = otherPageIn(response, asked.page, {
      mayCountFromZero: this.#mayCountFromZero(asked, isLast),
    });
    if (other !== undefined && (items.length || other > asked.page)) {
      // Some servers answer a page past the end with the last one.
      if (other < asked.page && isLast) return { items: [], total: page.total ?? other * items.length };
      throw mismatch(`page ${other} when it asked for page ${asked.page}`, response, 'query');
    }
    this.#assertUnderstood(page, asked, response);
    return follows ? { items, total, next: { link } } : { items, total, hasMore };
  }

  /** `list` may pass on a body whose `next` is a page number or a link, which a query by numbers never sends. */
  #isCursor(next: unknown, asked: Query): boolean {
    if (asked.cursor !== undefined || !this.#pagingNames(asked).length) return true;
    const [plain, withCursor] = [undefined, next ?? undefined].map((cursor) =>
      toParams(this.#query({ ...asked, page: asked.page + 1, cursor })).toString(),
    );
    return plain !== withCursor;
  }

  /**
   * Whether an answer may number its page one lower than we do. A query of the app's or a dialect's may count from
   * zero on purpose. The default query does not, so there it is harmless only if the list has a single page.
   */
  #mayCountFromZero(asked: Query, isLast: boolean): boolean {
    if (this.#isDefault) return asked.page === 1 && isLast;
    return !!this.#options.query || toParams(this.#query(asked)).get('page') !== String(asked.page);
  }

  #assertUnderstood({ items, total }: CrudPage<Fields>, asked: Query, response: Response): void {
    const { dialect, list } = this.#options;
    const ignored = this.#isDefault && ignoredPart(items, asked, response);
    if (ignored) throw mismatch(`rows that do not follow the ${ignored}`, response, 'query');

    const header = !list && asked.pageSize && response.status !== 204 && dialect?.totalHeader;
    if (header && total === undefined && !response.headers.has(header))
      throw badAnswer(`a page without ${header}. ${EXPOSE_HEADER}`);
  }

  /** Numbers reach any page and links only the next, so a link is followed only where our numbers would not do. */
  #mustFollow(link: URLSearchParams, asked: Query, { items, total }: CrudPage<Fields>): boolean {
    const pageSize = asked.pageSize ?? items.length;
    const ours = toParams(this.#query({ ...asked, pageSize }));
    const names = this.#pagingNames({ ...asked, pageSize });
    if (names.some((name) => link.has(name) && link.get(name) !== ours.get(name))) return false;
    // The link goes by other parameters than ours. A query that was made for this server is trusted all the same.
    const isTrusted = this.#options.query ?? (!this.#isDefault && total !== undefined);
    return !(isTrusted && names.length && asked.pageSize);
  }

  /** The parameters that change from this page to the next. */
  #pagingNames(asked: Query): string[] {
    const [ours, next] = [0, 1].map((step) => toParams(this.#query({ ...asked, page: asked.page + step })));
    return next.keys().filter((name) => next.get(name) !== ours.get(name));
  }

  #paramsFor(asked: Query, url: string): HttpParams {
    const link = linkIn(asked.cursor);
    if (link === undefined) return toParams(this.#query(asked));

    // Some links leave out the filter and the sort, and most repeat the parameters that `url` has.
    const first = { ...asked, page: 1, cursor: undefined, ...(this.#isDefault && { pageSize: undefined }) };
    const ours = toParams(this.#query(first));
    const paging = this.#pagingNames(first);
    const params = new URLSearchParams(link);
    for (const name of ours.keys().filter((one) => !params.has(one) && !paging.includes(one))) {
      for (const value of ours.getAll(name) ?? []) params.append(name, value);
    }
    for (const [name] of new URLSearchParams(splitUrl(url)[1])) params.delete(name);
    return toParams(params);
  }
}

/** What `list` or the dialect says of further pages comes first. A `next` that is no cursor only says that there are some. */
function furtherPages({ next, hasMore }: CrudPage<Fields>, response: Response): ReturnType<typeof nextIn> {
  if (next === null) return { hasMore: false };
  if (hasMore !== undefined) return { hasMore };
  const found = nextIn(response);
  return next && found.hasMore === undefined ? { ...found, hasMore: true } : found;
}

/** A cursor that holds a link's query string. Any other is one that `list` or a dialect has given. */
function linkIn(cursor: unknown): string | undefined {
  return (cursor as { link?: string } | null | undefined)?.link;
}
