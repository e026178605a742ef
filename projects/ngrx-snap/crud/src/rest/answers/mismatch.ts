// Finds the signs that a server has answered another question than was asked, and says what to set.

import type { SnapError } from 'ngrx-snap';
import type { CrudQuery } from '../../data-source';
import type { Fields } from '../../rows/fields';
import { at, firstCount, partsOf, rangeOf } from './envelope';
import { badAnswer, type Response } from './response';

/** The dialect whose backend answers in this shape. */
export function dialectOf(response: Response): string | undefined {
  const { body, headers } = response;
  const has = (...keys: string[]): boolean => keys.every((key) => at(body, key) !== undefined);
  if (has('results', 'previous')) {
    const paging = /[?&](offset|cursor)=/.exec(`${at(body, 'next')}${at(body, 'previous')}`)?.[1];
    return paging ? `django({ paging: '${paging}' })` : 'django()';
  }
  if (has('_embedded') || has('_links', 'page') || springIndex(body) !== undefined) return 'spring()';
  if (has('jsonapi') || headers.get('Content-Type')?.includes('vnd.api+json')) return 'jsonApi({ type })';
  if (has('@odata.context')) return 'odata()';
  if (has('data', 'total', 'limit', 'skip')) return 'feathers()';
  if (has('data', 'pages', 'prev')) return 'jsonServer()';
  if (partsOf(body).some((part) => 'current_page' in part)) return 'laravel()';
  return rangeOf(response).start && 'postgrest()';
}

/** `option` is what would read this server if no dialect does. */
export function mismatch(what: string, response: Response, option: string): SnapError {
  const dialect = dialectOf(response);
  return badAnswer(`${what}. Set "dialect"${dialect ? ` to ${dialect}` : ''}, or "${option}".`);
}

/** Spring's answer counts from 0, also where its parameter has been set to count from 1. */
function springIndex(body: unknown): number | undefined {
  const part = partsOf(body).find(
    (one) => 'size' in one && ('totalElements' in one || 'numberOfElements' in one),
  );
  if (!at(body, 'content') || !part) return undefined;
  // Spring HATEOAS, which is known by its links, does count from 1 then.
  return at(body, 'links') ? undefined : firstCount([part['number']]);
}

/** The number of the page that an answer shows itself to be, if that is not the one asked for. */
export function otherPageIn(
  response: Response,
  asked: number,
  { mayCountFromZero }: { mayCountFromZero: boolean },
): number | undefined {
  const { body } = response;
  const parts = partsOf(body);
  const index = springIndex(body) ?? (at(body, 'pages') ? firstCount([at(body, 'prev')]) : undefined);
  const number = firstCount([
    ...parts.map((part) => part['current_page']),
    at(body, 'meta', 'pagination', 'page'),
  ]);
  if (mayCountFromZero && number === asked - 1) return undefined;
  const shown = index === undefined ? number : index + 1;
  if (shown !== undefined) return shown === asked ? undefined : shown;

  const offset = firstCount([
    ...parts.flatMap((part) => [part['skip'], part['offset']]),
    rangeOf(response).start,
  ]);
  // A plain `page` may count from 0, so 1 is a right answer for page 2.
  const plain = firstCount(parts.map((part) => part['page']));
  const isFirst =
    offset === 0 ||
    (plain !== undefined && plain <= 1 && plain < asked - 1) ||
    ([at(body, 'previous'), at(body, 'prev')].includes(null) && !!dialectOf(response));
  return isFirst && asked > 1 ? 1 : undefined;
}

/**
 * The part of the default query that a known backend has passed over. Only numbers tell of the order, since text
 * sorts by the server's rules, and only OData is known never to filter by a plain parameter.
 */
export function ignoredPart(
  rows: readonly Fields[],
  { sort, filter }: CrudQuery<Fields>,
  response: Response,
): 'sort' | 'filter' | undefined {
  const dialect = dialectOf(response);
  if (!dialect) return undefined;
  const values = sort
    ? rows.map((row) => at(row, sort.field)).filter((value) => typeof value === 'number')
    : [];
  const sign = sort?.direction === 'desc' ? -1 : 1;
  if (values.some((value, index) => (value - values[index - 1]) * sign < 0)) return 'sort';

  const contradicts = ([key, wanted]: [string, unknown]): boolean =>
    rows.some((row) => {
      const value = at(row, key);
      const isComparable = typeof value === typeof wanted && typeof value !== 'object';
      return isComparable && !String(value).toLowerCase().includes(String(wanted).toLowerCase());
    });
  return dialect === 'odata()' && Object.entries(filter).some(contradicts) ? 'filter' : undefined;
}
