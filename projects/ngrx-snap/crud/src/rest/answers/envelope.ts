// Where backends put a list's rows, its total and the way to its next page.

import { type Fields, isFields, own } from '../../rows/fields';
import type { Response } from './response';

const ROWS = ['items', 'data', 'results', 'content', 'value'];
// `count` may be that of one page, so it comes late. json-server has its rows in `data` and their number in `items`.
const TOTALS = [
  'total',
  'totalCount',
  'totalElements',
  '@odata.count',
  'totalItems',
  'filter_count',
  'count',
  'items',
];

/** The value at a path of keys. */
export function at(value: unknown, ...path: string[]): unknown {
  return path.reduce((part, key) => (isFields(part) ? own(part, key) : undefined), value);
}

/** Reads an array or one of the usual envelopes. */
export function rowsIn(body: unknown): unknown[] | undefined {
  return [body, ...ROWS.map((key) => at(body, key))].find(Array.isArray);
}

/** The parts of an envelope that may tell of its paging. */
export function partsOf(body: unknown): Fields[] {
  return [body, at(body, 'meta'), at(body, 'page'), at(body, 'meta', 'pagination')].filter(isFields);
}

/** A count may come as text. */
export function firstCount(values: readonly unknown[]): number | undefined {
  const count = values.find((value) => typeof value !== 'object' && /^\d+$/.test(String(value)));
  return count === undefined ? count : Number(count);
}

/** The first row and the total of `Content-Range: 0-4/25`, unless that counts bytes. */
export function rangeOf({ headers }: Response): { start?: string; total?: string } {
  const [, start, total] = /^(?!bytes)\D*(?:(\d+)-\d+)?\/(.+)/.exec(headers.get('Content-Range') ?? '') ?? [];
  return { start, total };
}

/** `header` is the one that a dialect names. */
export function totalIn(response: Response, header?: string): number | undefined {
  const { headers } = response;
  const totals = partsOf(response.body).flatMap((part) => TOTALS.map((key) => part[key]));
  return firstCount([
    header && headers.get(header),
    ...totals,
    headers.get('X-Total-Count'),
    rangeOf(response).total,
  ]);
}

/** What an answer says of a next page. `link` is only the query string, so that no request goes to a host that it names. */
export function nextIn({ body, headers }: Response): { hasMore?: boolean; link?: string } {
  const links = headers.get('Link') ?? '';
  const linkTo = (rel: string): string | undefined =>
    new RegExp(`<([^>]*)>[^<]*;\\s*rel=("[^"]*\\b)?(${rel})\\b`, 'i').exec(links)?.[1];
  const next = [
    at(body, 'next'),
    at(body, 'links', 'next'),
    at(body, 'next_page_url'),
    at(body, '@odata.nextLink'),
    linkTo('next') ?? (linkTo('prev|previous|first|last') && null),
  ].find((one) => one !== undefined);

  const said = at(body, 'has_more');
  const hasMore = typeof said === 'boolean' ? said : next === undefined ? next : !!next;
  const href = at(next, 'href') ?? next;
  return { hasMore, link: hasMore && typeof href === 'string' ? /\?([^#]+)/.exec(href)?.[1] : undefined };
}
