import { collectionKey } from '../ngrx/collection-key';
import { deepEqual, isPlainObject } from './deep-equal';
import type { Slices } from './slices';

/**
 * Mends the ids in `mixed`, a new object with parts of several `sources`, as when one edited a row that another
 * removed. The entity map decides, and the ids follow it, except for rows that a source holds outside its ids.
 */
export function keepCollectionsWhole(mixed: Slices, ...sources: Slices[]): void {
  for (const key of Object.keys(mixed)) {
    const name = /^entityMap$|^(.+)EntityMap$/.exec(key);
    const rows = mixed[key];
    if (!name || !isPlainObject(rows)) continue;

    const idsKey = collectionKey(name[1], 'ids');
    const ids = mixed[idsKey];
    if (!Array.isArray(ids) || sources.some((source) => source[key] === rows && source[idsKey] === ids))
      continue;

    const lists = [ids, ...sources.map((source) => source[idsKey]).filter(Array.isArray)];
    const hasRow = (id: unknown): boolean => Object.hasOwn(rows, String(id));
    const outside = new Set(sources.flatMap((source) => unlistedKeys(source[key], source[idsKey])));
    const isListed = (id: unknown): boolean => hasRow(id) && !outside.has(String(id));
    const listed = lists.reduce(
      (soFar, list) => keepInPlace(new Set(soFar), list.filter(isListed)),
      ids.filter(hasRow),
    );

    // The keys of the map are strings, whatever the type of the ids.
    const numeric = typeof lists.flat()[0] === 'number';
    const unlisted = unlistedKeys(rows, listed).filter((id) => !outside.has(id));
    const whole = [...listed, ...unlisted.map((id) => idFor(id, rows[id], numeric))];
    if (!deepEqual(ids, whole)) mixed[idsKey] = whole;
  }
}

function unlistedKeys(rows: unknown, ids: unknown): string[] {
  if (!isPlainObject(rows) || !Array.isArray(ids)) return [];
  const listed = new Set(ids.map(String));
  return Object.keys(rows).filter((id) => !listed.has(id));
}

/** The `listed` ids, and each of the other `shown` ones before the id that follows it there. */
function keepInPlace(listed: ReadonlySet<unknown>, shown: readonly unknown[]): unknown[] {
  const ahead = new Map<unknown, unknown[]>();
  const rest: unknown[] = [];
  for (const id of new Set(shown)) {
    if (listed.has(id)) ahead.set(id, rest.splice(0));
    else rest.push(id);
  }
  return [...listed].flatMap((id) => [...(ahead.get(id) ?? []), id]).concat(rest);
}

function idFor(key: string, row: unknown, numeric: boolean): unknown {
  const id = (row as { id?: unknown } | undefined)?.id;
  return String(id) === key ? id : numeric && String(+key) === key ? +key : key;
}
