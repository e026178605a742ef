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
