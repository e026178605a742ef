import { ɵcollectionKey, ɵisPlainObject, type ɵSlices } from 'ngrx-snap';

/**
 * Mends the ids in `reverted` after an undo that could take back only a part of its step, as when others have
 * edited a row that it would remove. The entity map decides, and the ids follow it.
 */
export function keepCollectionsWhole(current: ɵSlices, reverted: ɵSlices): void {
  for (const [key, rows] of Object.entries(reverted)) {
    const name = /^entityMap$|^(.+)EntityMap$/.exec(key);
    if (!name || !ɵisPlainObject(rows)) continue;

    const idsKey = ɵcollectionKey(name[1], 'ids');
    const [shown, ids] = [current[idsKey], reverted[idsKey]];
    if (!Array.isArray(shown) || !Array.isArray(ids) || (shown === ids && current[key] === rows)) continue;

    const hasRow = (id: unknown): boolean => Object.hasOwn(rows, String(id));
    const whole = keepInPlace(new Set(ids.filter(hasRow)), shown.filter(hasRow));

    // The keys of the map are strings, whatever the type of the ids.
    const known = new Set(whole.map(String));
    const numeric = typeof (ids[0] ?? shown[0]) === 'number';
    const unlisted = Object.keys(rows).filter((id) => !known.has(id));
    reverted[idsKey] = [...whole, ...unlisted.map((id) => idFor(id, rows[id], numeric))];
  }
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
