export { asyncMutation } from './src/async-mutation';
export { asyncProcess } from './src/async-process';
export type { AsyncSource, RunContext } from '../internal/src/work/execution';
export type { Concurrency } from './src/calls/call-queue';
export type {
  AnyProcess,
  AsyncMutation,
  AsyncMutationOptions,
  AsyncOptionSet,
  AsyncProcess,
  AsyncProcessOptions,
  ParamsSource,
  ProcessSignals,
  ProcessView,
  RefreshTrigger,
} from './src/models';
export { type AsyncDefaultsOptions, provideAsyncDefaults } from './src/provide-async-defaults';
export type { RetryOptions } from '../internal/src/work/retry';
export { sharedProcess } from './src/shared-process';
export { withAsyncProcess } from './src/with-async-process';

// For the library's other entry points only. These may change in any release.
export { callTracker as ɵcallTracker, type EndCall as ɵEndCall } from '../internal/src/work/call-tracker';
export { Execution as ɵExecution, type Policy as ɵPolicy } from '../internal/src/work/execution';
export type { Controlled as ɵControlled, ProcessEvent as ɵProcessEvent } from './src/process/process-control';
export { ASYNC_DEFAULTS as ɵASYNC_DEFAULTS } from './src/provide-async-defaults';
