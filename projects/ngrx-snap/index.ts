export { type Activity, injectActivity, type SettledCall } from './internal/src/work/activity';
export { injectResetAll, type ResetAllOptions } from './src/inject-reset-all';
export type { ChangeCause, Origin, StateChange } from './internal/src/changes/models';
export type { Outcome, Run } from './internal/src/work/run';
export { type RowFailure, SnapError, type SnapErrorCode } from './internal/src/errors/snap-error';
export { transaction } from './internal/src/changes/transaction';
export { updateState } from './internal/src/changes/patch-as';
export { watchChanges } from './src/watch-changes';
export { type ResetOptions, withReset } from './src/with-reset';
export { type StatusProps, withStatus } from './src/with-status';
export { withTransient } from './src/with-transient';

// For the library's other entry points only. These may change in any release.
export { type EndWork as ɵEndWork, workTracker as ɵworkTracker } from './internal/src/work/activity';
export { assertSlices as ɵassertSlices } from './internal/src/slices/assert-slices';
export { currentCause as ɵcurrentCause, withCause as ɵwithCause } from './internal/src/changes/cause';
export { type CollectionKey as ɵCollectionKey, collectionKey as ɵcollectionKey } from './internal/src/ngrx/collection-key';
export {
  durableKeys as ɵdurableKeys,
  readConfirmed as ɵreadConfirmed,
  sliceKeys as ɵsliceKeys,
  writeConfirmed as ɵwriteConfirmed,
} from './internal/src/slices/confirmed-state';
export { deepEqual as ɵdeepEqual, isPlainObject as ɵisPlainObject } from './internal/src/values/deep-equal';
export { errorReporter as ɵerrorReporter } from './internal/src/errors/error-reporter';
export { afterQueued as ɵafterQueued, announce as ɵannounce } from './internal/src/changes/feed';
export { keepCollectionsWhole as ɵkeepCollectionsWhole } from './internal/src/values/keep-collections-whole';
export {
  injectorOf as ɵinjectorOf,
  isDestroyed as ɵisDestroyed,
  onStart as ɵonStart,
  snapFeature as ɵsnapFeature,
} from './internal/src/lifecycle/lifecycle';
export {
  LIVE_STORES as ɵLIVE_STORES,
  registerLiveStore as ɵregisterLiveStore,
  SHARED_RESETS as ɵSHARED_RESETS,
} from './internal/src/lifecycle/live-stores';
export { merge as ɵmerge } from './internal/src/values/merge';
export type {
  AnyStore as ɵAnyStore,
  Cause as ɵCause,
  FeedEntry as ɵFeedEntry,
  Slices as ɵSlices,
  Transaction as ɵTransaction,
  UndoableWrite as ɵUndoableWrite,
} from './internal/src/changes/models';
export { wrapMethods as ɵwrapMethods } from './internal/src/ngrx/ngrx-internals';
export { declaredState as ɵdeclaredState, observe as ɵobserve, subscribe as ɵsubscribe } from './internal/src/changes/observe';
export { perStore as ɵperStore } from './internal/src/ngrx/per-store';
export {
  actionsOf as ɵactionsOf,
  beforeCallOf as ɵbeforeCallOf,
  pendingReadsOf as ɵpendingReadsOf,
  processesOf as ɵprocessesOf,
  type ProcessPort as ɵProcessPort,
  type ProcessValue as ɵProcessValue,
  TIME_TRAVEL as ɵTIME_TRAVEL,
} from './internal/src/lifecycle/ports';
export { onReset as ɵonReset, type Reset as ɵReset, resetStores as ɵresetStores } from './internal/src/lifecycle/reset';
export { rolesOf as ɵrolesOf, type SliceOwner as ɵSliceOwner } from './internal/src/slices/roles';
export { OpenRun as ɵOpenRun } from './internal/src/work/run';
export { transactionOf as ɵtransactionOf } from './internal/src/changes/transaction';
export { patchAs as ɵpatchAs } from './internal/src/changes/patch-as';
export { andThen as ɵandThen, isThenable as ɵisThenable, validate as ɵvalidate } from './internal/src/errors/validate';
