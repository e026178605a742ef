export type { AsyncSource, RunContext } from './src/execution';
export type { Concurrency } from './src/lane';
export { type AsyncDefaultsOptions, provideAsyncDefaults } from './src/provide-async-defaults';
export type { RetryOptions } from './src/retry';

// For the library's other entry points only. These may change in any release.
export { callTracker as ɵcallTracker, type EndCall as ɵEndCall } from './src/call-tracker';
export { Execution as ɵExecution, type Policy as ɵPolicy } from './src/execution';
export { Lane as ɵLane, type Task as ɵTask } from './src/lane';
export { ASYNC_DEFAULTS as ɵASYNC_DEFAULTS } from './src/provide-async-defaults';
