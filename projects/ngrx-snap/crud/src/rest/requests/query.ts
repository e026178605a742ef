// The parameters of a list.

import { HttpParams } from '@angular/common/http';
import type { CrudQuery } from '../../data-source';
import { type Fields, isFields } from '../../rows/fields';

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
