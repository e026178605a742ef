// Which process values a record keeps. They are a cache, so they give way to age and to a storage that is full.
import type { ProcessValue } from 'ngrx-snap/internal';

/** The values of a store's processes, by name. */
export type ProcessValues = Readonly<Record<string, readonly ProcessValue[]>>;

/** The `count` newest values of all processes, without those that are older than `maxAge`, each list in its order. */
export function newestValues(
  processes: ProcessValues,
  { count, maxAge = Infinity }: { count: number; maxAge?: number },
): ProcessValues {
  const young = Object.values(processes)
    .flat()
    .filter(({ updatedAt }) => Date.now() - updatedAt <= maxAge);
  const kept = new Set(
    young
      .sort((a, b) => a.updatedAt - b.updatedAt)
      .reverse()
      .slice(0, count),
  );
  return Object.fromEntries(
    Object.entries(processes).map(([name, values]) => [name, values.filter((value) => kept.has(value))]),
  );
}
