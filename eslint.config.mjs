import eslint from '@eslint/js';
import angular from 'angular-eslint';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** What each entry point may import besides the kernel. `types` are erased, so they cost a bundle nothing. */
const entryPoints = {
  'call-state': {},
  async: {},
  crud: { types: ['async'] },
  storage: {},
  mirror: { types: ['async'] },
  redux: {},
  store: { types: ['redux'], classicStore: true },
  devtools: {},
  history: {},
  guards: {},
  resource: {},
  forms: { values: ['crud'] },
  router: {},
  view: { types: ['crud'] },
  dialects: { types: ['crud'] },
  outbox: { values: ['storage'] },
};
const folders = [...Object.keys(entryPoints), 'testing'];
const kernel = 'internal';

function allowImports(folder, { values = [], types = [], classicStore = false }) {
  const message = 'See "Entry points" in docs/architecture.md.';
  const others = [...folders, kernel].filter((name) => name !== folder);
  const paths = folders
    .filter((name) => !values.includes(name))
    .map((name) => ({ name: `ngrx-snap/${name}`, allowTypeImports: types.includes(name), message }));
  if (folder === kernel || folder === '.') paths.push({ name: 'ngrx-snap', message });
  const patterns = [
    { regex: `^(\\.\\./)+(src|(${others.join('|')})/(src|index))(/|$)`, message },
    { group: ['zod', '@ngrx/effects', ...(classicStore ? [] : ['@ngrx/store'])], message },
  ];

  return {
    basePath: `projects/ngrx-snap/${folder}`,
    files: ['index.ts', 'src/**/*.ts'],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { paths, patterns }] },
  };
}

export default defineConfig(
  globalIgnores(['dist', 'out-tsc', 'coverage', '**/.angular', '**/test-results', '**/playwright-report']),
  {
    files: ['**/*.{js,mjs,cjs}'],
    extends: [eslint.configs.recommended],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
  },
  {
    files: ['**/*.{ts,mts}'],
    extends: [eslint.configs.recommended, tseslint.configs.strict, angular.configs.tsRecommended],
    processor: angular.processInlineTemplates,
    rules: {
      // `{}` is how NgRx spells a feature that adds no state, props or methods.
      '@typescript-eslint/no-empty-object-type': ['error', { allowObjectTypes: 'always' }],
      // Entity maps are records by NgRx's design, and `void` is how a call without params is typed.
      '@typescript-eslint/no-dynamic-delete': 'off',
      '@typescript-eslint/no-invalid-void-type': 'off',
      // Overloads carry their own doc comments and give clearer errors than unions.
      '@typescript-eslint/unified-signatures': 'off',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['projects/ngrx-snap/**/src/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['**/spec/**/*.ts', '**/e2e/**/*.ts'],
    rules: {
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-extraneous-class': 'off',
      '@typescript-eslint/no-non-null-assertion': 'off',
    },
  },
  {
    files: ['projects/**/*.html'],
    extends: [angular.configs.templateRecommended, angular.configs.templateAccessibility],
  },
  allowImports('.', {}),
  allowImports(kernel, {}),
  allowImports('testing', { values: folders }),
  Object.entries(entryPoints).map(([folder, allowed]) => allowImports(folder, allowed)),
);
