import type { CrudPage, CrudQuery } from 'ngrx-snap/crud';

export type Fields = Record<string, unknown>;

/**
 * Each field of the filter that is not empty has to match. For a property that rows have, text is looked for in
 * it, a list holds its value, and anything else equals it. Other text, such as `q`, is looked for in all of a row.
 */
export function matchesFilter(row: Fields, filter: object, properties: ReadonlySet<string>): boolean {
  return Object.entries(filter).every(([key, wanted]) => {
    if ((wanted ?? '') === '' || (Array.isArray(wanted) && !wanted.length)) return true;
    const contains = (value: unknown): boolean =>
      typeof value === 'string' && value.toLowerCase().includes(wanted.toLowerCase());

    if (!properties.has(key)) return typeof wanted !== 'string' || Object.values(row).some(contains);
    const value = row[key];
    if (typeof wanted === 'string' && typeof value === 'string') return contains(value);
    return [wanted].flat().some((one) => [value].flat().some((other) => one?.valueOf() === other?.valueOf()));
  });
}

/** Sorts rows and cuts out a page. Rows that lack the field come last. */
export function toPage(
  rows: Fields[],
  { sort, page = 1, pageSize }: Partial<CrudQuery<Fields>>,
): CrudPage<Fields> {
  if (sort) {
    const sign = sort.direction === 'desc' ? -1 : 1;
    rows.sort(({ [sort.field]: a = null }, { [sort.field]: b = null }) => {
      if (a === null || b === null) return Number(a === null) - Number(b === null);
      return sign * (typeof a === 'string' ? a.localeCompare(String(b), 'en') : Number(a) - Number(b));
    });
  }
  return { items: pageSize ? rows.slice((page - 1) * pageSize, page * pageSize) : rows, total: rows.length };
}
