import type { CrudOptions, CrudState } from '../models';
import type { Fields } from '../rows/fields';

/** The options of `withCrud` as its parts see them, whatever the types of rows and filter. */
export type Settings = CrudOptions<Fields, object, string> & {
  idKey?: string;
  selectId?(row: Fields): unknown;
};

export type Query = CrudState<Fields, object>['crudQuery'];
export type Total = CrudState<Fields, object>['crudTotal'];
