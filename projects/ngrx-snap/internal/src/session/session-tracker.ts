// Follows the user's signal, and takes the app from one user to the next. `provideUser` makes one, and so does
// `provideStorage` for a scope. Features see it as `Sessions`.
import {
  DestroyRef,
  effect,
  EnvironmentInjector,
  inject,
  runInInjectionContext,
  signal,
  untracked,
} from '@angular/core';
import { openTransaction } from '../changes/transaction';
import { LOGOUT_HOOKS } from '../lifecycle/live-stores';
import { isInjectionContext } from '../lifecycle/platform';
import { TIME_TRAVEL } from '../lifecycle/time-travel';
import { snapshotWrites } from './drop-writes';
import { EarlyPatches } from './early-patches';
import { handOverTogether } from './hand-over';
import { Logout } from './logout';
import { type Session, type UserChange, type UserId, userName } from './session';
import { type Handover, type Sessions, userDataOf } from './sessions';

interface TrackerOptions {
  /** Runs in an injection context. */
  readonly injectUser: () => () => UserId;
  /** A user who leaves has the stores with `withReset` reset. */
  readonly resetsStores: boolean;
}

export class SessionTracker implements Sessions {
  readonly logout = signal<Logout | undefined>(undefined);
  readonly #options: TrackerOptions;
  readonly #injector = inject(EnvironmentInjector);
  readonly #stores = new Set<(change: UserChange) => Handover | undefined>();
  readonly #listeners = new Set<(change: UserChange) => void>();
  /** There is no user before `connect`, so the service that holds the user can itself make calls as it starts. */
  readonly #readUser = signal<(() => UserId) | undefined>(undefined);
  #connected = false;
  #departures = 0;
  #session = this.#startSession(undefined);
  /** The session that the stores belong to. It is behind `#session` until the next `catchUp`. */
  #sessionOfStores = this.#session;
  /** The session in which effects last ran. */
  #sessionOfEffects?: Session;
  readonly first = this.#session;
  #phase: 'idle' | 'changingUser' | 'loggingOut' = 'idle';

  /** Needs an injection context. */
  constructor(options: TrackerOptions) {
    this.#options = options;
    const hooks = inject(LOGOUT_HOOKS);
    const hook = (): (() => void) => this.#beginLogout();
    hooks.sessions.add(hook);
    inject(DestroyRef).onDestroy(() => hooks.sessions.delete(hook));
  }

  connect(): void {
    if (this.#connected || this.#injector.destroyed) return;
    this.#connected = true;
    untracked(() => {
      this.#readUser.set(runInInjectionContext(this.#injector, this.#options.injectUser));
      const { jump } = this.#injector.get(TIME_TRAVEL);
      effect(() => this.#onEffect({ showsPast: jump() > 0 }), { injector: this.#injector });
    });
    this.catchUp();
  }

  user(): string | undefined {
    return userName(this.#readUser()?.());
  }

  current(): Session {
    const user = this.user();
    // While stores are being reset, the user's signal may briefly show its declared value.
    if (user === this.#session.user || this.#phase === 'changingUser') return this.#session;

    const last = this.#session;
    last.previous = undefined;
    if (last.user !== undefined) this.#departures++;
    this.#session = this.#startSession(user, last.user === undefined ? undefined : last);
    return this.#session;
  }

  catchUp(): void {
    if (!this.#connected) this.#connectWhenSafe();
    if (this.#phase === 'idle') untracked(this.#catchUp);
  }

  addStore(store: object, handOver: (change: UserChange) => Handover | undefined): void {
    // A store that is new has nothing of the last user, and must not be reset for them.
    this.catchUp();
    userDataOf(store).sessions = this;
    this.#stores.add(handOver);
    inject(DestroyRef).onDestroy(() => this.#stores.delete(handOver));
  }

  addSlices(store: object, resetFor: (change: UserChange) => Handover['reset'] | undefined): void {
    const early = new EarlyPatches(store, {
      hasNewOwner: () => this.current() !== this.#sessionOfStores,
      follow: () => this.catchUp(),
    });
    this.addStore(store, (change) => {
      const reset = resetFor(change);
      const carryOver = early.take(reset?.keys ?? []);
      return reset && { store, reset, carryOver };
    });
  }

  onChange(listener: (change: UserChange) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  #connectWhenSafe(): void {
    // While a service is being created, asking for the one that holds the user could go in a circle.
    if (isInjectionContext()) void Promise.resolve().then(() => this.connect());
    else this.connect();
  }

  #startSession(user: string | undefined, previous?: Session): Session {
    const departures = this.#departures;
    const hasEnded = (): boolean => {
      untracked(() => this.current());
      return departures !== this.#departures;
    };
    return { user, previous, hasEnded, startedAt: Date.now(), hasChanges: false };
  }

  #onEffect({ showsPast }: { showsPast: boolean }): void {
    const logout = this.logout();
    const session = this.current();
    this.#sessionOfEffects = session;
    untracked(() => {
      logout?.decide();
      // The user whom time travel shows has not logged in.
      if (session !== this.#sessionOfStores && !showsPast) this.catchUp();
    });
  }

  readonly #catchUp = (): void => {
    while (this.current() !== this.#sessionOfStores) {
      // A rollback could bring the last user's state back, so stores wait for the end of a transaction.
      const transaction = openTransaction();
      this.#phase = 'changingUser';
      try {
        if (!this.#injector.destroyed)
          snapshotWrites(this.#injector, (write) => !!write.session?.hasEnded()).drop();
        if (transaction) return transaction.whenEnded((committed) => committed && this.catchUp());
        this.#changeUser();
      } finally {
        this.#phase = 'idle';
      }
    }
  };

  #changeUser(): void {
    const from = this.#sessionOfStores;
    const to = this.#session;
    const userLeft = from.hasEnded();
    const resetsStores = userLeft && this.#options.resetsStores;
    const change: UserChange = { from, to, userLeft, resetsStores, afterResets: [] };
    this.#sessionOfStores = to;
    this.logout()?.decide();

    const handovers = [...this.#stores].flatMap((handOver) => handOver(change) ?? []);
    for (const listener of [...this.#listeners]) listener(change);
    handOverTogether(handovers, change);
  }

  /** Returns the function that ends it. A reset may itself change the user, which has to wait until then. */
  #beginLogout(): () => void {
    this.catchUp();
    this.logout()?.decide();
    const session = this.current();
    const logout = new Logout(session, { effectsHaveRun: session === this.#sessionOfEffects });
    const phase = this.#phase;
    this.logout.set(logout);
    this.#phase = 'loggingOut';
    if (logout.leaving === session) {
      session.logout = 'underWay';
      void Promise.resolve().then(() => (session.logout = 'done'));
    } else if (session.user === undefined) {
      logout.leaving.logout = 'done';
    }

    return () => {
      this.#phase = phase;
      this.catchUp();
    };
  }
}
