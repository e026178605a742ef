import { computed, inject, LOCALE_ID, type Signal, untracked } from '@angular/core';
import { SnapError } from 'ngrx-snap';
import { deepEqual } from 'ngrx-snap/internal';
import type { EntityView, EntityViewOptions, EntityViewQuery } from '../models';
import { filterRows, sameRows } from './filter-rows';
import { Sorter } from './sorter';

type Row = Record<string, unknown>;
export type ViewQuery = EntityViewQuery<Row, object>;
export type ViewOptions = EntityViewOptions<Row, object, string, string>;

/** The signals and methods of a view. Needs an injection context. */
export function createView(
  all: () => readonly Row[],
  query: Signal<ViewQuery>,
  change: (label: string, changes: Partial<ViewQuery>) => void,
  { matches, compare, pageSize }: ViewOptions,
): EntityView<Row, object> {
  const locale = inject(LOCALE_ID);
  const filter = computed(() => query().filter);
  const sort = computed(() => query().sort ?? undefined, { equal: deepEqual });
  const size = computed(() => query().pageSize ?? pageSize);

  const matching = matches
    ? filterRows(all, (rows) => {
        const wanted = filter();
        return rows.filter((row) => matches(row, wanted));
      })
    : all;
  const sorter = computed(() => {
    const { field, direction } = sort() ?? {};
    if (field === undefined) return undefined;
    const order = compare && Object.hasOwn(compare, field) ? compare[field] : undefined;
    return new Sorter(field, direction === 'desc' ? -1 : 1, locale, order);
  });
  const order = computed(() => sorter()?.sort(matching()));
  const total = computed(() => matching().length);
  const pageCount = computed(() => Math.max(1, Math.ceil(total() / (size() ?? Infinity))));
  const page = computed(() => Math.min(query().page, pageCount()));

  const rows = computed(
    () => {
      const found = matching();
      const count = size() ?? found.length;
      const [start, end] = [(page() - 1) * count, page() * count];
      return (
        order()
          ?.slice(start, end)
          .map((index) => found[index]) ?? found.slice(start, end)
      );
    },
    { equal: sameRows },
  );

  return {
    rows,
    total,
    filter,
    sort,
    pageCount,
    page: Object.assign(page, { size }),
    updateFilter: (changes) =>
      change('updateFilter', { filter: { ...untracked(filter), ...changes }, page: 1 }),
    setSort: (next) => change('setSort', { sort: next ?? null, page: 1 }),
    gotoPage(next, nextSize) {
      if (![next, nextSize ?? 1].every((value) => Number.isInteger(value) && value >= 1)) {
        throw new SnapError('invalid-input', 'Pages and page sizes are whole numbers from 1.');
      }
      change('gotoPage', { page: next, ...(nextSize && { pageSize: nextSize }) });
    },
  };
}
