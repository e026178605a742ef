// Turns a signal or an observable of params into calls. `createProcess` makes one for `params` and for each `connect`.
import {
  computed,
  effect,
  type EffectRef,
  type Injector,
  type Signal,
  signal,
  untracked,
} from '@angular/core';
import { pendingReadsOf, TIME_TRAVEL } from 'ngrx-snap/internal';
import { isObservable, type Subscription } from 'rxjs';
import { attempt } from '../calls/attempt';
import { outsideZone } from '../calls/outside-zone';
import type { ParamsSource } from '../models';
import type { ProcessEngine } from '../process/process-engine';
import { expectWrites } from './expect-writes';

/** Params are boxed, so that those which come twice can be told from those which have not been dealt with. */
type Box = readonly [params: unknown];

/** The params that were last dealt with. */
type Last =
  | { readonly kind: 'none'; readonly box?: undefined }
  /** `id` is their structure at that time. */
  | { readonly kind: 'passed'; readonly box: Box; readonly id: unknown }
  /** The process was reset, so equal params may pass again. */
  | { readonly kind: 'forgotten'; readonly box: Box };

/**
 * Passes on what the source gives, `undefined` too. While the store is being hydrated or DevTools shows the past it
 * waits, and then passes on only the latest.
 */
export class Follower {
  #last: Last = { kind: 'none' };
  /** Until the effect has run, a signal may not be ready to be read, as before a component has its inputs. */
  #phase: 'starting' | 'present' | 'past' = 'starting';
  /** Gives the source's latest params. */
  readonly #read: () => Box | undefined;
  readonly #engine: ProcessEngine;
  readonly #onParams: (params: unknown) => void;
  readonly #jump: Signal<unknown>;
  readonly #restarts = signal(0);
  readonly #effect: EffectRef;
  readonly #subscription?: Subscription;
  readonly #stopExpecting?: () => void;

  constructor(
    source: ParamsSource<unknown>,
    injector: Injector,
    engine: ProcessEngine,
    onParams: (params: unknown) => void,
  ) {
    const { host, settings } = engine;
    this.#engine = engine;
    this.#onParams = onParams;
    this.#jump = injector.get(TIME_TRAVEL).jump;
    this.#effect = effect(() => this.#onEffect(), { injector, manualCleanup: true });

    if (isObservable(source)) {
      let emitted: Box | undefined;
      this.#read = () => emitted;
      this.#subscription = outsideZone(source, host.zone).subscribe({
        next: (params) => {
          emitted = [params];
          untracked(() => this.#pass(emitted, { mayRepeat: true }));
        },
        error: host.report,
      });
    } else {
      this.#read = computed((): Box => [source()]);
      if (settings.write) this.#stopExpecting = expectWrites(this, host);
    }
  }

  /** The params that were last passed on. `undefined` while there are none, or while it is waiting. */
  current(): unknown {
    return untracked(() => this.#isWaiting()) ? undefined : this.#last.box?.[0];
  }

  /** What the source gives now, which the effect may not have seen yet. */
  peek(): Box | undefined {
    try {
      return untracked(this.#read);
    } catch {
      // The effect reports it.
      return undefined;
    }
  }

  /** The new params that the effect is about to pass on, or will once the store is hydrated. */
  changed(): Box | undefined {
    const box = this.#phase === 'starting' || untracked(this.#jump) ? undefined : this.peek();
    return box?.[0] === undefined || box === this.#last.box || this.#isRepeat(box) ? undefined : box;
  }

  /** Does now what the effect would do. */
  passOn(): void {
    this.#engine.host.sessions?.catchUp();
    this.#pass(this.#isWaiting() ? undefined : this.peek());
  }

  /** Counts the params that the source gives now as passed on, and so equal ones that it computes anew. */
  skip(): void {
    const box = this.peek();
    this.#last = box ? { kind: 'passed', box, id: this.#idOf(box) } : { kind: 'none' };
    this.#engine.host.unsaved.changed();
  }

  /** Lets the same params pass again the next time the source gives them. */
  forget(): void {
    if (this.#last.kind === 'passed') this.#last = { kind: 'forgotten', box: this.#last.box };
  }

  /** Passes the current params on again as soon as may be, unless that has happened since `forget`. */
  repeatForgotten(): void {
    if (this.#last.kind === 'passed') return;
    this.#last = { kind: 'none' };
    this.#restarts.update((count) => count + 1);
  }

  destroy(): void {
    this.#effect.destroy();
    this.#subscription?.unsubscribe();
    this.#stopExpecting?.();
  }

  #onEffect(): void {
    const { sessions, report } = this.#engine.host;
    // This effect may run before the one that follows the user, and must not pass on the last user's params.
    if (!this.#isWaiting()) untracked(() => sessions?.catchUp());
    this.#restarts();
    if (this.#phase === 'starting') this.#phase = 'present';
    let box: Box | undefined;
    try {
      if (!this.#isWaiting()) box = this.#read();
    } catch (error) {
      return untracked(() => report(error));
    }
    untracked(() => this.#pass(box, { mayRepeat: !!this.#subscription }));
  }

  /** An observable `mayRepeat` params on purpose, except when coming back from the past makes them anew. */
  #pass(box: Box | undefined, { mayRepeat = false } = {}): void {
    if (this.#jump()) this.#phase = 'past';
    if (this.#isWaiting()) return;
    const wasInPast = this.#phase === 'past';
    if (wasInPast) this.#phase = 'present';
    if (!box || box === this.#last.box) return;

    const { host, settings } = this.#engine;
    const id = this.#idOf(box);
    const isDue = (mayRepeat && !wasInPast) || !this.#isRepeat(box, id);
    this.#last = { kind: 'passed', box, id };
    if (isDue) this.#onParams(box[0]);
    // `whenSaved()` may be waiting for these params, also if they have made no call.
    if (settings.write) host.unsaved.changed();
  }

  #isWaiting(): boolean {
    const { store } = this.#engine.host;
    return !!(this.#jump() || (store && pendingReadsOf(store)()));
  }

  #isRepeat(box: Box, id = this.#idOf(box)): boolean {
    const last = this.#last;
    return last.kind === 'passed' && (Object.is(last.box[0], box[0]) || Object.is(last.id, id));
  }

  /** Params that cannot be compared are refused by the call, with their error. */
  #idOf(box: Box): unknown {
    return attempt(
      () => this.#engine.cache.keyOf(box[0]),
      () => box,
    );
  }
}
