import type { Injector } from '@angular/core';
import { errorReporter } from '../errors/error-reporter';
import { workTracker } from './activity';
import type { OpenRun, Outcome } from './run';

/**
 * Ends a call; call it once. Pass the `run` of a write that has no `onError`: if it failed and nobody looks at
 * it, the error goes to `ErrorHandler`.
 */
export type EndCall = (outcome: Outcome<unknown>, run?: Pick<OpenRun<unknown>, 'whenIgnored'>) => void;

/**
 * Makes a function that begins a call, which holds up server rendering and, if `tracked`, counts as activity.
 * It can be used after the injector is destroyed.
 */
export function callTracker(
  injector: Injector,
  store?: object,
): (name: string, tracked?: boolean) => EndCall {
  const beginWork = workTracker(injector, store);
  const report = errorReporter(injector);

  return (name, tracked) => {
    const endWork = beginWork(name, tracked);
    return (outcome, run) => {
      const told = endWork(outcome);
      if (!told && outcome.status === 'error')
        void run?.whenIgnored().then((ignored) => ignored && report(outcome.error));
    };
  };
}
