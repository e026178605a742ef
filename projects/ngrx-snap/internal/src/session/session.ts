import { SnapError } from '../errors/snap-error';
import { isPlainObject } from '../values/deep-equal';

/** Whatever identifies a user. `null`, `undefined` and `''` mean that nobody is logged in. */
export type UserId = string | number | null | undefined;

/** One stretch of time with one user, or with none. Work takes the current session when it is made. */
export interface Session {
  readonly user: string | undefined;
  readonly startedAt: number;
  /** The session just before this one, if that had a user. Only the current session keeps it. */
  previous?: Session;
  /** The user has changed something that is stored. */
  hasChanges: boolean;
  /** `resetAll()` has been called for this user. It is `underWay` while mirrors may still pass its resets on. */
  logout?: 'underWay' | 'done';
  /**
   * Whether a user has left since it began. It reads the user's signal there and then. A login ends no session, so
   * that what a guest has started, such as that login, goes on.
   */
  hasEnded(): boolean;
}

/** A login, a logout, or a switch from one user to another. */
export interface UserChange {
  readonly from: Session;
  readonly to: Session;
  /** `false` for a login that follows no user. */
  readonly userLeft: boolean;
  /** The stores that have `withReset` are reset. */
  readonly resetsStores: boolean;
  /** Listeners add what is to run once the stores are reset, and before the new user's patches are carried over. */
  readonly afterResets: (() => void)[];
}

/** A user's id as text, so that `7` and `'7'` are one user. */
export function userName(id: UserId): string | undefined {
  if (typeof ngDevMode !== 'undefined' && ngDevMode && isPlainObject(id)) {
    throw new SnapError(
      'misuse',
      "A user's id is text or a number. Give the id, not the object that holds it.",
    );
  }
  return String(id ?? '') || undefined;
}
