import { HttpParams, type HttpResponse } from '@angular/common/http';
import type { CrudPage, CrudQuery } from '../data-source';
import { type Fields, isFields } from '../rows/fields';

const ROWS = ['items', 'data', 'results', 'content', 'value'];
// json-server has its rows in `data` and their number in `items`.
const TOTALS = ['total', 'totalCount', 'totalElements', '@odata.count', 'count', 'items'];

export function defaultQuery({ filter, sort, page, pageSize }: CrudQuery<Fields>): object {
  return {
    ...filter,
    ...((pageSize || page > 1) && { page, pageSize }),
    ...(sort && { sort: (sort.direction === 'desc' ? '-' : '') + sort.field }),
  };
}

/** Leaves out what is empty, repeats a parameter for each item of a list, and writes dates and objects as JSON does. */
export function toParams(values: object): HttpParams {
  if (values instanceof HttpParams) return values;

  let params = new HttpParams();
  for (const [name, value] of Symbol.iterator in values
    ? (values as URLSearchParams)
    : Object.entries(values)) {
    for (const item of value instanceof Set ? value : [value].flat()) {
      const text = item instanceof Date ? item.toJSON() : isFields(item) ? JSON.stringify(item) : item;
      if ((text ?? '') !== '' && !Number.isNaN(text)) params = params.append(name, text);
    }
  }
  return params;
}

/** Reads an array or one of the usual envelopes. */
export function defaultList(
  body: unknown,
  { headers }: HttpResponse<unknown>,
): CrudPage<unknown> | undefined {
  const envelope = isFields(body) ? body : {};
  const items = [body, ...ROWS.map((key) => envelope[key])].find(Array.isArray);
  const totals = [envelope, envelope['meta'], envelope['page']]
    .filter(isFields)
    .flatMap((part) => TOTALS.map((key) => part[key]));
  const total = [...totals, headers.get('X-Total-Count')].find(
    (count) => typeof count !== 'object' && /^\d+$/.test(String(count)),
  );
  return items && { items, total: total === undefined ? total : Number(total) };
}
