export default {
  preset: 'jest-preset-angular',
  rootDir: '..',
  roots: ['<rootDir>/backends/spec'],
  testMatch: ['**/*.spec.ts'],
  testEnvironment: '<rootDir>/backends/environment.mjs',
  setupFilesAfterEnv: ['<rootDir>/jest.setup.ts'],
  moduleNameMapper: {
    '^ngrx-snap$': '<rootDir>/projects/ngrx-snap/index.ts',
    '^ngrx-snap/(.*)$': '<rootDir>/projects/ngrx-snap/$1/index.ts',
  },
  testTimeout: 120_000,
};
