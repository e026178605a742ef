// What some imports add to a production build, without Angular, NgRx and RxJS.
import { transform } from 'esbuild';
import { gzipSync } from 'node:zlib';
import { productionBundle } from './production-bundle.mjs';

export const frameworksLeftOut = {
  name: 'frameworks-left-out',
  setup(bundler) {
    bundler.onResolve({ filter: /^(@angular\/|@ngrx\/|rxjs)/ }, () => ({
      external: true,
      sideEffects: false,
    }));
  },
};

export const kB = (bytes) => `${(bytes / 1000).toFixed(2)} kB`;
export const gzipped = (code) => gzipSync(code, { level: 9 }).length;

/** The minified `code` and the source `map` of a module with these contents, as if it stood in `resolveDir`. */
export async function shakenBundle(contents, resolveDir) {
  const { outputFiles } = await productionBundle({
    stdin: { contents, resolveDir },
    sourcemap: 'inline',
    plugins: [frameworksLeftOut],
  });
  // esbuild keeps the external imports of code that it shook out. Its TypeScript loader drops just those.
  return transform(outputFiles[0].text, { loader: 'ts', minifyWhitespace: true, sourcemap: 'external' });
}
