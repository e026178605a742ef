export { byEtag } from './src/by-etag';
export { byVersion } from './src/by-version';
export { type CrudEvents, crudEvents } from './src/crud-events';
export { type CrudAction, type CrudPolicy, provideCrudPolicy } from './src/crud-policy';
export type {
  CrudDraft,
  CrudPage,
  CrudQuery,
  CrudSort,
  DataSource,
  SourceAnswer,
  SourceCall,
  SourceContext,
} from './src/data-source';
export { fieldErrors } from './src/field-errors';
export type { Locking } from './src/locking';
export type {
  CrudCollection,
  CrudFeatureResult,
  CrudListOptions,
  CrudMethods,
  CrudOptions,
  CrudPatch,
  CrudSignals,
  CrudState,
} from './src/models';
export type { Dialect, DialectWrite, RestRoute } from './src/rest/dialect';
export type { RestSourceOptions } from './src/rest/rest-options';
export { restSource } from './src/rest-source';
export { withCrud } from './src/with-crud';
