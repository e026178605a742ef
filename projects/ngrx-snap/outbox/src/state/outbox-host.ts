// Gives a store's lines of writes their stage, and keeps the outbox of the current user open. `withOutbox` makes it.
import { DestroyRef, effect, inject, InjectionToken, Injector, NgZone, untracked } from '@angular/core';
import {
  type BrowserWindow,
  CLEAR_LISTENERS,
  errorReporter,
  injectSessions,
  isDestroyed,
  type LineWrite,
  type OutboxStage,
  TIME_TRAVEL,
  type WritePort,
} from 'ngrx-snap/internal';
import { type StorageProvider, ɵinjectKeySpace, ɵinjectRecordWork } from 'ngrx-snap/storage';
import type { OutboxOptions } from '../models';
import { comesToNothing } from '../sending/combine';
import { type Job, jobOf } from '../sending/job';
import { tabsOf } from '../tabs/tabs';
import type { OutboxSetup, OutboxState } from './outbox-state';
import { UserOutbox } from './user-outbox';

const OPEN_OUTBOXES = /* @__PURE__ */ new InjectionToken('ngrx-snap outboxes', {
  factory: () => new Set<OutboxState>(),
});

interface HostSetup {
  readonly store: object;
  readonly key: string;
  readonly provider: StorageProvider;
  readonly options: OutboxOptions;
  readonly ports: readonly WritePort[];
  readonly window: BrowserWindow;
  /** Something has changed that the store's signals show. */
  changed(): void;
}

export class OutboxHost {
  /** There is none for a guest, whose writes go their way as without an outbox. */
  current?: UserOutbox;
  #prefix?: string;
  readonly #space = ɵinjectKeySpace({});
  readonly #sessions = injectSessions();
  readonly #zone = inject(NgZone);
  readonly #siblings = inject(OPEN_OUTBOXES);
  readonly #jump = inject(TIME_TRAVEL).jump;
  readonly #report = errorReporter(inject(Injector));
  readonly #setup: HostSetup;
  readonly #removalOf: OutboxSetup['removalOf'];

  /** Needs the store's injection context. */
  constructor(setup: HostSetup) {
    this.#setup = setup;
    this.#removalOf = ɵinjectRecordWork(setup.provider).pending;
    for (const port of setup.ports) port.attach(this.#stageFor(port));
    const stopFollowingUser = this.#sessions?.onChange(() => this.#restart());
    const stopListening = this.#listenToPage();
    const clearListeners = inject(CLEAR_LISTENERS);
    const onClear = (provider: object, prefix: string): void => {
      if (provider === setup.provider && this.#prefix?.startsWith(prefix)) this.current?.clear();
    };
    clearListeners.add(onClear);

    inject(DestroyRef).onDestroy(() => {
      stopFollowingUser?.();
      stopListening();
      clearListeners.delete(onClear);
      this.current?.destroy();
    });
    effect(() => {
      this.#space.currentPrefix();
      if (!this.#jump()) untracked(() => this.open()?.resume());
    });
    this.open();
  }

  /** The current user's outbox. */
  open(): UserOutbox | undefined {
    if (isDestroyed(this.#setup.store)) return this.current;
    this.#sessions?.catchUp();
    const prefix = this.#space.currentPrefix();
    if (prefix !== this.#prefix) this.#close();
    const user = this.#sessions?.user();
    if (prefix === undefined || this.current || (this.#sessions && user === undefined)) return this.current;

    const { provider, window } = this.#setup;
    this.#prefix = prefix;
    this.current = this.#zone.runOutsideAngular(
      () =>
        new UserOutbox({
          ...this.#setup,
          prefix,
          // A scope that is not the user, such as a team, must not share one user's writes with the next.
          user: prefix === this.#space.prefixOf(user) ? undefined : user,
          tabs: tabsOf(provider, window),
          session: this.#sessions?.current(),
          zone: this.#zone,
          siblings: this.#siblings,
          report: this.#report,
          removalOf: this.#removalOf,
          replace: (outbox) => void (outbox === this.current && this.#restart()),
          showsPast: () => untracked(this.#jump) > 0,
        }),
    );
    return this.current;
  }

  #stageFor(port: WritePort): OutboxStage {
    const jobFor = (queued: LineWrite): Job => jobOf(queued) as Job;
    return {
      admit: (count) => {
        this.open()?.admit(count);
        return !!this.current;
      },
      enter: (queued) => this.current?.enter(port, queued),
      isReady: (queued) => jobFor(queued).owner.isReady(jobFor(queued)),
      comesToNothing: (queued) => comesToNothing(jobFor(queued)),
      send: (writes, next) => jobFor(writes[0]).owner.send(writes.map(jobFor), next),
      leave: (queued, outcome) => jobOf(queued)?.owner.leave(jobFor(queued), outcome),
      beforeRestart: () => this.#restart(),
    };
  }

  /** The next outbox opens once all stores are through their reset. */
  #restart(): void {
    this.#close();
    void Promise.resolve().then(() => untracked(this.#jump) || this.open());
  }

  #close(): void {
    const { current } = this;
    this.current = undefined;
    current?.close();
    this.#setup.changed();
  }

  #listenToPage(): () => void {
    const { window } = this.#setup;
    const { document } = window;
    const events = [
      [window, 'online'],
      [window, 'pageshow'],
      [document, 'visibilitychange'],
      [document, 'resume'],
    ] as const;
    const tryNow = ({ type }: Event): void => {
      if (type !== 'visibilitychange' || document.visibilityState !== 'hidden')
        void this.#zone.run(() => this.current?.flush());
    };
    this.#zone.runOutsideAngular(() =>
      events.forEach(([target, type]) => target.addEventListener(type, tryNow)),
    );
    return () => events.forEach(([target, type]) => target.removeEventListener(type, tryNow));
  }
}
