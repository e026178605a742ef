import type { Dialect } from 'ngrx-snap/crud';
import { conditionsOf, offsetOf, toText } from './params/parts';

/**
 * PostgREST and Supabase. `idColumn` is the primary key, where a mapper gives it another name than `idKey`.
 *
 * @example
 * restSource<Book>({ url: '/rest/v1/books', dialect: postgrest() });
 */
export function postgrest({ idColumn }: { idColumn?: string } = {}): Dialect {
  return {
    headers: { Prefer: 'count=exact, return=representation' },
    totalHeader: 'Content-Range',
    // Its PUT inserts a row that is not there, such as one that somebody else has deleted.
    routes: { update: { method: 'PATCH' } },
    query: (query) => ({
      ...Object.fromEntries(
        conditionsOf(query).map(([field, values]) => [field, toCondition(values.map(toText))]),
      ),
      ...(query.sort && { order: `${query.sort.field}.${query.sort.direction}` }),
      limit: query.pageSize,
      offset: offsetOf(query),
    }),
    rowUrl: (url, id, idKey) =>
      `${url}?${encodeURIComponent(idColumn ?? idKey)}=eq.${encodeURIComponent(id)}`,
    // An edit that has matched no row is a success with an empty list.
    row: (body) => (Array.isArray(body) ? (body[0] ?? null) : body),
    ignoresDeleteBody: true,
    fieldErrors({ message, details }: { message?: string; details?: string | null }) {
      const column = /column "([^"]+)"/.exec(message ?? '') ?? /^Key \((\w+)\)=/.exec(details ?? '');
      return message && column ? { [column[1]]: [message] } : undefined;
    },
  };
}

/** All that follows `eq.` is the value. In a list, a value is quoted. */
function toCondition(texts: string[]): string {
  if (texts.length === 1) return `eq.${texts[0]}`;
  return `in.(${texts.map((text) => `"${text.replace(/["\\]/g, '\\$&')}"`).join()})`;
}
