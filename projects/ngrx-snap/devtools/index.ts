// For the library's other entry points only. These may change in any release.
export { DEVTOOLS_DISABLED as ɵDEVTOOLS_DISABLED } from './src/devtools-disabled';
