// Decides whose logout a call of `resetAll()` is. `SessionTracker` makes one for each call.
import type { Session } from './session';

const LATE_LOGOUT_WINDOW = 1000;

/**
 * After a switch straight from one user to another, nothing tells whose logout a `resetAll()` is. It is taken for
 * the first user's if it comes within a second, they have had none yet, and the second user has changed nothing.
 * This is the only place where a clock says whose data something is.
 */
function isLateLogout({ previous, hasChanges, startedAt }: Session): boolean {
  return !!previous && !previous.logout && !hasChanges && Date.now() - startedAt < LATE_LOGOUT_WINDOW;
}

/**
 * The app has cleared the user first and calls `resetAll()` second. That stops being their logout once they have had
 * one, or a guest is at work. What is patched before effects have run is still part of logging out.
 */
function isPreviousUsersLogout({ previous, hasChanges }: Session, effectsHaveRun: boolean): boolean {
  const guestHasWorked = hasChanges && effectsHaveRun;
  return !previous?.logout && !guestHasWorked;
}

export class Logout {
  /** Whose logout it is, as far as is known yet. */
  readonly leaving: Session;
  /** The session in which `resetAll()` was called. */
  readonly #during: Session;
  /** Set while the logout may still turn out to be that of the user who has only just come. */
  #undecided?: ((leaving: Session) => void)[];

  /** `effectsHaveRun` says whether they have since that session began. */
  constructor(during: Session, { effectsHaveRun }: { effectsHaveRun: boolean }) {
    const isGuest = during.user === undefined;
    const late = !isGuest && isLateLogout(during);
    const isOfPrevious = late || (isGuest && isPreviousUsersLogout(during, effectsHaveRun));
    this.#during = during;
    this.leaving = (isOfPrevious && during.previous) || during;
    if (late) this.#undecided = [];
  }

  /** Calls back once it is certain whose logout it is. */
  whenDecided(callback: (leaving: Session) => void): void {
    if (this.#undecided) this.#undecided.push(callback);
    else callback(this.leaving);
  }

  /** Call it once the user's signal has had time to follow. If the new user is gone too, the logout was theirs. */
  decide(): void {
    const callbacks = this.#undecided ?? [];
    this.#undecided = undefined;
    for (const callback of callbacks) callback(this.#during.hasEnded() ? this.#during : this.leaving);
  }
}
