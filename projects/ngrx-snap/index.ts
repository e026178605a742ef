export {
  type ChangeCause,
  type Origin,
  type Outcome,
  type RowConflict,
  type RowFailure,
  type Run,
  type SettledCall,
  SnapError,
  type SnapErrorCode,
  type StateChange,
} from 'ngrx-snap/internal';
export { type Activity, injectActivity } from './src/inject-activity';
export { injectResetAll, type ResetAllOptions } from './src/inject-reset-all';
export { injectUnsaved, type Unsaved } from './src/inject-unsaved';
export { provideUnsavedWarning } from './src/provide-unsaved-warning';
export { provideUser } from './src/provide-user';
export { transaction } from './src/transaction';
export { updateState } from './src/update-state';
export { watchChanges } from './src/watch-changes';
export { type ResetOptions, withReset } from './src/with-reset';
export { type StatusProps, withStatus } from './src/with-status';
export { withTransient } from './src/with-transient';
