// How features ask who the user is. An app that has neither `provideUser` nor a storage scope has no sessions, and
// does not ship `SessionTracker`.
import { inject, InjectionToken, Injector } from '@angular/core';
import type { Cause } from '../changes/models';
import type { Reset } from '../lifecycle/reset';
import { perStore } from '../ngrx/per-store';
import type { Logout } from './logout';
import type { Session, UserChange } from './session';

/** What one feature does to its store at a change of user. */
export interface Handover {
  readonly store: object;
  readonly reset: Pick<Reset, 'cause' | 'keys' | 'whole'>;
  /** Runs after all stores are reset. It makes again the patches that the new user has already made. */
  carryOver(): void;
  /** Runs last, to load what belongs to the new user. */
  finish?(): void;
}

export interface Sessions {
  /** The user's name. It is reactive. */
  user(): string | undefined;
  /** Reads the user's signal there and then, and starts a new session if it has changed. No store is touched. */
  current(): Session;
  /** The session in which the app started. */
  readonly first: Session;
  /**
   * Acts now on a change of user, which an effect would do later: the last user's writes are dropped, their reads
   * aborted and their stores reset. Call it before sending, showing or saving.
   */
  catchUp(): void;
  /** Starts to read the user's signal, if that has not happened yet. It may create the service that holds it. */
  connect(): void;
  /** The last call of `resetAll()`. */
  logout(): Logout | undefined;
  /** Asks at each change of user, before anything is emptied. The store's injection context ends it. */
  addStore(store: object, handOver: (change: UserChange) => Handover | undefined): void;
  /** Like `addStore`, for a feature that has only slices to reset. */
  addSlices(store: object, resetFor: (change: UserChange) => Handover['reset'] | undefined): void;
  /** Calls back at each change of user, before any store is reset, until the returned function is called. */
  onChange(listener: (change: UserChange) => void): () => void;
}

export const USER_SESSIONS = /* @__PURE__ */ new InjectionToken<Sessions>('ngrx-snap user');
export const SCOPE_SESSIONS = /* @__PURE__ */ new InjectionToken<Sessions>('ngrx-snap scope');

/** Those of `provideUser`, or else those of the storage scope. */
export function injectSessions(injector: Injector = inject(Injector)): Sessions | null {
  return injector.get(USER_SESSIONS, null) ?? injector.get(SCOPE_SESSIONS, null);
}

/** Has `sessions` if some of the store's slices belong to the user. */
export const userDataOf = /* @__PURE__ */ perStore((): { sessions?: Sessions } => ({}));

/** The cause of the patch that empties slices for the next user. Storage saves no patch of this origin. */
export const USER_CHANGED: Cause = { label: 'user changed', origin: 'storage' };
