import type { Injector } from '@angular/core';
import { Events, ReducerEvents } from '@ngrx/signals/events';
import { sharedCause } from 'ngrx-snap/internal';
import type { Subscription } from 'rxjs';
import type { ActionQueue, Channel } from './action-queue';

/**
 * Feeds a store's queue from NgRx's `Dispatcher`, whatever the number of its cases, through one subscription for
 * handlers and one for effects. Returns a function that makes those which `channels` needs and does not have yet.
 */
export function sharedActions(
  channels: ReadonlyMap<string, Channel>,
  queue: ActionQueue,
  injector: Injector,
  lifetime: Subscription,
  report: (error: unknown) => void,
): () => void {
  let forHandlers: Subscription | undefined;
  let forEffects: Subscription | undefined;

  const reduce = (action: { type: string }): void => {
    const channel = channels.get(action.type);
    if (!channel) return;

    channel.waiting = !!channel.effects;
    try {
      queue.dispatch(channel, action, sharedCause(action));
    } catch (error) {
      report(error);
    }
  };
  const release = ({ type }: { type: string }): void => {
    const channel = channels.get(type);
    if (!channel) return;

    channel.waiting = false;
    queue.drain();
  };

  return () => {
    if (lifetime.closed) return;
    // A store that was made with `new` has no dispatcher to listen to.
    if (!forHandlers && channels.size) {
      lifetime.add((forHandlers = injector.get(ReducerEvents, null)?.on().subscribe(reduce)));
    }
    if (!forEffects && [...channels.values()].some((channel) => channel.effects)) {
      lifetime.add((forEffects = injector.get(Events, null)?.on().subscribe(release)));
    }
  };
}
