// The kernel, for the library's other entry points only. Anything here may change in any release.

export { carryChain, placeInChain, runInChain } from './src/actions/chain';
export { keepRunning } from './src/actions/keep-running';
export { sharedCause } from './src/actions/shared-cause';

export { currentCause, withCause } from './src/changes/cause';
export { afterQueued, announce } from './src/changes/feed';
export type {
  Cause,
  ChangeCause,
  FeedEntry,
  Origin,
  StateChange,
  Transaction,
  UndoableWrite,
} from './src/changes/models';
export { declaredState, observe, subscribe } from './src/changes/observe';
export { patchAs } from './src/changes/patch-as';
export { afterTransaction, runTransaction, transactionOf } from './src/changes/transaction';

export { errorMessage } from './src/errors/error-message';
export { errorReporter, ROOT_INJECTOR } from './src/errors/error-reporter';
export { type RowConflict, type RowFailure, SnapError, type SnapErrorCode } from './src/errors/snap-error';
export { validate } from './src/errors/validate';

export { isInterimEvent } from './src/http/is-interim-event';
export { isHtml, saysRowIsGone } from './src/http/says-row-is-gone';
export {
  failAsCutOff,
  failAsUnsent,
  injectHttpGuard,
  type RouteClient,
  routeClientOf,
} from './src/http/route-client';

export {
  type ListQuery,
  queriesOf,
  type QueryPort,
  ROW_PORTS,
  type RowPort,
} from './src/lifecycle/collection-ports';
export { injectorOf, isDestroyed, onStart, snapFeature } from './src/lifecycle/lifecycle';
export { LIVE_STORES, LOGOUT_HOOKS, registerLiveStore } from './src/lifecycle/live-stores';
export { plainFeature } from './src/lifecycle/plain-feature';
export { type BrowserWindow, injectWindow, isInjectionContext, isServer } from './src/lifecycle/platform';
export { actionsOf, beforeCallOf, pendingReadsOf } from './src/lifecycle/ports';
export {
  type Controlled,
  type Diversion,
  type DivertedCall,
  type MutationCaller,
  type MutationPort,
  processesOf,
  type ProcessEvent,
  type ProcessFeed,
  type ProcessPort,
  type ProcessValue,
  type ValueOrigin,
} from './src/lifecycle/process-port';
export { onReset, type Reset, resetStores, wholeReset } from './src/lifecycle/reset';
export { DEVTOOLS_DISABLED, PROVIDER_OVERRIDE } from './src/lifecycle/testing-tokens';
export { TIME_TRAVEL } from './src/lifecycle/time-travel';

export { type CollectionKey, collectionKey } from './src/ngrx/collection-key';
export { readSlice, wrapMethods } from './src/ngrx/ngrx-internals';
export { perStore } from './src/ngrx/per-store';

export { snapshotWrites } from './src/session/drop-writes';
export { carryOverSlices, EarlyPatches } from './src/session/early-patches';
export { type Session, type UserChange, type UserId, userName } from './src/session/session';
export { SessionTracker } from './src/session/session-tracker';
export {
  type Handover,
  injectSessions,
  SCOPE_SESSIONS,
  type Sessions,
  USER_CHANGED,
  USER_SESSIONS,
  userDataOf,
} from './src/session/sessions';
export {
  type ExpectedWrites,
  type PendingWrite,
  UNSAVED,
  UnsavedList,
  type UnsavedWork,
} from './src/session/unsaved-work';

export { assertSlices } from './src/slices/assert-slices';
export { durableKeys, readConfirmed, sliceKeys, writeConfirmed } from './src/slices/confirmed-state';
export type { Expected, Explained, NameHints } from './src/slices/explained';
export { rolesOf, type RowTransfer, type SliceOwner } from './src/slices/roles';

export { deepEqual, isPlainObject } from './src/values/deep-equal';
export { keepCollectionsWhole } from './src/values/keep-collections-whole';
export { likenessOf, looksAlike } from './src/values/looks-alike';
export { merge } from './src/values/merge';
export { idOf, joinParts, type Kind, kindOf, type Parts, splitValue } from './src/values/parts';
export type { AnyStore, Slices } from './src/values/slices';
export { andThen, isThenable } from './src/values/thenable';

export { ACTIVITY, pendingOf, type SettledCall, workTracker } from './src/work/activity';
export { CALL_DEFAULTS } from './src/work/call-defaults';
export { beginCall, type CallState, hasCallState } from './src/work/call-state';
export { callTracker, type EndCall } from './src/work/call-tracker';
export { type Exchange, Flight, type FlightOptions, LATER, request, wait } from './src/work/exchange';
export { type AsyncSource, Execution, type Policy, type RunContext, type Work } from './src/work/execution';
export { retryAfter, type RetryOptions } from './src/work/retry';
export { ABORTED, OpenRun, type Outcome, type Run, SKIPPED } from './src/work/run';
export { startTimer, type Timer } from './src/work/start-timer';
export { watchTriggers } from './src/work/watch-triggers';

export { idempotencyKeyOf, type Write, writeIds, type WriteKind } from './src/writes/write';
export {
  CLEAR_LISTENERS,
  type LineCall,
  type LineWrite,
  NEVER_SENT,
  OUTBOX_MARK,
  type OutboxStage,
  type RestoreOptions,
  type Retry,
  rowSaversOf,
  type SendWrites,
  type WritePort,
  writePortsOf,
} from './src/writes/write-port';
