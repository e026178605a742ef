import {
  computed,
  DestroyRef,
  effect,
  inject,
  InjectionToken,
  Injector,
  signal,
  untracked,
} from '@angular/core';
import { SnapError } from 'ngrx-snap';
import {
  afterTransaction,
  beforeCallOf,
  declaredState,
  type FeedEntry,
  isDestroyed,
  onReset,
  readConfirmed,
  type Reset,
  resetStores,
  rolesOf,
  SHARED_RESETS,
  subscribe,
  TIME_TRAVEL,
  transactionOf,
} from 'ngrx-snap/internal';
import type { StorageScope } from '../provide-storage';
import type { RecordSession } from '../sync/record-sync';
import type { RecordLink } from './stored-slices';
import { pickSlices } from './slices';
import { transferredOf } from './transferred-slices';
import { whenStateIsFinal } from './when-state-is-final';

/**
 * After a switch straight from one user to another, nothing tells whose logout a `resetAll` is. It is taken for the
 * first one's if it comes this soon, the second has changed nothing, and the scope does not move on with it.
 */
const SWITCH_WINDOW = 1000;

const BINDINGS = /* @__PURE__ */ new InjectionToken<Set<StorageBinding>>('ngrx-snap storage bindings', {
  factory: () => new Set(),
});

/** Which record a binding should use. */
export interface Address {
  /** The full key, if there is one now. It reads signals. */
  readonly key: () => string | undefined;
  readonly scope: (() => StorageScope) | null;
  /** Neither the key nor the scope can change. */
  readonly fixed: boolean;
}

/** Decides for one `withStorage` which record the store's state belongs to, and which changes are saved. */
export class StorageBinding {
  readonly link: RecordLink;
  readonly #bindings = inject(BINDINGS);
  readonly #timeTravel = inject(TIME_TRAVEL);
  /** A new object whenever the scope is set, also if it is back at its old value by the time it is read. */
  readonly #scope = computed(() => ({ user: this.#address.scope?.() }));
  readonly #recheck = signal(0);
  /** The key that the state was loaded for. `null` differs from every key. */
  #key?: string | null;
  #user: StorageScope;
  /** The scope as it was at logout. The user's record is left alone for as long as it stays so. */
  #loggedOut?: object;
  /** A logout is under way, and has not reached this store yet. */
  #loggingOut = false;
  /** The session of the last user, whose record a logout may still have to clear. */
  #previous?: RecordSession;
  /** When the scope left that user, unless there has been a change or a logout since. */
  #switchedAt?: number;
  /** Clears the record of whoever turns out to have logged out, once the scope has had time to follow. */
  #clearLater?: () => void;
  /** Between two records. Whoever answers the reset with a call must not set off a second move. */
  #moving = false;
  /** The last jump of time travel that has been seen. */
  #jump = 0;
  /** The key that time travel has led to. */
  #jumpKey?: string | null = null;
  readonly #store: object;
  readonly #address: Address;
  readonly #autoload: boolean;

  constructor(store: object, link: RecordLink, address: Address, autoload: boolean) {
    this.#store = store;
    this.link = link;
    this.#address = address;
    this.#autoload = autoload;
  }

  /** Needs the store's injection context. */
  start(): void {
    const { link } = this;
    const store = this.#store;
    const bindings = this.#bindings;
    const timeTravel = this.#timeTravel;
    const sharedResets = inject(SHARED_RESETS);
    const beforeJump = (): void => link.capture();
    const beforeLogout = (): void => this.#beforeLogout();
    bindings.add(this);
    timeTravel.beforeJump.add(beforeJump);
    sharedResets.add(beforeLogout);
    // Never ended, because the store's `onDestroy` hooks run last and may patch.
    subscribe(store, (entry) => this.#onChange(entry), inject(Injector));
    onReset(store, (reset) => this.#onReset(reset));

    inject(DestroyRef).onDestroy(() => {
      bindings.delete(this);
      timeTravel.beforeJump.delete(beforeJump);
      sharedResets.delete(beforeLogout);
      this.#clearLater?.();
      void whenStateIsFinal(store, () => {
        link.rest();
        link.flush();
      });
    });
    if (!this.#address.fixed) {
      // A transaction could roll the last user's state back in.
      beforeCallOf(store).push(() => transactionOf(store) || this.follow());
      effect(() => {
        // Read for the effect to depend on them.
        void [this.#address.key(), this.#scope(), timeTravel.jump(), this.#recheck()];
        untracked(() => this.follow());
      });
    }

    const transferred = pickSlices(transferredOf(store), link.keys);
    const rows = rolesOf(store).owners.flatMap((owner) => owner.keys.filter((key) => key in transferred));
    this.#jump = timeTravel.jump();
    this.#open(transferred)?.draft.keep(rows, false);
    if (this.#autoload) void link.load();
  }

  /**
   * Moves every store of the app whose key or scope has changed to its new record. They move together, because
   * a mirror could carry one's reset, or its new user's data, into the old record of another.
   */
  follow(): void {
    if (!this.#hasMoved()) return;
    const moved = [...this.#bindings].filter((binding) => binding.#hasMoved());
    const keys = new Map<object, string[]>();
    for (const binding of moved) {
      binding.#moving = true;
      binding.#leave();
      keys.set(binding.#store, [...(keys.get(binding.#store) ?? []), ...binding.link.keys]);
    }
    const targets = moved.map((binding) => binding.#address.key());
    const cause = { label: 'storage key changed', origin: 'storage' } as const;
    try {
      resetStores([...keys].map(([store, slices]) => [store, { cause, keys: slices, whole: true }]));
    } finally {
      for (const binding of moved) binding.#moving = false;
    }

    const loading = moved.filter((binding, index) => binding.#enter(targets[index]) && binding.#autoload);
    for (const { link } of loading) link.expectLoad();
    for (const { link } of loading) void link.load();
  }

  /** Goes back to the record after a logout that left the scope as it was. What has changed since is merged. */
  resume(): void {
    if (!this.#loggedOut || this.#hasMoved() || !this.#open()) return;
    this.link.touch();
    if (this.#autoload) void this.link.load();
  }

  clear(): Promise<void> | undefined {
    return this.#loggedOut && this.#key ? this.#previous?.clear() : this.link.clear();
  }

  #hasMoved(): boolean {
    if (this.#moving || isDestroyed(this.#store)) return false;
    const key = this.#address.key();
    const jump = this.#timeTravel.jump();
    if (jump !== this.#jump) {
      this.#jump = jump;
      this.#jumpKey = jump ? key : null;
    }
    return (
      key !== this.#jumpKey && (key !== this.#key || (!!this.#loggedOut && this.#loggedOut !== this.#scope()))
    );
  }

  /** If the reset has moved the key again, loading could move it back, and so on for ever. */
  #enter(target: string | undefined): RecordSession | undefined {
    if (this.#address.key() === target) return this.#open();
    this.#key = this.#address.key();
    this.#loggedOut = undefined;
    const message = 'The key of a record depends on a stored slice. Leave that slice out with "omit".';
    this.link.report(new SnapError('misuse', message));
    return undefined;
  }

  #open(transferred?: object): RecordSession | undefined {
    const key = (this.#key = this.#address.key());
    this.#user = this.#scope().user;
    this.#loggedOut = undefined;
    this.#loggingOut = false;
    const declared = pickSlices(declaredState(this.#store), this.link.keys);
    return key === undefined ? undefined : this.link.open(key, { ...declared, ...transferred });
  }

  #leave(): void {
    const { link } = this;
    this.#clearLater?.();
    const switched = link.session && this.#user !== this.#scope().user;
    this.#switchedAt = switched ? Date.now() : undefined;
    if (switched) this.#previous = link.session;
    link.flush();
    link.close();
  }

  #onChange({ cause: { origin }, keys, previous, transaction }: FeedEntry): void {
    const { link } = this;
    if (origin === 'storage' || !keys.length) return;
    if (origin === 'devtools') return this.#onJump(previous);
    if (!link.travelling && !keys.some((key) => link.keys.includes(key as string))) return;

    if (origin === 'user') {
      this.#switchedAt = undefined;
      // The scope may be about to follow the logout.
      if (this.#loggedOut) void Promise.resolve().then(() => this.resume());
    } else if (this.#loggingOut && link.session) {
      // This store is not being reset, but a mirror brings another's reset into it.
      return this.#logOut(false)();
    }
    afterTransaction(transaction, (committed) => committed && this.#changed());
  }

  #changed(): void {
    if (this.link.travelling) {
      // The state that the store has jumped to belongs to another record, and must not be saved to this one.
      if (this.#address.key() !== this.#key) {
        this.#jump = this.#timeTravel.jump();
        this.#jumpKey = null;
        return this.#recheck.update((count) => count + 1);
      }
      this.link.travelling = false;
    }
    this.link.touch();
  }

  #onJump(previous: FeedEntry['previous']): void {
    const { link } = this;
    const store = this.#store;
    // `beforeJump` has seen to this, unless the patch is the application's own.
    if (!link.travelling && !this.#timeTravel.jump()) {
      const owned = rolesOf(store).owners.flatMap((owner) => owner.keys);
      link.capture(pickSlices({ ...previous, ...readConfirmed(store, owned) }, link.keys));
    }
    link.travelling = true;
  }

  /** Runs before any store hears of the logout, so before any cache is emptied or mirror moves. */
  #beforeLogout(): void {
    if (!this.#address.scope) return;
    // The entry of the last change is still queued if the logout comes from a listener.
    this.link.touch();
    this.link.flush();
    this.#loggingOut = true;
    void Promise.resolve().then(() => (this.#loggingOut = false));
  }

  #onReset({ cause, keys, logout }: Reset): (() => void) | void {
    const { link } = this;
    if (cause.origin !== 'reset') return;
    if (logout && this.#address.scope) return this.#logOut(logout.clearStorage);
    link.overrule(keys);
    if (logout?.clearStorage && link.options.scoped !== false) return () => void link.clear();
  }

  #logOut(clearStorage: boolean): () => void {
    const { link } = this;
    const { session } = link;
    const previous = this.#previous;
    const stays = (): boolean => this.#user === this.#scope().user;
    const late = stays() && Date.now() - (this.#switchedAt ?? -Infinity) < SWITCH_WINDOW;
    this.#previous = session ?? previous;
    this.#switchedAt = undefined;
    this.#loggingOut = false;
    link.close();
    this.#moving = true;

    if (clearStorage && late && session) {
      this.#clearLater = () => {
        this.#clearLater = undefined;
        void (stays() ? previous : session)?.clear();
      };
    } else if (clearStorage && !this.#clearLater) void this.#previous?.clear();

    return () => {
      this.#moving = false;
      const sameUser = !late && stays();
      this.#loggedOut = sameUser ? this.#scope() : undefined;
      this.#key = sameUser ? this.#address.key() : null;
      this.#recheck.update((count) => count + 1);
    };
  }
}
