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
  if (isNotLast) return length && length !== asked ? length : undefined;
  return asked && length > asked ? null : undefined;
}

/** Whether this is what a list in pages of that size has under that number. */
export function fitsSize(
  { items: { length }, total, hasMore }: Page,
  number: number,
  size: number | undefined,
): boolean {
  if (!size) return false;
  if (!(total >= 0)) return hasMore ? length === size : length <= size;
  const rowsLeft = Math.max(0, total - (number - 1) * size);
  return length === Math.min(rowsLeft, size) && !(hasMore === false && rowsLeft > size);
}
