export { createEffects } from './src/create-effects';
export { createReducer } from './src/create-reducer';
export type {
  ActionMethod,
  ActionSpecs,
  AllActions,
  EffectsFactory,
  Payload,
  PayloadOptions,
  PublicActions,
  ReducerFactory,
  ReduxOptions,
  SharedActionCreator,
} from './src/models';
export { noPayload, payload } from './src/payload';
export { withRedux } from './src/with-redux';

// For the library's other entry points only. These may change in any release.
export { carryChain as ɵcarryChain } from './src/action-queue';
export { keepRunning as ɵkeepRunning } from '../internal/src/actions/keep-running';
export { sharedCause as ɵsharedCause } from '../internal/src/actions/shared-cause';
