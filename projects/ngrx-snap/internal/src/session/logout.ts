// Decides whose logout a call of `resetAll()` is. `SessionTracker` makes one for each call.
import type { Session } from './session';

const LATE_LOGOUT_WINDOW = 1000;

/**
 * After a switch straight from one user to another, nothing tells whose logout a `resetAll()` is. It is taken for
 * the first user's if it comes within a second, they have had none yet, and the second user has changed nothing.
 * This is the only place where a clock says whose data something is.
 */
function isLateLogout({ replaced, hasChanges, startedAt }: Session): boolean {
  return !!replaced && !replaced.logout && !hasChanges && Date.now() - startedAt < LATE_LOGOUT_WINDOW;
}

export class Logout {
  /** Whose logout it is, as far as is known yet. */
  readonly leaving: Session;
  /** The session in which `resetAll()` was called. */
  readonly #during: Session;
  /** Set while the logout may still turn out to be that of the user who has only just come. */
  #undecided?: ((leaving: Session) => void)[];

  constructor(during: Session) {
    const { user, replaced, hasChanges } = during;
    const late = user !== undefined && isLateLogout(during);
    // The app has cleared the user first and calls `resetAll()` second, with no guest's work in between.
    const userHasJustLeft = user === undefined && !hasChanges;
    this.#during = during;
    this.leaving = replaced && (late || userHasJustLeft) ? replaced : during;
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
