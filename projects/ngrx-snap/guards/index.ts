export { type Guarded, guarded, type GuardedOptions } from './src/guarded';
export { withFrozenState } from './src/with-frozen-state';
export { withGuardedState } from './src/with-guarded-state';
