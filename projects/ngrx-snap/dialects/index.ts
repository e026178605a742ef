export { django } from './src/django';
export { feathers } from './src/feathers';
export { jsonApi } from './src/json-api';
export { jsonServer } from './src/json-server';
export { laravel } from './src/laravel';
export { odata } from './src/odata';
export { postgrest } from './src/postgrest';
export { spring } from './src/spring';
