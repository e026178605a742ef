// Answers one question for one `withStorage`: which record belongs to the current session and key? When the answer
// changes, it closes one record, resets the slices and opens the next. `withStorage` makes it as the store starts.
import { computed, DestroyRef, effect, inject, untracked } from '@angular/core';
import { SnapError } from 'ngrx-snap';
import {
  afterQueued,
  beforeCallOf,
  carryOverSlices,
  type Cause,
  EarlyPatches,
  type FeedEntry,
  type Handover,
  injectSessions,
  isDestroyed,
  onReset,
  type Reset,
  resetStores,
  type Session,
  type Sessions,
  type Slices,
  TIME_TRAVEL,
  transactionOf,
  type UserChange,
} from 'ngrx-snap/internal';
import type { StorageProvider } from '../models';
import type { RecordSync } from '../sync/record-sync';
import type { KeySource } from './key-source';
import { saveChanges } from './save-changes';
import { withTheirCallStates } from './slices';
import { type SlicesSetup, StoredSlices } from './stored-slices';

/** What chooses a record. There is none without a name, or without a prefix while a scope is missing. */
interface Choice {
  readonly session: Session | undefined;
  readonly prefix: string | undefined;
  readonly name: string | undefined;
}

type State =
  | Readonly<{ kind: 'open'; choice: Choice; record: RecordSync }>
  | Readonly<{ kind: 'closed'; choice: Choice; record?: never }>
  /** `resetAll()` has come and the user is still there. Nothing is saved until they patch the store or log in again. */
  | Readonly<{ kind: 'loggedOut'; choice: Choice; record?: RecordSync; scopeVersion: object }>
  /** Between two records. Whoever answers the reset with a call must not set off a second move. */
  | Readonly<{ kind: 'moving'; choice?: never; record?: never }>;

const KEY_CHANGED: Cause = { label: 'storage key changed', origin: 'storage' };

export class RecordSelector {
  readonly slices: StoredSlices;
  #state: State = { kind: 'moving' };
  /** The record that the last user left, which their logout may still have to clear. */
  #left?: RecordSync;
  readonly #store: object;
  readonly #setup: SlicesSetup;
  readonly #source: KeySource;
  readonly #sessions: Sessions | null;
  readonly #timeTravel = inject(TIME_TRAVEL);
  readonly #early?: EarlyPatches;
  /** A new object whenever the scope is set, also if it is back at its old value by the time it is read. */
  readonly #scopeVersion = computed(() => ({ scope: this.#source.space.scope?.() }));

  /** Needs the store's injection context. */
  constructor(store: object, setup: SlicesSetup, source: KeySource) {
    this.#store = store;
    this.#setup = setup;
    this.#source = source;
    this.#sessions = source.space.scope && injectSessions();
    this.slices = new StoredSlices(store, setup, {
      follow: () => this.follow(),
      stateBeforeMove: () => this.#early?.stateBefore,
      cleared: (record) => this.startOver(record.draft.unstored()),
    });
    saveChanges(store, setup, this.slices, (cause) => this.#onChange(cause));
    onReset(store, (reset) => this.#onReset(reset));
    inject(DestroyRef).onDestroy(() => this.#sessions?.logout()?.decide());
    if (source.fixed) return;

    this.#sessions?.addStore(store, (change) => this.#handOver(change));
    this.#early = new EarlyPatches(store, {
      hasNewOwner: () => this.#hasMoved(),
      follow: () => this.follow(),
    });
    beforeCallOf(store).push(() => this.follow());
    const triggers = computed(() => [this.#choose(), this.#scopeVersion(), this.#timeTravel.jump()]);
    effect(() => {
      triggers();
      untracked(() => this.follow());
    });
  }

  /** Opens the current record, if there is one. `transferred` are the slices that came with the server's render. */
  open(transferred: Slices = {}): void {
    const choice = this.#choose();
    const { session, prefix, name } = choice;
    this.#state = { kind: 'closed', choice };
    if (prefix === undefined || name === undefined) return;

    const record = this.slices.open({ session, prefix, key: prefix + name }, transferred);
    this.#state = { kind: 'open', choice, record };
    if (this.#setup.options.autoload !== false) void this.slices.load();
  }

  /** Moves on now if the user or the key has changed, unless it was time travel that changed them. */
  follow(): void {
    const showsPast = this.#timeTravel.jump() && !this.#early?.stateBefore;
    // A rollback could bring the old record's state back in.
    if (showsPast || isDestroyed(this.#store) || transactionOf(this.#store)) return;
    this.#sessions?.catchUp();
    if (this.#state.choice?.session !== this.#sessions?.current() || !this.#hasMoved()) return;
    const keys = this.#keysToReset({ wasGuest: this.#state.choice?.prefix === undefined });
    this.#close({ save: true });
    this.#swap(keys, this.#early?.take(keys));
  }

  /** Goes back to the record after a logout that left the user as it was. What has changed since is merged. */
  resume(): void {
    if (this.#state.kind === 'loggedOut' && !this.#hasMoved()) this.open();
  }

  clear(): Promise<void> | undefined {
    this.slices.cancelSave();
    return this.#state.record?.clear();
  }

  usesRecordUnder(provider: StorageProvider, prefix: string): boolean {
    return provider === this.#setup.provider && !!this.#state.record?.key.startsWith(prefix);
  }

  /** Forgets a record that was removed for good. Only the `unstored` changes are kept. */
  startOver(unstored?: Pick<FeedEntry, 'previous' | 'state'>): void {
    if (this.#state.kind !== 'open') return;
    const { keys } = this.#setup;
    this.#swap(keys, () => unstored && carryOverSlices(this.#store, { origin: 'remote' }, keys, unstored));
  }

  #choose(): Choice {
    const { space, name } = this.#source;
    return { session: this.#sessions?.current(), prefix: space.currentPrefix(), name: name() };
  }

  #hasMoved(): boolean {
    const state = this.#state;
    if (state.kind === 'moving') return false;
    const { session, prefix, name } = this.#choose();
    const same =
      session === state.choice.session && prefix === state.choice.prefix && name === state.choice.name;
    return !same || (state.kind === 'loggedOut' && state.scopeVersion !== this.#scopeVersion());
  }

  /** With `keepGuestChanges`, a guest's slices are not reset, and so are merged into the next record. */
  #keysToReset({ wasGuest }: { wasGuest: boolean }): readonly string[] {
    const { keys, options } = this.#setup;
    return wasGuest && options.keepGuestChanges && this.#state.choice?.name === this.#source.name()
      ? []
      : keys;
  }

  #close({ save = false } = {}): void {
    // First, because a save asks whether it is time to move.
    this.#state = { kind: 'moving' };
    if (save) this.slices.flushLatest();
    this.slices.close();
  }

  /** Swaps the slices for those of the same user's current record, and leaves the rest of the store alone. */
  #swap(slices: readonly string[], carryOver?: () => void): void {
    const name = this.#source.name();
    const keys = withTheirCallStates(this.#store, slices);
    this.#close();
    this.slices.forgetProcesses();
    try {
      resetStores([[this.#store, { cause: KEY_CHANGED, keys, whole: false }]]);
    } finally {
      if (name === this.#source.name()) {
        carryOver?.();
        this.open();
      } else {
        // Loading could move the key back, and so on for ever.
        this.#state = { kind: 'closed', choice: this.#choose() };
        const message = 'The key of a record depends on a stored slice. Leave that slice out with "omit".';
        this.slices.report(new SnapError('misuse', message));
      }
    }
  }

  #handOver({ userLeft }: UserChange): Handover | undefined {
    const keys = this.#keysToReset({ wasGuest: !userLeft });
    this.#left = this.#state.record;
    this.#close({ save: true });
    return {
      store: this.#store,
      reset: { cause: KEY_CHANGED, keys, whole: true },
      carryOver: (this.#early as EarlyPatches).take(keys),
      finish: () => this.open(),
    };
  }

  /** Takes note of a change to the slices, and returns whether it is one for the open record. */
  #onChange({ origin }: Cause): boolean {
    const state = this.#state;
    if (state.kind === 'moving' || this.#early?.stateBefore) return false;
    const { session } = state.choice;
    if (origin === 'user' && session) session.hasChanges = true;
    // The user's signal may be about to follow the logout.
    if (origin === 'user' && state.kind === 'loggedOut') void Promise.resolve().then(() => this.resume());
    // This store is not being reset, but a mirror brings another's reset into it.
    if (origin !== 'user' && state.kind === 'open' && session?.logout === 'underWay') {
      const finishLogout = this.#logOut({ clears: false });
      finishLogout();
    }
    return this.#state.kind === 'open';
  }

  #onReset({ cause, keys, logout }: Reset): (() => void) | void {
    const clears = logout?.clearStorage && this.#setup.options.scoped !== false;
    if (logout && this.#sessions) return this.#logOut({ clears });
    if (cause.origin === 'reset') this.slices.protectReset(keys);
    if (clears) return () => this.slices.clearEverywhere();
  }

  /** Closes the record, so that the reset is not saved. Call what it returns once the slices are reset. */
  #logOut({ clears = false }): () => void {
    const logout = this.#sessions?.logout();
    const record = this.#state.record;
    const known = [record, this.#left];
    const scopeVersion = this.#scopeVersion();
    const choice = this.#choose();
    this.#close();
    if (clears)
      logout?.whenDecided((user) => known.find((one) => one?.address.session === user)?.clearEverywhere());

    return () => {
      // An earlier user's logout has emptied the slices of the present one, who gets them back.
      this.#state =
        choice.session === logout?.leaving
          ? { kind: 'loggedOut', choice: { ...choice, name: this.#source.name() }, record, scopeVersion }
          : { kind: 'closed', choice: { ...choice, prefix: undefined } };
      afterQueued(() => this.follow());
    };
  }
}
