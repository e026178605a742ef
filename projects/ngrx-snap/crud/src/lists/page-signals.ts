import { computed } from '@angular/core';
import type { Collection } from '../collection/collection';
import type { CrudSignals } from '../models';
import type { Fields } from '../rows/fields';

type PageSignals = Pick<
  CrudSignals<Fields, object>,
  'filter' | 'sort' | 'page' | 'total' | 'pageCount' | 'hasNextPage'
>;

/** The signals that tell the query and where its rows stand. */
export function createPageSignals({ slices, settings }: Collection): PageSignals {
  const ids = computed(() => slices().ids);
  const query = computed(() => slices().crudQuery);
  const place = computed(() => slices().crudTotal);
  const page = computed(() => query().page);
  const size = computed(() => place()?.pageSize ?? query().pageSize ?? settings.pageSize);
  const total = computed(() => ids().length + (place()?.unloaded ?? 0));

  const pageCount = computed(() => {
    const { cursors, exact = true, pageSize } = place() ?? {};
    if (pageSize === null) return 1;
    if (cursors?.at(-1) === null) return cursors.length;
    const atLeast = cursors ? cursors.length + 1 : exact ? 1 : page() + 1;
    return Math.max(Math.ceil(total() / (size() || Infinity)), atLeast);
  });

  return {
    filter: computed(() => query().filter),
    sort: computed(() => query().sort ?? undefined),
    page: Object.assign(page, { size }),
    total,
    pageCount,
    // After deletes, rows that have not been read may have moved onto the pages that are shown.
    hasNextPage: computed(() => page() < pageCount() || place()?.offset !== undefined),
  };
}
