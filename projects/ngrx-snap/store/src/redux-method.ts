import {
  assertInInjectionContext,
  DestroyRef,
  inject,
  Injector,
  runInInjectionContext,
  untracked,
} from '@angular/core';
import { type RxMethod, rxMethod } from '@ngrx/signals/rxjs-interop';
import { errorReporter, keepRunning, withCause } from 'ngrx-snap/internal';
import { type Observable, tap } from 'rxjs';
import type { ReduxMethod, ReduxMethodOptions } from './models';

type Receiver = (result: unknown) => unknown;

/**
 * An `rxMethod` whose results `mapAction` can dispatch. A failure goes to `ErrorHandler`, and the method lives on.
 *
 * @example
 * loadBooks: reduxMethod<{ query: string }, { books: Book[] }>(switchMap(({ query }) => api.search(query)));
 */
export function reduxMethod<Input, Result = Input>(
  operator: (source$: Observable<Input>) => Observable<Result>,
  options?: ReduxMethodOptions,
): ReduxMethod<Input, Result>;
/**
 * An `rxMethod` whose results go to `resultMethod`, unless `mapAction` names an action for them.
 *
 * @example
 * loadBooks: reduxMethod<string, Book[]>(switchMap((query) => api.search(query)), store.setBooks);
 */
export function reduxMethod<Input, Result = Input, Returned = unknown>(
  operator: (source$: Observable<Input>) => Observable<Result>,
  resultMethod: (result: Result) => Returned,
  options?: ReduxMethodOptions,
): ReduxMethod<Input, Result>;
export function reduxMethod(
  operator: (source$: Observable<unknown>) => Observable<unknown>,
  second?: Receiver | ReduxMethodOptions,
  third?: ReduxMethodOptions,
): ReduxMethod<unknown, unknown> {
  const [resultMethod, options] = typeof second === 'function' ? [second, third] : [undefined, second];
  if (typeof ngDevMode !== 'undefined' && ngDevMode && !options?.injector) {
    assertInInjectionContext(reduxMethod);
  }
  const injector = options?.injector ?? inject(Injector);
  const report = errorReporter(injector);

  const open = (receiver: Receiver | undefined): RxMethod<unknown> => {
    let calls = 0;
    const deliver = (result: unknown): void => {
      try {
        withCause({ origin: 'remote' }, () => receiver?.(result));
      } catch (error) {
        report(error);
      }
    };
    return runInInjectionContext(injector, () =>
      rxMethod((source$) => {
        const results = operator(source$.pipe(tap(() => calls++)));
        return keepRunning(results.pipe(tap(deliver)), () => calls, report);
      }),
    );
  };

  // A result does not tell which call it answers, so each receiver gets a pipeline of its own.
  const main = open(resultMethod);
  const pipelines = new Map([[resultMethod, main]]);
  let destroyed = false;
  const destroy = (): void => {
    destroyed = true;
    pipelines.forEach((pipeline) => pipeline.destroy());
  };
  injector.get(DestroyRef).onDestroy(destroy);

  const method = (input: unknown, target?: Receiver | ReduxMethodOptions): { destroy(): void } =>
    untracked(() => {
      if (destroyed) return { destroy };
      if (typeof target !== 'function') return main(input, target);

      const pipeline = pipelines.get(target) ?? open(target);
      pipelines.set(target, pipeline);
      return pipeline(input);
    });
  return Object.assign(method, { destroy });
}
