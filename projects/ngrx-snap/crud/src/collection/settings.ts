import type { CrudOptions } from '../models';
import type { Fields } from '../rows/fields';

/** The options of `withCrud` as its parts see them, whatever the types of rows and filter. */
export type Settings = CrudOptions<Fields, object, string> & {
  idKey?: string;
  selectId?(row: Fields): unknown;
};
