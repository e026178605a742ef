// npm run size:peers
// Measures the peers' imports as `npm run size` measures ours.
import { gzipped, kB, shakenBundle } from '../tools/bundle-size.mjs';
import { installPeers } from './peers.mjs';

const lines = [
  ['@angular-architects/ngrx-toolkit', 'withRedux'],
  ['@angular-architects/ngrx-toolkit', 'withStorageSync'],
  ['@ngrx-traits/signals', 'withSyncToWebStorage'],
  ['@ngrx-traits/signals', 'withCalls'],
  ['@ngrx-traits/signals', 'withEntitiesLocalFilter, withEntitiesLocalSort, withEntitiesLocalPagination'],
  ['@tanstack/angular-query-experimental', 'provideTanStackQuery, QueryClient, injectQuery, injectMutation'],
  ['@tanstack/db', 'createCollection, createLiveQueryCollection'],
];

installPeers();
for (const [name, imports] of lines) {
  const { code } = await shakenBundle(`export { ${imports} } from '${name}';`, import.meta.dirname);
  console.log(`${kB(gzipped(code)).padStart(9)}  ${name}: ${imports}`);
}
