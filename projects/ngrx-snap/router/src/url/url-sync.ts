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
  ResolveEnd,
  Router,
  type UrlTree,
} from '@angular/router';
import {
  deepEqual,
  errorReporter,
  type FeedEntry,
  injectSessions,
  isServer,
  observe,
  pendingReadsOf,
  startTimer,
  TIME_TRAVEL,
  type Timer,
} from 'ngrx-snap/internal';
import type { Param, Texts } from './param';
import type { Part } from './parts';
import { reportOtherTypes } from './report-other-types';

/** Three times a second. Safari refuses a page that changes its history much more often. */
const WRITE_INTERVAL = 334;

interface SyncOptions {
  /** The full names of the parameters whose change makes a history entry. */
  readonly push: readonly string[];
  readonly path: string | undefined;
}

export class UrlSync {
  /** Our parameters as the URL has them, while it is ours. */
  #inUrl?: Texts;
  /** The store's values when they were last in step with the URL. Only a change since then makes a history entry. */
  #settled?: Texts;
  /** The URL of our last write. If a guard has refused it, it is not tried again until the state changes or the app navigates. */
  #tried?: string;
  /** Set from a write until the next one may follow. */
  #pause?: Timer;
  #stopOutlasting?: () => void;
  #isDestroyed = false;
  readonly #router = inject(Router);
  readonly #location = inject(Location);
  readonly #zone = inject(NgZone);
  readonly #jump = inject(TIME_TRAVEL).jump;
  readonly #injector = inject(Injector);
  readonly #report = errorReporter(this.#injector);
  readonly #pendingReads: Signal<number>;
  readonly #parts: readonly Part[];
  readonly #names: readonly string[];
  readonly #options: SyncOptions;

  /** Needs the store's injection context. */
  constructor(store: object, parts: readonly Part[], options: SyncOptions) {
    this.#parts = parts;
    this.#names = parts.flatMap(({ params }) => params.flatMap(({ names }) => names));
    this.#options = options;
    this.#pendingReads = pendingReadsOf(store);
    if (this.#arrive(this.#startUrl())) this.#outlastHydration(store);
    if (isServer()) return;

    const subscription = this.#router.events.subscribe((event) => untracked(() => this.#onEvent(event)));
    // A shared link is often opened before the app knows its user.
    const stopAtLogins = injectSessions()?.onChange(({ userLeft, afterResets }) => {
      this.#stopOutlasting?.();
      if (!userLeft && this.#hasParams() && !this.#isBehindReset()) this.#outlastHydration(store);
      // The next URL replaces that of the user who has left, so that Back does not lead to it.
      if (userLeft)
        afterResets.push(() => {
          if (this.#settled) this.#settled = this.#wanted();
        });
    });
    if (options.push.length) this.#settleStoredChanges(store);
    inject(DestroyRef).onDestroy(() => {
      stopAtLogins?.();
      this.#isDestroyed = true;
      subscription.unsubscribe();
      clearTimeout(this.#pause);
    });
    effect(() => {
      if (this.#pendingReads() || this.#jump()) return;
      // The store started without parameters while storage was reading, which has now ended.
      if (!this.#settled) for (const part of parts) part.loadStored?.();
      const wanted = this.#wanted();
      this.#settled ??= wanted;
      untracked(() => this.#write());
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
   * Comes to a URL from elsewhere, and returns whether it wins over the state. It does if it has any of our parameters,
   * or if Back or Forward has led to it: then the user saw the declared values there.
   */
  #arrive(url: UrlTree, { isRevisit = false } = {}): boolean {
    this.#inUrl = this.#isOurs(url) ? this.#ourTexts(url) : undefined;
    const wins = this.#hasParams() || (isRevisit && !!this.#inUrl);
    if (wins) this.#ask({ always: true });
    this.#settled = this.#pendingReads() && !wins ? undefined : this.#wanted();
    return wins;
  }

  #hasParams(): boolean {
    return Object.keys(this.#inUrl ?? {}).length > 0;
  }

  /** Whether the store is back at its declared values and the URL has yet to follow, as just after a logout. */
  #isBehindReset(): boolean {
    const isSet = (param: Param): boolean => !deepEqual(param.read(this.#inUrl ?? {}), param.declared);
    return !Object.keys(this.#wanted()).length && this.#parts.some(({ params }) => params.some(isSet));
  }

  /** Takes back what storage does to the parts, at once and until its reads have ended. */
  #outlastHydration(store: object): void {
    let values = this.#parts.map((part) => part.read());
    let isAtOnce = true;
    void Promise.resolve().then(() => (isAtOnce = false));
    const takeBack = ({ cause }: FeedEntry): void => {
      if (!isAtOnce && !this.#pendingReads()) return this.#stopOutlasting?.();
      if (cause.origin === 'storage')
        this.#parts.forEach(
          (part, index) => deepEqual(part.read(), values[index]) || part.ask(values[index]),
        );
      values = this.#parts.map((part) => part.read());
    };
    this.#stopOutlasting = observe(store, takeBack, this.#injector);
  }

  /** What storage brings, as at a login, is no step of the user's, and so makes no history entry. */
  #settleStoredChanges(store: object): void {
    let seen = this.#wanted();
    const onEntry = ({ cause }: FeedEntry): void => {
      const before = seen;
      seen = this.#wanted();
      if (cause.origin !== 'storage' || !this.#settled) return;
      for (const name of this.#names.filter((one) => !deepEqual(before[one], seen[one])))
        this.#settled = { ...this.#settled, [name]: seen[name] };
    };
    observe(store, onEntry, this.#injector);
  }

  /** Gives the parts the URL's values. */
  #ask({ always = false } = {}): void {
    for (const part of this.#parts) {
      const values = part.params.map((param) => param.read(this.#inUrl ?? {}));
      const differs = !deepEqual(values, part.read());
      if (differs || (always && this.#pendingReads())) part.ask(values);
    }
    this.#settled = this.#wanted();
  }

  #onEvent(event: Event): void {
    const navigation = this.#router.currentNavigation();
    const isOwn = navigation?.extras.info === this;
    if (event instanceof NavigationStart && !isOwn) {
      if (!(navigation?.extras.info instanceof UrlSync)) this.#tried = undefined;
      if (event.navigationTrigger === 'imperative') this.#writeBeforeLeaving();
    }
    // Before the page's components are made, so that their first request is the right one.
    if (event instanceof ResolveEnd && !this.#inUrl)
      this.#arrive(this.#router.parseUrl(event.urlAfterRedirects), {
        isRevisit: navigation?.trigger === 'popstate',
      });
    if (event instanceof NavigationEnd)
      this.#onNavigated(this.#router.parseUrl(event.urlAfterRedirects), { isOwn });
    if (
      [NavigationEnd, NavigationCancel, NavigationError, NavigationSkipped].some(
        (type) => event instanceof type,
      )
    ) {
      // The router counts the navigation as running until its listeners have returned.
      this.#writeAfter(0);
    }
  }

  #onNavigated(url: UrlTree, { isOwn }: { isOwn: boolean }): void {
    const before = this.#inUrl;
    if (!before || !this.#isOurs(url)) {
      this.#arrive(url);
    } else {
      this.#inUrl = this.#ourTexts(url);
      if (!isOwn && !deepEqual(before, this.#inUrl)) this.#ask();
    }
    if (this.#inUrl) for (const part of this.#parts) part.loadAsked?.();
  }

  #write(): void {
    const router = this.#router;
    if (this.#pause !== undefined || router.currentNavigation() || !router.navigated) return;
    const url = this.#wantedUrl(router.url);
    if (url === this.#tried) return;
    this.#tried = url;
    if (!url) return;
    const wanted = this.#wanted();
    const { push } = this.#options;
    const differs = (name: string): boolean => !deepEqual(wanted[name], this.#settled?.[name]);
    const pushes = push.some((name) => differs(name) || differs(`${name}~`));
    this.#settled = wanted;
    if (typeof ngDevMode !== 'undefined' && ngDevMode) reportOtherTypes(this.#parts, this.#report);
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
    if (!this.#isDestroyed) this.#pause ??= this.#zone.runOutsideAngular(() => startTimer(write, wait));
  }

  /** This URL with the store's values, or `undefined` if there is nothing to write. */
  #wantedUrl(current: string): string | undefined {
    const url = this.#router.parseUrl(current);
    const wanted = this.#wanted();
    if (
      !this.#inUrl ||
      !this.#isOurs(url) ||
      this.#pendingReads() ||
      this.#jump() ||
      deepEqual(wanted, this.#inUrl)
    )
      return undefined;
    const others = Object.entries(url.queryParams).filter(([name]) => !this.#names.includes(name));
    url.queryParams = { ...Object.fromEntries(others), ...wanted };
    return this.#router.serializeUrl(url);
  }

  /** The store's values as parameters. It is reactive. */
  #wanted(): Texts {
    const texts = this.#parts.flatMap((part) =>
      part.read().flatMap((value, index) => Object.entries(part.params[index].write(value))),
    );
    // The router reads a parameter that stands once as text, and not as a list.
    return Object.fromEntries(
      texts.map(([name, text]) => [name, Array.isArray(text) && text.length === 1 ? text[0] : text]),
    );
  }

  #ourTexts({ queryParams }: UrlTree): Texts {
    return Object.fromEntries(Object.entries(queryParams).filter(([name]) => this.#names.includes(name)));
  }

  #isOurs({ root }: UrlTree): boolean {
    const pattern = this.#options.path?.split('/').filter(Boolean);
    const segments = root.children['primary']?.segments ?? [];
    return (
      !pattern ||
      (pattern.length === segments.length &&
        pattern.every((part, index) => part[0] === ':' || part === segments[index].path))
    );
  }
}
