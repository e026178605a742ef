export { createReduxState } from './src/create-redux-state';
export { mapAction, withActionMappers } from './src/map-action';
export type {
  ActionMapper,
  ConnectedStore,
  Dispatch,
  ReduxMethod,
  ReduxMethodOptions,
  ReduxState,
} from './src/models';
export { provideStoreBridge } from './src/provide-store-bridge';
export { reduxMethod } from './src/redux-method';
export { withSelectors } from './src/with-selectors';
