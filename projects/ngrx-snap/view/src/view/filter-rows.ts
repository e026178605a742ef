import { computed, type Signal } from '@angular/core';

const PART_SIZE = 2048;

export function sameRows(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

/**
 * The rows that pass `filter`. Each part of the list has a `computed` of its own, so an edit filters only its part
 * again, and a signal that `filter` reads still reaches all.
 */
export function filterRows<Row>(
  all: () => readonly Row[],
  filter: (rows: readonly Row[]) => Row[],
): Signal<readonly Row[]> {
  const parts: Signal<Row[]>[] = [];

  function partFrom(start: number): Signal<Row[]> {
    const rows = computed(() => all().slice(start, start + PART_SIZE), { equal: sameRows });
    return computed(() => filter(rows()));
  }

  return computed(() => {
    const count = Math.ceil(all().length / PART_SIZE);
    while (parts.length < count) parts.push(partFrom(parts.length * PART_SIZE));
    parts.length = count;
    return ([] as Row[]).concat(...parts.map((part) => part()));
  });
}
