import type { Dialect } from 'ngrx-snap/crud';
import { conditionsOf, type Fields, offsetOf, toText } from './params/parts';

const GUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/**
 * OData 4. A field of the filter that starts with `$`, such as `$expand`, is sent as it is. With `guids`, text in the
 * form of a GUID is written without quotes, as `Edm.Guid` demands.
 *
 * @example
 * restSource<Book>({ url: '/odata/v4/shop/Books', dialect: odata() });
 */
export function odata({ guids = false }: { guids?: boolean } = {}): Dialect {
  function toLiteral(value: unknown): string {
    const text = toText(value);
    const isText = typeof value === 'string' || (typeof value === 'object' && !(value instanceof Date));
    return isText && !(guids && GUID.test(text)) ? `'${text.replaceAll("'", "''")}'` : text;
  }

  function toTerm([field, values]: [string, unknown[]]): string {
    if (field === '$filter') return `(${values.join(') and (')})`;
    const term = values.map((value) => `${field} eq ${toLiteral(value)}`).join(' or ');
    return values.length > 1 ? `(${term})` : term;
  }

  return {
    query(query) {
      const { sort, pageSize } = query;
      const conditions = conditionsOf(query);
      const isOption = ([field]: [string, unknown]): boolean => field.startsWith('$') && field !== '$filter';
      return {
        ...Object.fromEntries(conditions.filter(isOption).map(([name, values]) => [name, values.join()])),
        $filter: conditions
          .filter((one) => !isOption(one))
          .map(toTerm)
          .join(' and '),
        ...(sort && { $orderby: `${sort.field} ${sort.direction}` }),
        $top: pageSize,
        $skip: offsetOf(query),
        $count: true,
      };
    },
    rowUrl: (url, id) => `${url}(${encodeURIComponent(toLiteral(id))})`,
    // The ETag stays with the row, for `byEtag`.
    row: (body) => without(body, /^@odata\.(?!etag)/),
    write: ({ body, multipart }) =>
      multipart || Array.isArray(body) ? {} : { body: without(body, /^@odata\.etag/) },
  };
}

function without(row: unknown, names: RegExp): Fields {
  return Object.fromEntries(Object.entries(row as Fields).filter(([name]) => !names.test(name)));
}
