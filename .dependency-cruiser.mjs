// The half of `npm run lint` that refuses import cycles. ESLint's rule for that passes over `import type`.
export default {
  forbidden: [{ name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } }],
  options: {
    includeOnly: '^projects/',
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.check.json' },
  },
};
