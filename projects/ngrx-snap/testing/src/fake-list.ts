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

interface Paging {
  readonly paging?: 'page' | 'cursor';
  readonly maxPageSize?: number;
  /** Orders the rows that a sort leaves tied, for cursors. */
  arrivalOf(row: Fields): number;
}

/** The last row of a page: the value that it is sorted by, and its arrival. */
type Cursor = [value: unknown, arrival: number];

/** Sorts rows and cuts out a page. Rows that lack the field come last. */
export function toPage(
  rows: Fields[],
  { sort, page = 1, pageSize, cursor }: Partial<CrudQuery<Fields>>,
  { paging, maxPageSize = Infinity, arrivalOf }: Paging,
): CrudPage<Fields> {
  const size = Math.min(pageSize || Infinity, maxPageSize);
  const sign = sort?.direction === 'desc' ? -1 : 1;
  const valueOf = (row: Fields): unknown => {
    const value = sort && row[sort.field];
    return value instanceof Date ? value.getTime() : (value ?? null);
  };
  const compareValues = (a: unknown, b: unknown): number => {
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    return sign * (typeof a === 'string' ? a.localeCompare(String(b), 'en') : Number(a) - Number(b));
  };

  if (paging !== 'cursor') {
    rows.sort((a, b) => compareValues(valueOf(a), valueOf(b)));
    const start = page > 1 ? (page - 1) * (pageSize || size) : 0;
    return { items: size === Infinity ? rows : rows.slice(start, start + size), total: rows.length };
  }
  const cursorOf = (row: Fields): Cursor => [valueOf(row), arrivalOf(row)];
  const compare = (a: Cursor, b: Cursor): number => compareValues(a[0], b[0]) || a[1] - b[1];
  const rest = rows.filter((row) => !cursor || compare(cursorOf(row), cursor as Cursor) > 0);
  const items = rest.sort((a, b) => compare(cursorOf(a), cursorOf(b))).slice(0, size);
  return { items, next: rest.length > size ? cursorOf(items[size - 1]) : null };
}
