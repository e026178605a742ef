export { type QueryParamsOptions, withQueryParams } from './src/with-query-params';
