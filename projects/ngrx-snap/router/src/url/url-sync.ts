// Keeps the parts of a store and the URL in step. `withQueryParams` makes it as the store starts.
import { Location } from '@angular/common';
import { DestroyRef, effect, inject, Injector, NgZone, type Signal, untracked } from '@angular/core';
import {
  type Event,
  NavigationCancel,
  NavigationEnd,
  NavigationError,
  type NavigationExtras,
  NavigationSkipped,
  NavigationStart,
  ResolveStart,
  Router,
  type UrlTree,
} from '@angular/router';
import {
  deepEqual,
  errorReporter,
  injectSessions,
  isServer,
  pendingReadsOf,
  startTimer,
  TIME_TRAVEL,
  type Timer,
  type UserChange,
} from 'ngrx-snap/internal';
import { HistorySteps } from './history-steps';
import { keepOverStorage } from './keep-over-storage';
import type { Texts } from './param';
import { readParts, undoSince } from './parts';
import { reportLostValues } from './report-lost-values';
import type { StoreParams } from './store-params';

/** Three times a second. Safari refuses a page that changes its history much more often. */
const WRITE_INTERVAL = 334;

export class UrlSync {
  /** Our parameters as the URL has them, while it is on the store's path. */
  #inUrl?: Texts;
  /** The store has come to a URL without parameters while storage was being read, so the stored query counts. */
  #awaitsStoredQuery = false;
  /** The URL of our last write. If a guard has refused it, it is not tried again until the state changes or the app navigates. */
  #tried?: string;
  /** Set from a write until the next one may follow. */
  #pause?: Timer;
  /** The navigation in which the store came to its path, and how to take back what its URL has set. */
  #arrival?: { readonly id: number | undefined; readonly takeBack: () => void };
  #stopKeepingUrl?: () => void;
  readonly #router = inject(Router);
  readonly #location = inject(Location);
  readonly #zone = inject(NgZone);
  readonly #jump = inject(TIME_TRAVEL).jump;
  readonly #injector = inject(Injector);
  readonly #destroyRef = inject(DestroyRef);
  readonly #sessions = injectSessions();
  readonly #report = errorReporter(this.#injector);
  readonly #store: object;
  readonly #params: StoreParams;
  readonly #steps: HistorySteps;
  readonly #pendingReads: Signal<number>;

  /** `push` has the full names of the parameters whose change makes a history entry. Needs the store's injection context. */
  constructor(store: object, params: StoreParams, push: readonly string[]) {
    this.#store = store;
    this.#params = params;
    this.#steps = new HistorySteps(store, params, push);
    this.#pendingReads = pendingReadsOf(store);
    this.#arrive(this.#startUrl());
    if (isServer()) return;

    const subscription = this.#router.events.subscribe((event) => untracked(() => this.#onEvent(event)));
    const stopFollowingUser = this.#sessions?.onChange((change) => this.#onUserChange(change));
    this.#destroyRef.onDestroy(() => {
      stopFollowingUser?.();
      subscription.unsubscribe();
      clearTimeout(this.#pause);
    });
    effect(() => {
      if (this.#pendingReads() || this.#jump()) return;
      // The effect runs again when a value changes. `#write` makes them into text, which is less often.
      readParts(params.parts);
      untracked(() => {
        if (this.#awaitsStoredQuery) this.#loadStoredQuery();
        this.#write();
      });
    });
  }

  /** A store may start before the first navigation, or during the one that leads to its page. */
  #startUrl(): UrlTree {
    const router = this.#router;
    const navigation = router.currentNavigation();
    return (
      navigation?.finalUrl ??
      navigation?.extractedUrl ??
      router.parseUrl(router.navigated ? router.url : this.#location.path())
    );
  }

  /**
   * Comes to a URL from elsewhere. It wins over the state if it has any of our parameters, or if Back or Forward has led
   * to it: then the user saw the declared values there.
   */
  #arrive(url: UrlTree, { isRevisit = false } = {}): void {
    const { parts } = this.#params;
    const before = readParts(parts);
    this.#inUrl = this.#params.inUrl(url);
    this.#awaitsStoredQuery = this.#pendingReads() > 0;
    if (this.#inUrl && (isRevisit || this.#params.hasAnyIn(this.#inUrl))) this.#apply(this.#inUrl);
    this.#arrival = { id: this.#router.currentNavigation()?.id, takeBack: undoSince(parts, before) };
    this.#steps.settle();
  }

  #apply(texts: Texts): void {
    this.#awaitsStoredQuery = false;
    for (const part of this.#params.parts) {
      const values = part.params.map((param) => param.read(texts));
      // A collection must learn that its query is the URL's, even an unchanged one, or it would take the stored one.
      if (this.#pendingReads() || !deepEqual(values, part.read())) part.set(values);
    }
    this.#keepUrlOverStorage();
    this.#steps.settle();
  }

  #keepUrlOverStorage(): void {
    this.#stopKeepingUrl?.();
    this.#stopKeepingUrl = keepOverStorage(this.#store, this.#params.parts, this.#injector);
  }

  #loadStoredQuery(): void {
    this.#awaitsStoredQuery = false;
    for (const part of this.#params.parts) part.loadStored?.();
    this.#steps.settle();
  }

  #onUserChange({ userLeft, afterResets }: UserChange): void {
    // Taking a link's values back would restore those of the user before.
    this.#arrival = undefined;
    this.#stopKeepingUrl?.();
    if (userLeft) {
      // The next URL replaces that of the user who has left, so that Back does not lead to it.
      afterResets.push(() => this.#steps.settle());
    } else if (this.#params.hasAnyIn(this.#inUrl) && !this.#params.isStaleAfterReset(this.#inUrl)) {
      // A shared link is often opened before the app knows its user.
      this.#keepUrlOverStorage();
    }
  }

  #onEvent(event: Event): void {
    const router = this.#router;
    const navigation = router.currentNavigation();
    /** The store that is writing its URL, unless the navigation is the app's. */
    const writer = navigation?.extras.info instanceof UrlSync ? navigation.extras.info : undefined;
    // A login is often followed by a navigation at once, whose URL is for the new user's state.
    this.#sessions?.catchUp();

    if (event instanceof NavigationStart && writer !== this) {
      if (!writer) this.#tried = undefined;
      if (event.navigationTrigger === 'imperative') this.#writeBeforeLeaving();
    } else if (event instanceof ResolveStart && !this.#inUrl) {
      // Before the page's resolvers and components, so that their first request is the right one.
      this.#arrive(router.parseUrl(event.urlAfterRedirects), {
        isRevisit: navigation?.trigger === 'popstate',
      });
    } else if (event instanceof NavigationEnd) {
      this.#onNavigated(router.parseUrl(event.urlAfterRedirects), writer);
    } else if (event instanceof NavigationCancel || event instanceof NavigationError) {
      this.#onAbandoned(event.id);
    }

    const ends = [NavigationEnd, NavigationCancel, NavigationError, NavigationSkipped];
    // The router counts the navigation as running until its listeners have returned.
    if (ends.some((type) => event instanceof type)) this.#writeAfter(0);
  }

  #onNavigated(url: UrlTree, writer: UrlSync | undefined): void {
    const before = this.#inUrl;
    this.#inUrl = this.#params.inUrl(url);
    if (!before || !this.#inUrl) this.#arrive(url);
    else if (writer !== this && !deepEqual(before, this.#inUrl)) this.#apply(this.#inUrl);
    // What the page has changed as it was made belongs to the history entry that has led to it.
    if (this.#arrival?.id === this.#router.currentNavigation()?.id) this.#steps.settle();
    if (this.#inUrl) for (const part of this.#params.parts) part.loadAsked?.();
  }

  /** A resolver or a later navigation may end the one that was bringing the store to its path. */
  #onAbandoned(id: number): void {
    if (this.#params.inUrl(this.#router.parseUrl(this.#router.url))) return;
    this.#inUrl = undefined;
    this.#stopKeepingUrl?.();
    if (this.#arrival?.id === id) this.#arrival.takeBack();
  }

  #write(): void {
    const router = this.#router;
    if (this.#pause !== undefined || router.currentNavigation() || !router.navigated) return;
    const url = this.#wantedUrl(router.url);
    if (url === this.#tried) return;
    this.#tried = url;
    if (!url) return;

    const pushes = this.#steps.hasStep;
    this.#steps.settle();
    if (typeof ngDevMode !== 'undefined' && ngDevMode) reportLostValues(this.#params.parts, this.#report);
    const state = pushes ? undefined : this.#location.getState();
    // From Angular 21.1 on, `scroll` keeps the page from jumping to its top.
    const extras = { replaceUrl: !pushes, state, info: this, scroll: 'manual' } as NavigationExtras;
    this.#writeAfter(WRITE_INTERVAL);
    this.#zone.run(() => router.navigateByUrl(url, extras).catch(this.#report));
  }

  /** Puts what the URL has not caught up with into the history entry that is being left, so that Back finds it. */
  #writeBeforeLeaving(): void {
    const location = this.#location;
    const pathOf = (url: string): string => url.split(/[?#]/)[0] || '/';
    // Not the router's URL, which lacks what another store has just put there.
    const shown = location.path(true);
    const url = pathOf(shown) === pathOf(this.#router.url) && this.#wantedUrl(shown);
    if (url) location.replaceState(url, '', location.getState());
  }

  #writeAfter(wait: number): void {
    const write = (): void => {
      this.#pause = undefined;
      this.#write();
    };
    if (!this.#destroyRef.destroyed)
      this.#pause ??= this.#zone.runOutsideAngular(() => startTimer(write, wait));
  }

  /** This URL with the store's values, or `undefined` if there is nothing to write. */
  #wantedUrl(current: string): string | undefined {
    const url = this.#router.parseUrl(current);
    const isOnPath = this.#inUrl && this.#params.inUrl(url);
    const stateIsFinal = !this.#pendingReads() && !this.#jump();
    if (!isOnPath || !stateIsFinal || deepEqual(this.#params.inState(), this.#inUrl)) return undefined;
    url.queryParams = this.#params.mergedInto(url);
    return this.#router.serializeUrl(url);
  }
}
