import type { Config } from 'jest';

export default {
  preset: 'jest-preset-angular',
  roots: ['<rootDir>/projects'],
  testMatch: ['**/*.spec.ts'],
  setupFilesAfterEnv: ['<rootDir>/jest.setup.ts'],
  moduleNameMapper: {
    '^ngrx-snap$': '<rootDir>/projects/ngrx-snap/index.ts',
    '^ngrx-snap/(.*)$': '<rootDir>/projects/ngrx-snap/$1/index.ts',
  },
  restoreMocks: true,
  // Generous, so that a busy machine fails no test: speed is the business of the benchmarks.
  testTimeout: 120_000,
} satisfies Config;
