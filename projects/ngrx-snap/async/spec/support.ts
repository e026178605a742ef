import { TestBed } from '@angular/core/testing';
import { signalStore } from '@ngrx/signals';
import {
  type AnyProcess,
  asyncMutation,
  asyncProcess,
  type RunContext,
  withAsyncProcess,
} from 'ngrx-snap/async';
import { runInThisContext } from 'node:vm';
import { Subject } from 'rxjs';
import { deferred, flushMicrotasks } from '../../spec/support/promises';
import { createStore } from '../../spec/support/stores';

/** A `run` whose requests the test answers by hand, through promises or through one-value observables. */
export function fakeApi(kind: 'promise' | 'observable' = 'promise') {
  const requests: {
    params: any;
    signal: AbortSignal;
    stream: Subject<any>;
    answer(value: any): void;
    fail(error: any): void;
  }[] = [];

  return {
    requests,
    sent: () => requests.map((request) => request.params),
    run(params: any, { abortSignal }: RunContext): any {
      const stream = new Subject<any>();
      const { promise, resolve, reject } = deferred<any>();
      const ends =
        kind === 'promise'
          ? { answer: resolve, fail: reject }
          : {
              answer: (value: any) => (stream.next(value), stream.complete()),
              fail: (error: any) => stream.error(error),
            };
      requests.push({ params, signal: abortSignal, stream, ...ends });
      return kind === 'promise' ? promise : stream;
    },
    async answer(index: number, value: unknown) {
      requests[index].answer(value);
      await flushMicrotasks();
    },
    async fail(index: number, error: unknown) {
      requests[index].fail(error);
      await flushMicrotasks();
    },
  };
}

export const inContext = <T>(create: () => T) => TestBed.runInInjectionContext(create);

/** A read over a `fakeApi`. */
export function read(options: object = {}, api = fakeApi()) {
  return { api, process: inContext(() => asyncProcess<any, any>({ run: api.run, ...options })) };
}

/** A write over a `fakeApi`. */
export function write(options: object = {}, api = fakeApi()) {
  return { api, process: inContext(() => asyncMutation<any, any>({ run: api.run, ...options })) };
}

/** A store that has one process, named `p`. */
export function storeWith<P extends AnyProcess>(create: () => P) {
  return createStore(signalStore(withAsyncProcess(() => ({ p: create() }))));
}

export const shown = (view: { status(): string; value(): unknown }) => [view.status(), view.value()];
export const success = (value: unknown) => ({ status: 'success', value });
export const failure = (error: unknown) => ({ status: 'error', error });
export const ABORTED = { status: 'aborted' };
export const SKIPPED = { status: 'skipped' };

/** What is rejected with no handler while `action` runs. Tests are given a copy of `process`, which hears of none. */
export async function unhandledRejections(action: () => Promise<unknown>) {
  const node: NodeJS.Process = runInThisContext('process');
  const others = node.listeners('unhandledRejection');
  const reasons: unknown[] = [];
  node.removeAllListeners('unhandledRejection').on('unhandledRejection', (reason) => reasons.push(reason));
  try {
    await action();
    await new Promise(runInThisContext('setImmediate'));
  } finally {
    node.removeAllListeners('unhandledRejection');
    for (const listener of others) node.on('unhandledRejection', listener);
  }
  return reasons;
}
