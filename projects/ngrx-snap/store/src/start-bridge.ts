import { DestroyRef, inject } from '@angular/core';
import { Dispatcher, type EventInstance, Events, ReducerEvents } from '@ngrx/signals/events';
import { type Action, ActionsSubject, ScannedActionsSubject } from '@ngrx/store';
import { carryChain } from 'ngrx-snap/internal';
import { queueScheduler, Subscription } from 'rxjs';

/**
 * Passes actions to the `Dispatcher` and events to the classic store, until the injection context is destroyed.
 * Each event that it passes on is added to `events`.
 *
 * Both sides work through RxJS's one `queueScheduler`, so the order in which things are scheduled is the order in
 * which they are seen.
 */
export function startBridge(events: WeakSet<Action>): void {
  const classic = inject(ActionsSubject);
  const dispatcher = inject(Dispatcher);

  const sentToClassic = new WeakSet<Action>();
  // Listeners get copies of an event, so the echo of an action cannot be known by its identity.
  let expectedEcho: string | undefined;
  const held: Action[] = [];
  // The classic store queues its actions, which would hide from `withRedux` that they are part of a loop.
  const chains = new WeakMap<Action, ReturnType<typeof carryChain>>();

  const sendHeld = (): void => {
    for (let event; (event = held.shift());) {
      events.add(event);
      sentToClassic.add(event);
      classic.next(event);
    }
  };
  const onEvent = (event: Action): void => {
    if (event.type === expectedEcho) {
      expectedEcho = undefined;
      return;
    }
    held.push(event);
    // An idle scheduler would run the classic reducers now, ahead of the event's own.
    if (isSchedulerBusy()) sendHeld();
  };
  const onDispatch = (action: Action): void => {
    if (sentToClassic.has(action)) return;
    chains.set(action, carryChain());
    // An action that is dispatched while an event is held was caused by it, and must not overtake it.
    sendHeld();
  };
  const onAction = (action: Action): void => {
    if (sentToClassic.delete(action)) return;
    expectedEcho = action.type;
    const inChain = chains.get(action) ?? carryChain();
    inChain(() => dispatcher.dispatch(action as EventInstance<string, unknown>));
  };

  const lifetime = new Subscription();
  lifetime.add(inject(ReducerEvents).on().subscribe(onEvent));
  lifetime.add(inject(Events).on().subscribe(sendHeld));
  lifetime.add(classic.subscribe(onDispatch));
  lifetime.add(inject(ScannedActionsSubject).subscribe(onAction));
  inject(DestroyRef).onDestroy(() => lifetime.unsubscribe());
}

function isSchedulerBusy(): boolean {
  let busy = true;
  queueScheduler.schedule(() => (busy = false));
  return busy;
}
