import { inject, InjectionToken, Injector, untracked } from '@angular/core';
import { rxMethod } from '@ngrx/signals/rxjs-interop';
import { type Action, ActionsSubject, ScannedActionsSubject } from '@ngrx/store';
import { SnapError } from 'ngrx-snap';
import { errorReporter } from 'ngrx-snap/internal';
import { type Observable, queueScheduler, Subject, tap } from 'rxjs';
import { isCreator } from './map-action';
import type { Dispatch } from './models';

/** Where a connector sends its actions, and where it hears them. */
export interface ActionLine {
  readonly actions: Observable<Action>;
  /** Outlives a route's injector, so that a root store still gets the answers that it waits for. */
  readonly send: (action: Action) => void;
  readonly dispatch: Dispatch;
}

// NgRx's Dispatcher would do, but it lives in the platform, where other applications would hear it.
const OWN_ACTIONS = /* @__PURE__ */ new InjectionToken('ngrx-snap connector', {
  factory: () => new Subject<Action>(),
});

/** Goes through the classic store if there is one. Without it, actions queue in the same way. */
export function injectActionLine(): ActionLine {
  const scanned = inject(ScannedActionsSubject, { optional: true });
  const classic = scanned && inject(ActionsSubject);
  const actions = scanned ?? inject(OWN_ACTIONS);
  const report = errorReporter(inject(Injector));

  const send = (action: Action): void => {
    // Throwing here would end `dispatch` for good.
    if (typeof action?.type !== 'string') report(new SnapError('misuse', 'An action needs a "type".'));
    else if (classic) classic.next(action);
    else queueScheduler.schedule(() => actions.next(action));
  };
  const sendAll = rxMethod<Action>(tap(send));
  const dispatch: Dispatch = (input, options) => {
    if (typeof ngDevMode !== 'undefined' && ngDevMode) assertDispatchable(input);
    const sending = untracked(() => sendAll(input, options));
    const destroy = (): void => sending.destroy();
    return { destroy, unsubscribe: destroy };
  };
  return { actions, send, dispatch };
}

function assertDispatchable(input: unknown): void {
  if (isCreator(input)) {
    throw new SnapError(
      'misuse',
      `dispatch() got the creator of "${input.type}". Call it to make the action.`,
    );
  }
}
