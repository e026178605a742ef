// A server may cap the page size, use one of its own, or have no pages at all. `Pager` learns here which it is.

import type { CrudPage } from '../data-source';

/** One page as a source gave it. `total` is `NaN` if the source has not counted. */
export interface Page extends CrudPage<unknown> {
  readonly total: number;
}

/** The size that the first page shows: `undefined` if nothing speaks against the one asked for, `null` for no pages. */
export function sizeShownBy(
  { items: { length }, total, next, hasMore }: Page,
  asked: number | undefined,
): number | null | undefined {
  const isNotLast = next !== undefined ? next !== null : total >= 0 ? total > length : hasMore;
  if (isNotLast) return length && !isFull(length, asked) ? length : undefined;
  const isTooLong = asked && length > asked && (total >= 0 || !isFull(length, asked));
  return isTooLong ? null : undefined;
}

/** Whether this is what a list in pages of that size has under that number. */
export function fitsSize(
  { items: { length }, total, hasMore }: Page,
  number: number,
  size: number | undefined,
): boolean {
  if (!size) return false;
  if (!(total >= 0)) return isFull(length, size) || (!hasMore && length < size);
  const rowsLeft = Math.max(0, total - (number - 1) * size);
  return isFull(length, Math.min(rowsLeft, size)) && !(hasMore === false && rowsLeft > size);
}

/** One row more is no other size: some servers pin a row to each page, or add the first of the next. */
function isFull(length: number, size: number | undefined): boolean {
  return length === size || length - 1 === size;
}
