// Bundles as `ng build` does for production, with the CLI's own linker and optimiser, but needs no app.
import { JavaScriptTransformer } from '@angular/build/private';
import { build } from 'esbuild';
import { root } from './workspace.mjs';

const transformer = new JavaScriptTransformer({ sourcemap: true, advancedOptimizations: true }, 1);
const linkedFiles = new Map();

const linker = {
  name: 'angular-linker',
  setup(bundler) {
    bundler.onLoad({ filter: /\.mjs$/ }, async ({ path }) => {
      if (!linkedFiles.has(path)) {
        const { sideEffects } = await bundler.resolve(path, { kind: 'import-statement', resolveDir: root });
        linkedFiles.set(path, transformer.transformFile(path, false, sideEffects));
      }
      return { contents: await linkedFiles.get(path), loader: 'js' };
    });
  },
};

/** Takes esbuild's options. `ngrx-snap` is the built package, found through the root manifest's `exports`. */
export function productionBundle({ plugins = [], ...options }) {
  return build({
    absWorkingDir: root,
    outdir: root,
    write: false,
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    conditions: ['es2015', 'es2020', 'module', 'production'],
    define: { ngDevMode: 'false', ngJitMode: 'false', ngServerMode: 'false', ngHmrMode: 'false' },
    pure: ['forwardRef'],
    legalComments: 'none',
    // Without the workspace's `paths`, which lead to the source.
    tsconfigRaw: {},
    logLevel: 'silent',
    logOverride: { 'import-is-undefined': 'error' },
    plugins: [...plugins, linker],
    ...options,
  });
}
