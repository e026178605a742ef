import type { Dialect } from 'ngrx-snap/crud';
import { toBrackets } from './params/brackets';
import { conditionsOf, isList, offsetOf } from './params/parts';

/**
 * Feathers over REST. A list in the filter becomes `$in`, and an object holds operators: `{ price: { $lt: 20 } }`.
 *
 * @example
 * restSource<Book>({ url: '/books', dialect: feathers() });
 */
export function feathers(): Dialect {
  return {
    query(query) {
      const { filter, sort, pageSize } = query;
      const conditions = conditionsOf(query).map(([field, values]) => [
        field,
        isList(filter[field]) && !field.startsWith('$') ? { $in: values } : filter[field],
      ]);
      return Object.fromEntries(
        toBrackets({
          ...Object.fromEntries(conditions),
          $limit: pageSize,
          $skip: offsetOf(query),
          ...(sort && { $sort: { [sort.field]: sort.direction === 'desc' ? -1 : 1 } }),
        }),
      );
    },
    row: (body) => body,
    ignoresDeleteBody: true,
  };
}
