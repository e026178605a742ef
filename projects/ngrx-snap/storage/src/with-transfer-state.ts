import { DestroyRef, inject, Injector, makeStateKey, TransferState, untracked } from '@angular/core';
import type { EmptyFeatureResult, SignalStoreFeature, SignalStoreFeatureResult } from '@ngrx/signals';
import { SnapError } from 'ngrx-snap';
import {
  errorReporter,
  type Explained,
  injectSessions,
  isServer,
  onStart,
  readConfirmed,
  rolesOf,
  type Slices,
  snapFeature,
  writeConfirmed,
} from 'ngrx-snap/internal';
import { decode } from './format/decode';
import { encode } from './format/encode';
import type { SliceOptions } from './models';
import { assertNames, dumpProcesses, portsOf, restoreProcesses } from './store/process-values';
import { pickSlices, selectedKeys } from './store/slices';
import { transferredOf } from './store/transferred-slices';

/** Options of `withTransferState`. Slices whose names start with `_` are left out unless picked. */
export type TransferStateOptions<State extends object> = SliceOptions<keyof State, keyof State>;

interface Transferred {
  state: Slices;
  processes?: object;
  /** What each CRUD collection has beside its slices, in their order. */
  rows?: unknown[];
}

/**
 * Hands the durable slices and the named process values from server rendering to the browser, so that nothing is
 * fetched twice. They stand in the page's HTML.
 *
 * @example
 * signalStore(withState({ books: [] }), withTransferState('catalogue'));
 */
export function withTransferState<Input extends SignalStoreFeatureResult>(
  key: string,
  options: Explained<Input, TransferStateOptions<NoInfer<Input['state']>>> = {},
): SignalStoreFeature<Input, EmptyFeatureResult> {
  const stateKey = makeStateKey<unknown>(`ngrx-snap:${key}`);

  return snapFeature((store) => {
    let restoreRows: (() => void) | undefined;
    rolesOf(store).transfersState = true;
    onStart(store, 'listen', () => untracked(() => restoreRows?.()));
    onStart(store, 'transfer', () => {
      if (typeof ngDevMode !== 'undefined' && ngDevMode) assertNames(store, 'withTransferState', options);
      const transfer = inject(TransferState);
      const report = errorReporter(inject(Injector));
      const ports = portsOf(store, options.processes);
      const keys = selectedKeys(store, options).filter((name) => options.pick || name[0] !== '_');
      const collections = rolesOf(store).owners.filter((rows) => keys.includes(rows.keys[0]));

      function send(): unknown {
        try {
          const rows = collections.map((one) => one.transfer.dump());
          const sent: Transferred = {
            state: readConfirmed(store, keys),
            processes: dumpProcesses(ports),
            ...(rows.some(Boolean) && { rows }),
          };
          return JSON.parse(encode(sent, key, options.types));
        } catch (error) {
          return void report(error);
        }
      }

      function receive(json: unknown): void {
        let received: Transferred;
        let slices: Slices;
        try {
          received = decode(json, options.types) as Transferred;
          const unlisted = collections
            .filter((one) => !one.transfer.hasList(received.state))
            .flatMap((one) => one.keys);
          slices = pickSlices(
            received.state,
            keys.filter((name) => !unlisted.includes(name)),
          );
        } catch (cause) {
          return report(new SnapError('corrupt', `The server's state "${key}" cannot be read.`, { cause }));
        }
        const cause = { label: 'transferred from server', origin: 'storage', transferred: true } as const;
        Object.assign(transferredOf(store), slices);
        writeConfirmed(store, cause, slices);
        restoreRows = () =>
          collections.forEach(
            (one, index) =>
              one.keys[0] in received.state && one.transfer.restore(received.state, received.rows?.[index]),
          );
        restoreProcesses(ports, received.processes, 'server');
      }

      if (isServer()) {
        let live = true;
        inject(DestroyRef).onDestroy(() => (live = false));
        transfer.onSerialize(stateKey, () => (live ? send() : undefined));
      } else if (transfer.hasKey(stateKey)) {
        const json = transfer.get(stateKey, null);
        // A store that is created later, on another route, must not start from what is old by then.
        transfer.remove(stateKey);
        // It was rendered for the user who loaded the page.
        if (!injectSessions()?.first.hasEnded()) untracked(() => receive(json));
      }
    });
  });
}
