export type { AsyncSource, RetryOptions, RunContext } from 'ngrx-snap/internal';
export { asyncMutation } from './src/async-mutation';
export { asyncProcess } from './src/async-process';
export type {
  AnyProcess,
  AsyncMutation,
  AsyncMutationOptions,
  AsyncOptionSet,
  AsyncProcess,
  AsyncProcessOptions,
  Concurrency,
  ParamsSource,
  ProcessSignals,
  ProcessView,
  Progress,
  RefreshTrigger,
} from './src/models';
export { type AsyncDefaultsOptions, provideAsyncDefaults } from './src/provide-async-defaults';
export { sharedProcess } from './src/shared-process';
export { withAsyncProcess } from './src/with-async-process';
