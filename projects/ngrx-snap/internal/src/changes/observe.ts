// Turns NgRx's `watchState` into feed entries that have a cause. Every feature that listens to a store calls it.
import { DestroyRef, inject, Injector, untracked } from '@angular/core';
import { watchState } from '@ngrx/signals';
import { errorReporter } from '../errors/error-reporter';
import { onSliceDeclared } from '../ngrx/ngrx-internals';
import { perStore } from '../ngrx/per-store';
import type { AnyStore, Slices } from '../values/slices';
import { currentCause } from './cause';
import { feedOf, publish, type Subscriber } from './feed';
import type { FeedEntry } from './models';

/**
 * Starts the store's one `watchState`, which rebuilds the whole state on each patch and so is paid for only by
 * stores that are listened to. Returns the slices as they were declared; later features add theirs to it.
 */
export const declaredState: (store: object) => Readonly<Slices> = /* @__PURE__ */ perStore((store) => {
  const feed = feedOf(store);
  const declared: Slices = {};
  let slices: PropertyKey[] | undefined;

  const watcher = (state: Slices): void => {
    const previous = feed.state;
    const cause = feed.nextCause ?? currentCause() ?? { origin: 'user' };
    feed.nextCause = undefined;
    feed.state = state;

    const keys = slices?.filter((key) => !Object.is(previous[key], state[key]));
    if (!keys?.length) return;
    for (const hook of feed.beforePublish) hook(cause, previous);
    publish(feed, cause, keys, previous);
  };
  // The watcher lives as long as the store does, whoever was first to listen.
  untracked(() => watchState(store as AnyStore, watcher, { injector: Injector.create({ providers: [] }) }));

  slices = Reflect.ownKeys(Object.assign(declared, feed.state));
  onSliceDeclared(store, (key, slice) => {
    slices = Reflect.ownKeys(Object.assign(declared, { [key]: untracked(slice) }));
    feed.state = { ...feed.state, [key]: declared[key] };
  });
  return declared;
});

/** Listens to a store's patches and announcements until the returned function is called. */
export function subscribe(
  store: object,
  listener: (entry: FeedEntry) => void,
  injector: Injector,
  { atOnce }: Pick<Subscriber, 'atOnce'> = {},
): () => void {
  const feed = feedOf(store);
  const subscriber: Subscriber = { listener, atOnce, report: errorReporter(injector) };
  declaredState(store);
  feed.subscribers = [...feed.subscribers, subscriber];

  return () => {
    subscriber.listener = undefined;
    feed.subscribers = feed.subscribers.filter((other) => other !== subscriber);
  };
}

/** Like `subscribe`, and also ends when the injector is destroyed. */
export function observe(
  store: object,
  listener: (entry: FeedEntry) => void,
  injector: Injector = inject(Injector),
): () => void {
  const destroyRef = injector.get(DestroyRef);
  const unsubscribe = subscribe(store, listener, injector);
  const unregister = destroyRef.onDestroy(unsubscribe);

  return () => {
    unsubscribe();
    unregister();
  };
}
