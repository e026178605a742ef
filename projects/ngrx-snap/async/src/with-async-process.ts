import { inject, Injector, type ProviderToken, runInInjectionContext } from '@angular/core';
import {
  type Prettify,
  type SignalStoreFeature,
  type SignalStoreFeatureResult,
  type StateSignals,
  withProps,
  type WritableStateSource,
} from '@ngrx/signals';
import { SnapError } from 'ngrx-snap';
import { hasCallState, onReset, onStart, processesOf, snapFeature } from 'ngrx-snap/internal';
import type { AnyProcess } from './models';
import { controlOf, PROCESS_OWNER, type ProcessControl, type ProcessOwner } from './process/process-control';

/**
 * Adds reads and writes to a store. The factory runs in an injection context. The processes that it creates wait
 * for the store's hydration, count towards its `isBusy`, and are reset with it.
 *
 * @example
 * withAsyncProcess((store, api = inject(BookApi)) => ({
 *   search: asyncProcess({ run: (query: string) => api.search(query), params: store.query }),
 *   save: asyncMutation({ run: (book: Book) => api.save(book) }),
 * }));
 */
export function withAsyncProcess<
  Input extends SignalStoreFeatureResult,
  Processes extends Record<string, AnyProcess>,
>(
  factory: (
    store: Prettify<
      StateSignals<Input['state']> & Input['props'] & Input['methods'] & WritableStateSource<Input['state']>
    >,
  ) => Processes,
): SignalStoreFeature<Input, { state: {}; props: Processes; methods: {} }> {
  return snapFeature((store) => {
    const owner: ProcessOwner = {
      store,
      adopt: (control, start) => {
        if (typeof ngDevMode !== 'undefined' && ngDevMode)
          onStart(store, 'prepare', () => assertCallState(store, control));
        onStart(store, 'run', start);
        onReset(store, ({ whole, cause, userChange }) => {
          // When a user leaves, every process resets itself.
          if (!whole || userChange?.userLeft) return;
          if (cause.origin === 'reset') control.restart({ reload: false });
          // A guest's record gives way to the user's. The guest's writes, such as the login, go on.
          else if (!control.write) control.restart({ reload: true });
        });
      },
    };
    // Only the factory sees the owner. A service that it injects is made by the real injector, and keeps its own.
    const injector = inject(Injector);
    const get = (token: ProviderToken<unknown>, ...rest: []): unknown =>
      token === PROCESS_OWNER ? owner : injector.get(token, ...rest);
    const processes = runInInjectionContext({ get } as Injector, () => factory(store as never));

    for (const [name, process] of Object.entries(processes)) {
      const control = process && controlOf(process);
      if (typeof ngDevMode !== 'undefined' && ngDevMode && !control) {
        throw new SnapError('misuse', `withAsyncProcess: "${name}" is no asyncProcess or asyncMutation.`);
      }
      control.host.givenName ??= name;
      processesOf(store).set(name, control.port);
    }
    return withProps(() => processes);
  });
}

function assertCallState(store: object, { host }: ProcessControl): void {
  const { callState } = host.settings;
  const collection = typeof callState === 'string' ? callState : undefined;
  if (!callState || hasCallState(store, collection)) return;

  const options = collection ? `{ collection: '${collection}' }` : '';
  throw new SnapError(
    'misuse',
    `"${host.name}" drives a call state. Add withCallState(${options}) to its store.`,
  );
}
