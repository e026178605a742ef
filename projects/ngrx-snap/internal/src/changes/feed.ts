// Delivers each store's changes to its subscribers, in one order across all stores. `observe.ts` publishes into it.
import { untracked } from '@angular/core';
import { SnapError } from '../errors/snap-error';
import { perStore } from '../ngrx/per-store';
import type { Slices } from '../values/slices';
import { withCause } from './cause';
import type { Cause, FeedEntry, Transaction } from './models';

export interface Subscriber {
  /** Cleared on unsubscribing, so that entries which are already queued pass it by. */
  listener?: (entry: FeedEntry) => void;
  /** It is told as the entry is made, even while earlier ones are still being delivered. It must not patch. */
  readonly atOnce?: boolean;
  report(error: unknown): void;
}

export interface Feed {
  /** Replaced, never mutated: an entry goes to those who listened when it was made. */
  subscribers: readonly Subscriber[];
  /** The state after the last patch. Kept only once the store is observed. */
  state: Slices;
  /** The cause of the very next patch. */
  nextCause?: Cause;
  transaction?: Transaction;
  /** Called as each patch is made, even while earlier entries are still being delivered. They must not patch. */
  readonly beforePublish: ((cause: Cause, previous: Slices) => void)[];
}

export const feedOf = /* @__PURE__ */ perStore((): Feed => ({
  subscribers: [],
  state: {},
  beforePublish: [],
}));

const MAX_CHAIN = 100_000;

// One queue for all stores keeps a cause ahead of its consequences across them. It is empty between patches.
let queue: [FeedEntry, readonly Subscriber[]][] | undefined;

/** Delivers an entry now, or after the one that is being delivered. */
export function publish(feed: Feed, cause: Cause, keys: readonly PropertyKey[], previous: Slices): void {
  const { subscribers, state, transaction } = feed;
  if (!subscribers.length) return;

  const entry = { cause, keys, previous, state, transaction };
  for (const subscriber of subscribers) if (subscriber.atOnce) untracked(() => deliver(entry, subscriber));
  if (queue) {
    queue.push([entry, subscribers]);
    return;
  }
  queue = [[entry, subscribers]];
  try {
    untracked(() => withCause(undefined, drain));
  } finally {
    queue = undefined;
  }
}

function drain(): void {
  let delivered = 0;
  for (const [entry, subscribers] of queue ?? []) {
    if (typeof ngDevMode !== 'undefined' && ngDevMode && ++delivered > MAX_CHAIN) {
      const slices = entry.keys.map(String).join(', ');
      const message = `Listeners keep patching in answer to their own changes of "${slices}". Check "keys" or "origin" before patching.`;
      return subscribers[0].report(new SnapError('change-loop', message));
    }
    for (const subscriber of subscribers) if (!subscriber.atOnce) deliver(entry, subscriber);
  }
}

function deliver(entry: FeedEntry, subscriber: Subscriber): void {
  try {
    subscriber.listener?.(entry);
  } catch (error) {
    subscriber.report(error);
  }
}

/**
 * Tells features of something that is no patch: an action was handled, a process started or ended, or the
 * confirmed value of `keys` changed behind what is shown. Announce after the patches of the same cause, so that
 * DevTools adds a row only for a cause that has none yet. `watchChanges` leaves announcements out.
 */
export function announce(store: object, cause: Cause, keys: readonly PropertyKey[] = []): void {
  const feed = feedOf(store);
  publish(feed, cause, keys, feed.state);
}

/** Runs `fn` once the entries that are queued now are delivered, ahead of later ones; at once if there are none. */
export function afterQueued(fn: () => void): void {
  if (!queue) return fn();
  const [entry, [{ report }]] = queue[0];
  queue.push([entry, [{ listener: () => fn(), report }]]);
}
