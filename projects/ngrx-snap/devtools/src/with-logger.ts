import type { EmptyFeatureResult, SignalStoreFeature, SignalStoreFeatureResult } from '@ngrx/signals';
import type { Slices } from 'ngrx-snap/internal';
import type { LogEntry, LoggerOptions } from './models';
import { type InnerStore, nameMethods, observeRows } from './timeline/observe-rows';

/**
 * Logs the rows that `withDevtools` would show, with their changed slices. It needs no extension, and also runs
 * in a production build.
 *
 * @example
 * signalStore(withState({ lines: [] }), withLogger('cart', { filter: ({ origin }) => origin === 'user' }));
 */
export function withLogger<Input extends SignalStoreFeatureResult>(
  name: string,
  options?: LoggerOptions<NoInfer<Input['state']>>,
): SignalStoreFeature<Input, EmptyFeatureResult> {
  const { filter, log = logToConsole } = (options ?? {}) as LoggerOptions<Slices>;

  const feature = (store: InnerStore): InnerStore => {
    observeRows(store, ({ label, payload, args, entry: { cause, keys, previous, state } }) => {
      const changed = (slices: Slices): Slices =>
        Object.fromEntries(state === previous ? [] : keys.map((key) => [key, slices[key]]));
      const entry: LogEntry<Slices> = {
        name,
        label,
        origin: cause.origin,
        ...((args ?? payload) !== undefined && { payload: args ?? payload }),
        ...(cause.duration !== undefined && { duration: cause.duration }),
        before: changed(previous),
        after: changed(state),
      };
      if (!filter || filter(entry)) log(entry);
    });
    return nameMethods(store);
  };
  return feature as never;
}

function logToConsole({ name, label, ...details }: LogEntry<Slices>): void {
  // As the first argument, a `%` in a label would be read as a format.
  console.log('%s', `[${name}] ${label}`, details);
}
