export { type Activity, injectActivity, type SettledCall } from './src/activity';
export { injectResetAll, type ResetAllOptions } from './src/inject-reset-all';
export type { ChangeCause, Origin, StateChange } from './src/models';
export type { Outcome, Run } from './src/run';
export { type RowFailure, SnapError, type SnapErrorCode } from './src/snap-error';
export { transaction } from './src/transaction';
export { updateState } from './src/update-state';
export { watchChanges } from './src/watch-changes';
export { type ResetOptions, withReset } from './src/with-reset';
export { type StatusProps, withStatus } from './src/with-status';
export { withTransient } from './src/with-transient';

// For the library's other entry points only. These may change in any release.
export { type EndWork as ɵEndWork, workTracker as ɵworkTracker } from './src/activity';
export { assertSlices as ɵassertSlices } from './src/assert-slices';
export { currentCause as ɵcurrentCause, withCause as ɵwithCause } from './src/cause';
export { type CollectionKey as ɵCollectionKey, collectionKey as ɵcollectionKey } from './src/collection-key';
export {
  durableKeys as ɵdurableKeys,
  readConfirmed as ɵreadConfirmed,
  sliceKeys as ɵsliceKeys,
  writeConfirmed as ɵwriteConfirmed,
} from './src/confirmed-state';
export { deepEqual as ɵdeepEqual, isPlainObject as ɵisPlainObject } from './src/deep-equal';
export { errorReporter as ɵerrorReporter } from './src/error-reporter';
export { afterQueued as ɵafterQueued, announce as ɵannounce } from './src/feed';
export { keepCollectionsWhole as ɵkeepCollectionsWhole } from './src/keep-collections-whole';
export {
  injectorOf as ɵinjectorOf,
  isDestroyed as ɵisDestroyed,
  onStart as ɵonStart,
  snapFeature as ɵsnapFeature,
} from './src/lifecycle';
export {
  LIVE_STORES as ɵLIVE_STORES,
  registerLiveStore as ɵregisterLiveStore,
  SHARED_RESETS as ɵSHARED_RESETS,
} from './src/live-stores';
export { merge as ɵmerge } from './src/merge';
export type {
  AnyStore as ɵAnyStore,
  Cause as ɵCause,
  FeedEntry as ɵFeedEntry,
  Slices as ɵSlices,
  Transaction as ɵTransaction,
  UndoableWrite as ɵUndoableWrite,
} from './src/models';
export { wrapMethods as ɵwrapMethods } from './src/ngrx-internals';
export { declaredState as ɵdeclaredState, observe as ɵobserve, subscribe as ɵsubscribe } from './src/observe';
export { perStore as ɵperStore } from './src/per-store';
export {
  actionsOf as ɵactionsOf,
  beforeCallOf as ɵbeforeCallOf,
  pendingReadsOf as ɵpendingReadsOf,
  processesOf as ɵprocessesOf,
  type ProcessPort as ɵProcessPort,
  type ProcessValue as ɵProcessValue,
  TIME_TRAVEL as ɵTIME_TRAVEL,
} from './src/ports';
export { onReset as ɵonReset, type Reset as ɵReset, resetStores as ɵresetStores } from './src/reset';
export { rolesOf as ɵrolesOf, type SliceOwner as ɵSliceOwner } from './src/roles';
export { OpenRun as ɵOpenRun } from './src/run';
export { transactionOf as ɵtransactionOf } from './src/transaction';
export { patchAs as ɵpatchAs } from './src/update-state';
export { andThen as ɵandThen, isThenable as ɵisThenable, validate as ɵvalidate } from './src/validate';
